import type { TestLoads } from '../../fem/load-solver.js';
import type { ReducedBody } from '../../fem/reduced/body.js';
import type { Encoder } from '../../fields/encoder.js';
import { exactView, withNoise, type View } from '../../fields/view.js';
import { IDENTITY_POSE } from '../../geometry/pose.js';
import { embedPoints, interpolate } from '../../geometry/queries/embedding.js';
import { selectPoints } from '../../geometry/sampling.js';
import { boundaryTriangles } from '../../geometry/volume.js';
import { times } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range, spread } from '../../numerics/statistics.js';
import { addScaled } from '../../numerics/vector.js';
import { encoderOfPoints } from '../lift/encode-views.js';
import type { Lift } from '../lift/index.js';
import { relativeError } from './reconstruction-error.js';

/** 3D errors, as shares of the motion: of the encoder's own answer, after one step, and after Newton's method in full. */
export interface RefinementErrors {
  encoder: number;
  oneStep: number;
  converged: number;
}

/** On shapes that it was not trained on: seen through the run's own points, and through points that it never had. */
export interface EncoderError {
  knownPoints: RefinementErrors;
  newPoints: RefinementErrors;
}

/** The points of a run, and its camera. */
export type Viewpoint = Pick<Lift, 'points' | 'tied' | 'marked'> &
  Pick<View, 'projection'> & { metresPerPixel: number };

const POINTS = 16;
/** In pixels. */
const NOISE = 1;

/** Shows the encoder full FEM's answers to the held-out pokes, through the run's camera. Null if there are none. */
export function encoderError(
  encoder: Encoder,
  body: ReducedBody,
  { points: tracked, tied, marked, projection, metresPerPixel }: Viewpoint,
  { pokes }: TestLoads,
  random: Random,
): EncoderError | null {
  const shapes = pokes.flatMap(({ displacement }) => (displacement ? [displacement] : []));
  if (shapes.length === 0) return null;
  const { space, volume } = body;
  const basis = space.basisAt(volume.positions);
  const through = (points: Float64Array): RefinementErrors => {
    const embedding = embedPoints(volume, points);
    const frameEncoder = encoderOfPoints(body, points, points.length / 3 / NOISE ** 2, metresPerPixel);
    const answers = shapes.map((u) => {
      const moved = addScaled(interpolate(embedding, u), 1, points);
      const view = withNoise(exactView(projection, moved, range(points.length / 3)), NOISE, random);
      const start = frameEncoder.encode(encoder, view, IDENTITY_POSE);
      return [start, frameEncoder.stepFrom(start, view), frameEncoder.refine(view, [start])];
    });
    const errorAt = (stage: number): number =>
      relativeError(
        body,
        answers.map((states) => times(basis, space.decode(states[stage].latent))),
        shapes,
      );
    return { encoder: errorAt(0), oneStep: errorAt(1), converged: errorAt(2) };
  };
  const known = marked.length > 0 ? marked : range(tied.length).filter((point) => tied[point]);
  const surface = boundaryTriangles(volume);
  const others = range(POINTS).map(() => surface[random.index(surface.length)]);
  return {
    knownPoints: through(selectPoints(tracked, spread(known, POINTS))),
    newPoints: through(selectPoints(volume.positions, others)),
  };
}
