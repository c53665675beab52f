import { ReducedElasticity } from '../../fem/reduced/elasticity.js';
import type { Coordinates } from '../../fields/coordinates.js';
import type { LatentKind } from '../../fields/latent-map.js';
import type { AutoencoderDesign, Fit } from '../../fields/training/autoencoder.js';
import { scaleColumns, sliceColumns, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { norm } from '../../numerics/vector.js';
import { principalComponents, trainMeshModel, type SnapshotSet } from '../../pipeline/learn/snapshots/models.js';
import { Contestant } from './contestant.js';
import type { Effort } from './effort.js';
import { METHODS, trainToReconstruct, type Architecture, type Method } from './methods/index.js';
import { optimiserFor, stopwatch, timedOptimiser } from './methods/schedules.js';
import { cubatureOnElements } from './on-elements.js';
import type { Specimen } from './specimens.js';
import type { Bench } from './study.js';

/** The paper's k: for most of its bodies, for its bar, and for its hand. */
export const PAPERS_SIZES = { usual: 8, bar: 2, hand: 6 };
/** The reconstruction error by which a motion's richness is told. */
const CLOSE = 0.01;

/** Trains mesh-based models on the same shapes of one specimen. */
export class Contest {
  private readonly set: SnapshotSet;
  private readonly components: { modes: Matrix; amplitudes: Float64Array };

  constructor(
    private readonly bench: Pick<Bench, 'effort' | 'seed'>,
    private readonly specimen: Specimen,
    private readonly shapes: Float64Array[],
  ) {
    this.set = { ...specimen, displacements: shapes };
    this.components = principalComponents(this.set, Infinity);
  }

  /** The fewest principal components that reconstruct the shapes as well as this. */
  modesFor(error: number = CLOSE): number {
    const { amplitudes } = this.components;
    const isEnough = (count: number): boolean => norm(amplitudes.subarray(count)) <= error * norm(amplitudes);
    return range(amplitudes.length + 1).find((count) => count > 0 && isEnough(count)) as number;
  }

  /** @param seconds of processor time, in place of the effort's schedule */
  nonlinear(method: Method, latentSize: number, seconds?: number): Contestant {
    const { effort, seed } = this.bench;
    const { latent, prepare, train = trainToReconstruct }: Architecture = METHODS[method];
    const optimise = seconds === undefined ? optimiserFor(effort) : timedOptimiser(seconds, effort);
    const [random, training] = [new Random(seed), { history: [] as number[], seconds: 0 }];
    const fit: Fit = (autoencoder, coordinates) => {
      const elapsed = stopwatch();
      const parameters = prepare?.(autoencoder, random) ?? autoencoder.parameters;
      training.history = train({
        autoencoder: { ...autoencoder, parameters },
        coordinates,
        optimise,
        random,
        elasticityAt: (points) => this.elasticityOver(coordinates, points, random),
      });
      training.seconds = elapsed();
    };
    const model = trainMeshModel(this.set, designOf(effort, latent, latentSize), random, fit, this.components.modes);
    return new Contestant(method, model, this.specimen, this.shapes, training);
  }

  /** PCA. */
  linear(latentSize: number, name: string = 'linear'): Contestant {
    const design = { ...designOf(this.bench.effort, 'linear', latentSize), basisSize: latentSize };
    const model = trainMeshModel(this.set, design, new Random(1), () => undefined, this.components.modes);
    return new Contestant(name, model, this.specimen, this.shapes);
  }

  /** PCA at a model's k; and, as in the paper, enlarged until it reconstructs as well as that model. */
  linearRivals({ latentSize, reconstruction }: Contestant): Contestant[] {
    return [this.linear(latentSize, 'linear, same k'), this.linear(this.modesFor(reconstruction))];
  }

  /** The field of the paper's figures: odd-DC, the plain autoencoder, and linear bases. */
  papersField(latentSize: number): Contestant[] {
    const oddDc = this.nonlinear('odd-DC', latentSize);
    return [oddDc, this.nonlinear('autoencoder', latentSize), ...this.linearRivals(oddDc)];
  }

  private elasticityOver({ amplitudes }: Coordinates, points: number, random: Random): ReducedElasticity {
    const { body } = this.specimen;
    const modes = scaleColumns(sliceColumns(this.components.modes, 0, amplitudes.length), amplitudes);
    return new ReducedElasticity(cubatureOnElements(body, modes, points, random), body.material);
  }
}

export function designOf(
  { basisSize, widths }: Effort,
  latent: LatentKind,
  latentSize: number,
): Required<AutoencoderDesign> {
  return { latent, latentSize, basisSize, latentWidths: widths, encoderWidths: widths };
}
