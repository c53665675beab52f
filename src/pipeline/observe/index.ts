import { ElasticBody, type BodyData } from '../../fem/body.js';
import type { Volume } from '../../geometry/mesh.js';
import type { Support } from '../../geometry/support.js';
import { Random } from '../../numerics/random.js';
import type { Vec3 } from '../../numerics/vec3.js';
import type { Track } from '../../vision/tracking/track.js';
import { referenceVertices } from '../assess/reduction-error.js';
import { evidenceOf, keepOutTestPoints, type Evidence } from '../assess/split.js';
import type { RunOptions } from '../commands/run-options.js';
import { USUAL_MATERIAL } from '../identify/defaults.js';
import { givenSupport } from '../identify/given-support.js';
import { coarseVertices, fitCoarsely, type CoarseFit } from '../lift/coarse-fit.js';
import { viewsOf, warnOfStrayMarks, type Views } from '../lift/views.js';
import { liftWeights } from '../lift/weights.js';
import { volumeTask } from '../meshing/training-volume.js';
import type { Progress } from '../reporter.js';
import type { Settings } from '../settings.js';
import type { StageCache } from '../store/stage-cache.js';
import type { WorkerPool } from '../workers/pool.js';
import { digestOfClip } from './clip.js';
import { trackWithGuide } from './guided-tracking.js';
import { touchedPoints, withoutFalseHands, withoutHands } from './hands.js';
import type { Inputs } from './inputs.js';
import { warnOfStrayMasks, withinMasks } from './masked-tracks.js';
import { findRestShape } from './rest/index.js';
import type { RestShape } from './rest/shape.js';
import { findYaw, yawed } from './rest/yaw.js';
import { checkTracks, trackClip } from './tracks.js';
import { withoutMarks, wrongMarks } from './wrong-marks.js';

/** What the clip shows of the object. */
export interface Observations {
  rest: RestShape;
  /** The mesh that the run works on, with a material that is yet to be identified. */
  solid: BodyData;
  /** The support that the user gave, if any. */
  given?: Support;
  evidence: Evidence;
  coarse: CoarseFit;
  views: Views;
  /** Where fingertips touch the rest shape. */
  touched: Vec3[];
  /** The finer mesh that the model is judged on, which other threads make while they have nothing else to do. */
  referenceVolume: () => Promise<Volume>;
}

type Choices = Pick<RunOptions, 'hold' | 'keypointsOnly' | 'object' | 'size'>;

/** From pictures to material points that are seen in each frame. The stages that can refuse the input are all here. */
export async function observe(
  { clip, marks, hands: detected, ...hints }: Omit<Inputs, 'annotations'>,
  { hold, keypointsOnly = false, object, size }: Choices,
  { seed, poisson, surfaceVertices, volumeVertices, trackCount, priorWeight }: Settings,
  stages: StageCache,
  pool: WorkerPool,
): Promise<Observations> {
  const { reporter } = stages;
  if (keypointsOnly) checkTracks(marks, clip.video.path, true);
  const film = [await digestOfClip(clip), marks, detected?.keyframes];
  const { mesh, camera, focalLength, intrinsics, landmarks, mask, masks, box, restFrame } = hints;
  const shaping = {
    mesh,
    camera,
    focalLength,
    intrinsics,
    landmarks,
    mask,
    masks,
    box,
    restFrame,
    object,
    size,
    keypointsOnly,
    vertices: surfaceVertices,
  };
  const facing = await stages.run('rest shape', [film, shaping], () =>
    findRestShape(
      { clip, marks, hands: detected },
      shaping,
      reporter,
      (picture) => stages.show('doubtful-mask', picture),
      pool,
    ),
  );

  const { surface } = facing;
  const fineVolume = pool.startOne(volumeTask, { surface, vertices: volumeVertices });
  const coarseVolume = pool.startOne(volumeTask, { surface, vertices: coarseVertices(volumeVertices), coarse: true });
  const referenceVolume = pool.startOne(volumeTask, { surface, vertices: referenceVertices(volumeVertices) });

  const tracking = { frame: facing.frame, mask: facing.mask, marks, count: trackCount };
  const followed = keypointsOnly
    ? marks
    : await stages.run('tracks', [film, tracking], (progress) => trackClip(clip, tracking, progress));
  const meshed = await stages.run('volume mesh', [surface, volumeVertices], fineVolume);
  const material = { ...USUAL_MATERIAL, poisson };

  warnOfStrayMasks(followed, masks, reporter.warn);
  const hands = detected && withoutFalseHands(detected, followed);
  const clearOfHands = (tracks: Track[]): Track[] => (hands ? withoutHands(tracks, hands, facing.frame) : tracks);
  const onObject = (tracks: Track[]): Track[] => withinMasks(clearOfHands(tracks), masks);
  const usable = onObject(followed);
  checkTracks(usable, clip.video.path, keypointsOnly);
  const split = keepOutTestPoints(usable, new Random(seed));

  const { yaw, byTracks } = await stages.run(
    'survey',
    [facing, split, material, volumeVertices, priorWeight],
    async (progress) =>
      fitTurned(new ElasticBody(await coarseVolume(), material), facing, evidenceOf(split), priorWeight, progress),
  );
  const rest = { ...facing, surface: yawed(surface, facing, yaw) };
  const volume = yawed(meshed, facing, yaw);
  const given = givenSupport(hold, volume);
  const byMarks = (): CoarseFit =>
    fitCoarsely(new ElasticBody(byTracks.volume, material), rest, evidenceOf(marks), priorWeight, () => undefined);
  const wrong = wrongMarks(marks, byTracks, byMarks);
  const checked = withoutMarks(clip, split, marks, wrong, reporter.warn);
  const guidance = { rest, tracks: checked, coarse: byTracks, material, priorWeight, masks };
  const { tracks, outline, coarse } = keypointsOnly
    ? { ...guidance, outline: undefined }
    : await stages.run('second look', [film, guidance], (progress) => trackWithGuide(clip, guidance, progress));

  const evidence = evidenceOf(onObject(tracks));
  const views = viewsOf(rest, evidence, outline, coarse);
  warnOfStrayMarks(evidence.all, views, reporter.warn);
  const touched = hands ? touchedPoints(followed, hands, rest) : [];
  return {
    rest,
    solid: { volume, material },
    given,
    evidence,
    coarse,
    views,
    touched,
    referenceVolume: async () => yawed(await referenceVolume(), facing, yaw),
  };
}

/** The coarse fit. A standing silhouette whose feet do not show how it is turned is first given the yaw that its motion does. */
function fitTurned(
  body: ElasticBody,
  rest: RestShape,
  evidence: Evidence,
  priorWeight: number,
  progress: Progress,
): { yaw: number; byTracks: CoarseFit } {
  const byTracks = fitCoarsely(body, rest, evidence, priorWeight, progress);
  const mayTurn = rest.ground && !rest.ground.lies && !rest.ground.hasFeet;
  const yaw = mayTurn ? findYaw(rest, body, byTracks, liftWeights(evidence.training, rest, body, priorWeight)) : 0;
  if (yaw === 0) return { yaw, byTracks };
  const turned = new ElasticBody(yawed(body.volume, rest, yaw), body.material);
  const shape = { ...rest, surface: yawed(rest.surface, rest, yaw) };
  return { yaw, byTracks: fitCoarsely(turned, shape, evidence, priorWeight, () => undefined) };
}
