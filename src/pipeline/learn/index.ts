import { bodyOf, type BodyData } from '../../fem/body.js';
import type { CubatureRule } from '../../fem/reduced/elasticity.js';
import { evaluateField, unsealed } from '../../fields/basis-field.js';
import type { Coordinates } from '../../fields/coordinates.js';
import { expandAbout } from '../../fields/elastic-prior.js';
import type { Decoder } from '../../fields/model.js';
import { trainJointly } from '../../fields/training/train-jointly.js';
import { viewOfBody } from '../../fields/view.js';
import { digestOf } from '../../formats/digest.js';
import { fromColumns, multiply, rowOf, scaleColumns, transpose } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { addScaled } from '../../numerics/vector.js';
import { solvedFrames, type Lift } from '../lift/index.js';
import type { Settings } from '../settings.js';
import type { StageCache } from '../store/stage-cache.js';
import type { WorkerPool } from '../workers/pool.js';
import { trainBasis } from './basis.js';
import { cubatureTask } from './cubature.js';
import { encoderTask, type TrainedEncoder } from './encoder.js';
import { trainLatentMap, type LatentFit } from './latent-map.js';
import type { SimulatedLoads } from './simulated-loads.js';
import { gatherSnapshots, simulatedViews } from './training-shapes.js';
import { canValidate, isHarmed, validationError } from './validation.js';

export interface Trained {
  networks: Decoder;
  cubature: CubatureRule;
  coordinates: Coordinates;
  /** The codes that training ended with, by the frame's index. */
  codes: Map<number, Float64Array>;
  trials: LatentFit['trials'];
  /** The loss at each step. */
  histories: Record<'field' | 'latentMap' | 'joint', number[]>;
  /** Waits for it, since its training goes on in another thread. */
  encoder: () => Promise<TrainedEncoder>;
}

/** Fits the field and the latent map to the snapshots, trains them together on the tracks, and gives them an encoder. */
export async function trainNetworks(
  solid: BodyData,
  lift: Lift,
  loads: SimulatedLoads,
  settings: Settings,
  stages: StageCache,
  pool: WorkerPool,
): Promise<Trained> {
  const body = bodyOf(solid);
  const { seed, latentSteps, encoderWidths, jointSteps } = settings;
  const filmed = solvedFrames(lift);
  const snapshots = gatherSnapshots(
    body,
    filmed.map(({ displacement }) => displacement),
    loads.training,
    new Random(seed),
  );
  const views = [
    ...filmed.map(({ view, pose }) => viewOfBody(view, pose)),
    ...simulatedViews(body, lift, loads.training),
  ];
  const common = digestOf([solid, lift, loads, seed]);

  const heldOut = loads.validation.pokes.flatMap(({ displacement }) => (displacement ? [displacement] : []));
  const {
    field,
    coordinates,
    history: fieldHistory,
  } = await stages.run('field', [common, settings.fieldWidths, settings.fieldSteps, settings.basisSize], (progress) =>
    trainBasis(body, snapshots, lift.support, heldOut, settings, new Random(seed), pool, progress),
  );
  // Joint training changes the field in place, and the points must not depend on when they are chosen.
  const cubature = pool.startOne(cubatureTask, { field: structuredClone(field), solid, seed });
  const validator = { solid, validation: loads.validation, cubature };
  const design = [settings.latent, settings.latentSize, settings.latentWidths, latentSteps];
  const {
    latentMap,
    codes,
    trials,
    history: mapHistory,
  } = await stages.run('latent map', [common, field, coordinates, design], (progress) =>
    trainLatentMap(field, coordinates, validator, settings, new Random(seed), progress),
  );

  const networks = { field, latentMap };
  const joint = await stages.run(
    'joint training',
    [common, networks, coordinates, codes, jointSteps],
    async (onProgress) => {
      // The prior is centred on the field's own version of each shape, or it would draw the mesh's faults back in.
      const shapes = multiply(evaluateField(unsealed(field), body.volume.positions), transpose(coordinates.values));
      // A shape in equilibrium with its load is not pulled away: a simulated one, or a filmed one as far as it is explained.
      const pulls = scaleColumns(
        snapshots.forces,
        views.map((_, i) => Number(i < filmed.length)),
      );
      const { explained } = lift;
      if (explained) {
        const amounts = views.map(
          (_, i) => explained.amounts[lift.frames.indexOf(filmed[i])] ?? new Float64Array(explained.forces.columns),
        );
        addScaled(pulls.data, -1, multiply(explained.forces, fromColumns(amounts)).data);
      }
      const prior = expandAbout(snapshots.metric, shapes, pulls, 1 / lift.weights.joules);
      const problem = { vertices: body.volume.positions, points: lift.points, views, prior, codes };
      const before = structuredClone({ networks, codes });
      // This changes the networks and the codes in place.
      const history = trainJointly(networks, problem, { steps: jointSteps, onProgress });
      const isUndone =
        canValidate(validator) &&
        isHarmed(await validationError(networks, validator), await validationError(before.networks, validator));
      const kept = isUndone ? { ...before, history: history.slice(0, 1) } : { networks, codes, history };
      return { ...kept, cubature: await cubature() };
    },
  );

  const { points, tied, marked, weights } = lift;
  const viewpoint = {
    points,
    tied,
    marked,
    metresPerPixel: weights.metresPerPixel,
    projection: lift.frames[0].view.projection,
  };
  const encoder = await stages.start(
    'encoder',
    [common, joint.networks, joint.codes, settings.pokes, encoderWidths, latentSteps],
    () =>
      Promise.resolve(
        pool.startOne(encoderTask, { ...joint, solid, viewpoint, validation: loads.validation, settings }),
      ),
  );
  return {
    networks: joint.networks,
    encoder,
    cubature: joint.cubature,
    coordinates,
    codes: new Map(filmed.map(({ index }, i) => [index, rowOf(joint.codes, i)])),
    trials,
    histories: { field: fieldHistory, latentMap: mapHistory, joint: joint.history },
  };
}
