import type { BodyData } from '../../fem/body.js';
import type { TestLoads } from '../../fem/load-solver.js';
import { reduceWithRule, type ReducedBody } from '../../fem/reduced/body.js';
import type { CubatureRule } from '../../fem/reduced/elasticity.js';
import { fittedFeatures, type Encoder } from '../../fields/encoder.js';
import { reducedSpaceOf, type Decoder } from '../../fields/model.js';
import { fitEncoder } from '../../fields/training/fit-encoder.js';
import { exactView, withNoise } from '../../fields/view.js';
import { selectPoints } from '../../geometry/sampling.js';
import { fromRows, reshape, rowOf, selectRows, times, type Matrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { normalize, pointAt } from '../../numerics/vec3.js';
import { addScaled, innerProduct } from '../../numerics/vector.js';
import { encoderError, type EncoderError, type Viewpoint } from '../assess/encoder-error.js';
import type { Settings } from '../settings.js';
import { defineTask } from '../workers/task.js';
import { pokedCodes } from './poked-codes.js';

/** A model that lacks only its encoder. */
export interface EncoderProblem {
  networks: Decoder;
  cubature: CubatureRule;
  /** Of the shapes that it was trained on, as rows. */
  codes: Matrix;
  solid: BodyData;
  viewpoint: Viewpoint;
  validation: TestLoads;
  settings: Pick<Settings, 'pokes' | 'encoderWidths' | 'latentSteps' | 'seed'>;
}

export interface TrainedEncoder {
  encoder: Encoder;
  history: number[];
  error: EncoderError | null;
}

/** For each of the pokes that the basis was fitted to. */
const MORE_POKES = 12;
const EXAMPLES_PER_SHAPE = 4;
/** About the fewest keypoints that someone would mark in a frame, and as many points as add anything. */
const POINTS = { fewest: 10, most: 150 };
/** The least share of the keypoints that an example shows. */
const LEAST_MARKED = 0.7;
/** In pixels. Most of it stands for how the real object differs from its model. */
const NOISE = { least: 2, most: 4 };

/** Nothing else in a run needs the encoder, so it is trained beside the stages that follow. */
export const encoderTask = defineTask(import.meta.url, 'encoderTask', () => trainEncoder);

/** Trains the encoder on what the run's camera would see of many shapes, through a few noisy points each. */
function trainEncoder({
  networks,
  cubature,
  codes: trained,
  solid,
  viewpoint,
  validation,
  settings,
}: EncoderProblem): TrainedEncoder {
  const { pokes, encoderWidths, latentSteps, seed } = settings;
  const random = new Random(seed);
  const body = reduceWithRule(reducedSpaceOf(networks), solid.volume, solid.material, cubature);
  const { projection } = viewpoint;
  const forward = normalize(pointAt(rowOf(projection, 2), 0));
  const shapes = [
    ...range(trained.rows).map((i) => rowOf(trained, i)),
    ...pokedCodes(body, validation.pokes.length > 0 ? MORE_POKES * pokes : 0, forward, random),
  ];
  const byPoint = reshape(body.space.basisAt(viewpoint.points).data, 3 * body.space.basisSize);
  const featuresOf = (z: Float64Array): Float64Array => {
    const chosen = somePoints(viewpoint, random);
    const [points, basis] = [
      selectPoints(viewpoint.points, chosen),
      reshape(selectRows(byPoint, chosen).data, z.length),
    ];
    const view = exactView(projection, addScaled(times(basis, z), 1, points), range(chosen.length));
    return fittedFeatures(basis, points, withNoise(view, random.uniform(NOISE.least, NOISE.most), random));
  };
  const examples = shapes.flatMap((code) => {
    const z = body.space.decode(code);
    return range(EXAMPLES_PER_SHAPE).map(() => ({ code, features: featuresOf(z) }));
  });
  const { encoder, history } = fitEncoder(
    {
      features: fromRows(examples.map(({ features }) => features)),
      codes: fromRows(examples.map(({ code }) => code)),
      amplitudes: amplitudesOf(body),
    },
    encoderWidths,
    random,
    { steps: latentSteps },
  );
  return { encoder, history, error: encoderError(encoder, body, viewpoint, validation, random) };
}

/** Half of the time most of the keypoints, if there are any. Else any points, whose number is uniform in its logarithm. */
function somePoints({ marked, tied }: Viewpoint, random: Random): number[] {
  const byMarks = marked.length > 0 && random.uniform() < 1 / 2;
  const all = byMarks ? marked : range(tied.length).filter((point) => tied[point]);
  const count = byMarks
    ? all.length * random.uniform(LEAST_MARKED, 1)
    : POINTS.fewest * (POINTS.most / POINTS.fewest) ** random.uniform();
  return random
    .permutation(all.length)
    .slice(0, Math.ceil(count))
    .map((i) => all[i]);
}

/** How far a unit of each latent coordinate moves the body from rest. */
function amplitudesOf({ space, metric }: ReducedBody): Float64Array {
  const jacobian = space.jacobian(new Float64Array(space.latentSize));
  return Float64Array.from(range(space.latentSize), (i) =>
    Math.sqrt(innerProduct(rowOf(jacobian, i), times(metric, rowOf(jacobian, i)))),
  );
}
