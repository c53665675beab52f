import { play } from '../../fem/play.js';
import { reduceBody, type ReducedBody } from '../../fem/reduced/body.js';
import { ReducedSystem } from '../../fem/reduced/system.js';
import type { Scene } from '../../fem/scene.js';
import { ConvergenceError } from '../../fem/stepper.js';
import { reducedSpaceOf } from '../../fields/model.js';
import type { AutoencoderDesign } from '../../fields/training/autoencoder.js';
import type { Ops } from '../../fields/training/ops.js';
import { rowOf, times, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { sum } from '../../numerics/statistics.js';
import { reconstructionError, relativeError } from '../../pipeline/assess/reconstruction-error.js';
import { trainMeshModel, type SnapshotModel, type Training } from '../../pipeline/learn/snapshots/models.js';
import { loadsOn } from './loadings.js';
import type { Specimen } from './specimens.js';

/** They have the same layers, the same start and the same number of steps. */
const NONLINEAR_METHODS = {
  'odd-DC': { latent: 'odd-dc' },
  autoencoder: { latent: 'mlp' },
  'Lipschitz MLP': { latent: 'mlp', restraint: 'lipschitz' },
  'ICNN alone': { latent: 'mlp', restraint: 'convex' },
} satisfies Record<string, Pick<AutoencoderDesign, 'latent' | 'restraint'>>;
export type NonlinearMethod = keyof typeof NONLINEAR_METHODS;
export const ALL_NONLINEAR = Object.keys(NONLINEAR_METHODS) as NonlinearMethod[];
/** Those that the paper's figures compare with a linear basis. */
export const PAPERS_NONLINEAR: NonlinearMethod[] = ['odd-DC', 'autoencoder'];

export interface Attempt {
  frames: Float64Array[];
  error: number;
  converged: boolean;
  /** Of processor time, which other programs disturb less than the clock's. */
  seconds: number;
  /** Every state that Newton's method passed through, and when. */
  iterates: { latent: Float64Array; seconds: number }[];
}

/** A model of one trajectory of one specimen, with its energy summed over every element. */
export class Contestant {
  readonly reduced: ReducedBody;
  readonly basis: Matrix;
  /** Of the training trajectory, through the encoder and the decoder. */
  readonly reconstruction: number;

  constructor(
    readonly method: string,
    readonly model: SnapshotModel,
    readonly specimen: Specimen,
    trajectory: Float64Array[],
  ) {
    const { volume, material } = specimen.body;
    this.reduced = reduceBody(
      reducedSpaceOf(model),
      volume,
      material,
      { kind: 'exact', points: Infinity },
      new Random(1),
    );
    this.basis = this.reduced.space.basisAt(volume.positions);
    this.reconstruction = reconstructionError(model, { ...specimen, displacements: trajectory });
  }

  get latentSize(): number {
    return this.reduced.space.latentSize;
  }

  codeOf(snapshot: number): Float64Array {
    return rowOf(this.model.codes, snapshot).slice();
  }

  displacementAt(latent: Float64Array): Float64Array {
    return times(this.basis, this.reduced.space.decode(latent));
  }

  /** Plays a scene from rest. After a solve that fails, the body stays where it had got to. */
  attempt(scene: Scene, truth: Float64Array[]): Attempt {
    const system = new ReducedSystem(this.reduced, loadsOn(this.specimen, scene));
    const codes: Float64Array[] = [];
    const iterates: Attempt['iterates'] = [];
    const start = process.cpuUsage();
    const elapsed = (): number => sum(Object.values(process.cpuUsage(start))) / 1e6;
    system.onIterate = ({ latent }) => iterates.push({ latent, seconds: elapsed() });
    try {
      play(system, scene, () => codes.push(system.state.latent));
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
    }
    const seconds = elapsed();
    const frames = truth.map((_, i) => this.displacementAt(codes[i] ?? system.state.latent));
    return {
      frames,
      error: relativeError(this.specimen.body, frames, truth),
      converged: codes.length === truth.length,
      seconds,
      iterates,
    };
  }
}

/** Trains mesh-based models on one trajectory. */
export class Contest {
  constructor(
    private readonly ops: Ops,
    private readonly specimen: Specimen,
    private readonly trajectory: Float64Array[],
    private readonly training: Training,
    private readonly seed: number,
  ) {}

  nonlinear(method: NonlinearMethod): Contestant {
    return new Contestant(method, this.train(NONLINEAR_METHODS[method]), this.specimen, this.trajectory);
  }

  /** PCA with the same latent size or, given an error to match, with the fewest modes that reconstruct as well. */
  linear(error: number = Infinity): Contestant {
    for (let size = this.training.latentSize; ; size++) {
      const model = this.train({ latent: 'linear', latentSize: size, basisSize: size });
      const exhausted = model.latentMap.linear.rows < size;
      if (exhausted || reconstructionError(model, { ...this.specimen, displacements: this.trajectory }) <= error) {
        return new Contestant('linear', model, this.specimen, this.trajectory);
      }
    }
  }

  /** These methods, and a linear basis enlarged to reconstruct as well as the first of them. */
  matched(methods: NonlinearMethod[]): Contestant[] {
    const nonlinear = methods.map((method) => this.nonlinear(method));
    return [...nonlinear, this.linear(nonlinear[0].reconstruction)];
  }

  private train(design: Partial<Training>): SnapshotModel {
    return trainMeshModel(
      this.ops,
      { ...this.specimen, displacements: this.trajectory },
      { ...this.training, ...design },
      new Random(this.seed),
    );
  }
}
