import type { BodyData } from '../../fem/body.js';
import type { Volume } from '../../geometry/mesh.js';
import { distribute, embedPoints, interpolate, type Embedding } from '../../geometry/queries/embedding.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { columnsOf, fromRows, times, transpose } from '../../numerics/matrix.js';
import { mean, range } from '../../numerics/statistics.js';
import { distance, pointAt, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';
import type { WorkerPool } from '../workers/pool.js';
import type { Chosen } from './choose-support.js';
import { findEpisodes } from './episodes.js';
import { Explainer, sizesOf, type ExplainedMotion, type Explanation } from './explanation.js';
import { equationsOf, pixelNorm, weightsFor, type Footage, type Seen } from './footage.js';
import { scanFrequency } from './frequency-scan.js';
import { improve, type Freedom, type Improved } from './improve.js';
import { correctionTask, type EstimatedShape } from './large-motion.js';
import { shapesAt } from './measurements.js';
import { locateTouches } from './touches.js';

/** The share of a frame's motion that a model may miss: one whose touches and stiffness are unknown, and a fitted one. */
const MODEL_ERROR = { rough: Number(process.env.RE ?? 0.3), fitted: Number(process.env.FE ?? 0.02) };
const FIELD_CENTERS = Number(process.env.NC ?? 16);
/** As a share of the distance between neighbouring centres. */
const FIELD_WIDTH = 0.6;

/** The search for the physics of a body that is held, with all that it has found so far. */
export class HeldFit {
  explanation: Explanation;
  fit: ExplainedMotion;
  deviations?: Improved['deviations'];
  footage: Footage;
  readonly settled: boolean;
  readonly explainer: Explainer;
  /** For each frame, what linear elasticity misses, on the coarse mesh. */
  private corrections: Float64Array[];
  private readonly fineInCoarse: Embedding;
  private readonly coarseInFine: Embedding;

  /** Finds the frequency and the touches, for a uniform body. */
  constructor(
    private readonly solid: BodyData,
    private readonly coarse: Volume,
    private readonly surface: Float64Array,
    private readonly seen: Seen,
    points: Float64Array,
    times: number[],
    { support, sites: likely }: Chosen,
    sites: Vec3[],
  ) {
    const { material, volume } = solid;
    const { measurements, displacements } = seen;
    this.explainer = new Explainer(solid, points);
    this.fineInCoarse = embedPoints(coarse, volume.positions);
    this.coarseInFine = embedPoints(volume, coarse.positions);
    this.corrections = times.map(() => new Float64Array(coarse.positions.length));
    const none = new Float64Array(points.length);
    const rough = {
      times,
      measurements,
      weights: weightsFor(measurements, displacements, MODEL_ERROR.rough),
      offsets: times.map(() => none),
    };

    const { modes, shapes } = this.explainer.subspace({ support, material }, likely);
    const equations = equationsOf(rough, shapes);
    const scan = scanFrequency(times, modes.frequencies, equations);
    const inPixels = pixelNorm(equations, rough);
    const episodes = findEpisodes(scan.forces.map(inPixels), scan.motion.map(inPixels));
    if (process.env.DBG) {
      const top = Math.max(...scan.motion.map(inPixels));
      for (const a of [scan.motion, scan.forces])
        console.log(
          a
            .map(inPixels)
            .map((v) => (v < 0.05 * top ? '.' : Math.min(9, Math.round((v / top) * 10))))
            .join(''),
        );
      console.log(
        modes.frequencies
          .slice(0, 5)
          .map((w) => (((w / modes.frequencies[0]) * scan.frequency) / 6.283).toFixed(2))
          .join(' '),
      );
    }
    this.settled = scan.settled;
    this.footage = { ...rough, weights: weightsFor(measurements, displacements, MODEL_ERROR.fitted) };
    this.fit = { modes, motion: scan.motion } as ExplainedMotion;
    this.explanation = {
      support,
      material,
      stiffening: (scan.frequency / modes.frequencies[0]) ** 2,
      damping: scan.damping,
      touches: [],
      unexplained: [],
    };
    this.locate = () => {
      const { sizes, ...located } = locateTouches(this.explainer, episodes, scan, shapes, this.footage, sites);
      this.explanation = { ...this.explanation, ...located };
      this.fit = this.explainer.explain(this.explanation, this.footage, sizes);
    };
  }
  locate: () => void;

  /** Corrects for large motion, and weighs the measurements by how well they fit. */
  async correct(pool: WorkerPool, reweigh: boolean = true): Promise<void> {
    const { modes, motion } = this.fit;
    const { support, material } = this.explanation;
    const onCoarse = shapesAt(this.coarseInFine, modes.shapes);
    const count = this.coarse.positions.length / 3;
    const forces = transpose(
      fromRows(columnsOf(modes.forces).map((load) => distribute(this.fineInCoarse, load, count))),
    );
    const shapes = motion.map((z, t) => ({
      displacement: addScaled(times(onCoarse, z), 1, this.corrections[t]),
      forces: times(forces, z),
    }));
    this.corrections = await pool.map(correctionTask, { solid: { volume: this.coarse, material }, support }, shapes);
    this.footage = { ...this.footage, offsets: this.corrections.map((u) => interpolate(this.seen.embedding, u)) };
    if (!reweigh) return;
    this.refit();
    const moved = this.fit.motion.map((z, t) => addScaled(times(this.fit.shapes, z), 1, this.footage.offsets[t]));
    this.footage = { ...this.footage, weights: weightsFor(this.footage.measurements, moved, MODEL_ERROR.fitted) };
    this.refit();
  }

  refit(): void {
    this.fit = this.explainer.explain(this.explanation, this.footage, sizesOf(this.fit));
  }

  improve(freedom: Omit<Freedom, 'frequency'>): void {
    if (freedom.field && !this.explanation.material.variation) {
      const { positions } = this.solid.volume;
      const centers = farthestPoints(positions, range(positions.length / 3), FIELD_CENTERS).map((vertex) =>
        pointAt(positions, vertex),
      );
      const gaps = centers.map((center) => Math.min(...centers.map((other) => distance(center, other) || Infinity)));
      const variation = { centers, width: FIELD_WIDTH * mean(gaps), logs: centers.map(() => 0) };
      this.explanation = { ...this.explanation, material: { ...this.explanation.material, variation } };
    }
    if (!this.settled && !freedom.field && !freedom.poisson && this.explanation.touches.length === 0) return;
    const improved = improve(
      this.explainer,
      this.explanation,
      this.fit,
      this.footage,
      { ...freedom, frequency: this.settled },
      this.surface,
    );
    ({ explanation: this.explanation, deviations: this.deviations } = improved);
    this.refit();
  }

  /** Each frame's displacement of the mesh's vertices, and the forces that hold it. */
  shapes(): EstimatedShape[] {
    const { modes, motion } = this.fit;
    return motion.map((z, t) => ({
      displacement: addScaled(times(modes.shapes, z), 1, interpolate(this.fineInCoarse, this.corrections[t])),
      forces: times(modes.forces, z),
    }));
  }
}
