import { ElasticBody } from '../../fem/body.js';
import { displacedPoints } from '../../fem/point-potential.js';
import { embedPoints } from '../../geometry/queries/embedding.js';
import { NO_SUPPORT, type Support } from '../../geometry/support.js';
import type { Random } from '../../numerics/random.js';
import { spread } from '../../numerics/statistics.js';
import { difference } from '../../numerics/vector.js';
import type { Track } from '../../vision/tracking/track.js';
import { splitEvidence } from '../assess/split.js';
import { stillSupport } from '../identify/still-support.js';
import { volumeOf } from '../meshing/training-volume.js';
import { frameTimes } from '../observe/clip.js';
import { findFreeVibration, type FreeVibration } from '../observe/free-vibration.js';
import { trackWithGuide, withoutWrongMarks } from '../observe/guided-tracking.js';
import { withoutHands } from '../observe/hands.js';
import type { Inputs } from '../observe/inputs.js';
import type { RestShape } from '../observe/rest/shape.js';
import type { Reporter } from '../reporter.js';
import type { Settings } from '../settings.js';
import { fitFrames, type LiftInput } from './index.js';

/** The coarse fit's mesh has this share of the vertices, and at least so many. */
const COARSE_SHARE = 0.35;
const FEWEST_COARSE_VERTICES = 400;
/** An inflated silhouette is thicker, and so stiffer, than a limp toy, and its elasticity is trusted less. */
const PRIOR_TRUST = { mesh: 1, silhouette: 0.3 };
/** Enough frames to tell what stays still. */
const SUPPORT_FRAMES = 40;

export interface FirstLook {
  rest: RestShape;
  body: ElasticBody;
  tracks: Track[];
  /** Undefined to find it from what stays still. */
  support: Support | undefined;
  /** Whether the tracks came from the pictures, and may be improved from them. */
  tracked: boolean;
}

/** Lifts the first tracks roughly, on a coarse mesh, and from that gathers all that the real lift needs. */
export async function prepareLift(
  { clip, marks, hands }: Inputs,
  first: FirstLook,
  settings: Settings,
  random: Random,
  reporter: Reporter,
): Promise<Omit<LiftInput, 'rest' | 'body'> & { ringing?: FreeVibration }> {
  const { rest, body } = first;
  const priorWeight = settings.priorWeight * PRIOR_TRUST[rest.source];
  const ringing = findFreeVibration(first.tracks, frameTimes(clip));
  const coarse = await reporter.stage('survey', (progress) => {
    const vertices = Math.max(FEWEST_COARSE_VERTICES, COARSE_SHARE * settings.volumeVertices);
    const coarseBody = new ElasticBody(volumeOf(rest.surface, vertices), body.material);
    return fitFrames(
      { rest, body: coarseBody, evidence: splitEvidence(first.tracks, random), support: NO_SUPPORT, priorWeight },
      progress,
    );
  });

  const carried = { points: body.volume.positions, embedding: embedPoints(coarse.body.volume, body.volume.positions) };
  const shapes = spread(coarse.frames, SUPPORT_FRAMES).map(({ displacement }) =>
    difference(displacedPoints(carried, displacement), carried.points),
  );
  const support = first.support ?? stillSupport(body, rest.camera, shapes, ringing?.sways ?? false);

  const checked = withoutWrongMarks(clip, first.tracks, marks, coarse, reporter.warn);
  const { tracks, outline } = first.tracked
    ? await reporter.stage('second look', (progress) => trackWithGuide(clip, rest, checked, coarse, progress))
    : { tracks: checked, outline: undefined };
  return {
    evidence: splitEvidence(hands ? withoutHands(tracks, hands, rest.frame) : tracks, random),
    outline,
    support,
    priorWeight,
    ringing,
  };
}
