import { cutGrid, GRID_STEPS } from '../../numerics/grid-cut.js';
import { clamp, range } from '../../numerics/statistics.js';
import type { Mask } from '../masks/mask.js';
import type { OpenCv } from '../opencv.js';
import { blurred, dilated, opened, planeOf, type Plane } from '../planes.js';
import { Appearance } from './appearance.js';
import { barrierFrom, sharpnessOf, tintsOf } from './edges.js';
import type { MotionCues } from './motion-cues.js';
import { embracedBy, movingPieces, withPatches } from './pieces.js';
import { withoutStillNeighbours, withoutTintedNeighbours } from './still-neighbours.js';

/*
 * Gains and links are in the units of a log likelihood ratio.
 */

/** With more, the looks of a shadow that was once taken in come to count as the object's. */
const ROUNDS = 4;
/** Between neighbours with no edge between them. An edge of sharpness `SHARP` halves it, but some is always left. */
const LINK = 9;
const SHARP = 0.02;
const LEAST_LINK = 0.03;
/** A look rarer than this in both the object and the background says nothing. */
const RARE = 2e-5;
const MOST_FROM_LOOKS = 3;
const GAINS = { moves: 0.5, stays: -1, open: -0.5, embraced: 2, any: -0.3, sure: 1e3 };
/** A pixel behind this much of a barrier is not simply the background going on. */
const ENCLOSING = 0.07;
/** How much of each is expected to lie in deeper shade than its samples show. */
const SHADE = { object: 0.2, background: 0.4 };

/** How much each pixel teaches of the object's looks, and of the background's. */
export interface Samples {
  object: Plane;
  background: Plane;
}

export interface Picture extends MotionCues {
  /** From `logChannels`. */
  channels: Plane[];
  /** Above 0 for sure object, and below 0 for sure background. */
  known: Plane;
  /** Whether the outline may have gaps, through which the background seems to go on. */
  faint: boolean;
}

/**
 * The object by iterated graph cuts, as in GrabCut (Rother, Kolmogorov and Blake 2004), but with the evidence of other
 * frames. The outline is drawn to sharp edges, above all those that move; and the background may lie in shadow.
 */
export function cutObject(cv: OpenCv, picture: Picture, samples: Samples): Mask {
  const { channels, known, moves, faint } = picture;
  const { width, height } = known;
  const appearance = new Appearance(cv, channels);
  const edges = { sharpness: sharpnessOf(cv, channels), tints: tintsOf(cv, channels) };
  const lengths = GRID_STEPS.map((step) => Math.hypot(...step));
  const links = new Float32Array(edges.sharpness.length);
  for (let link = 0; link < links.length; link++) {
    const edge = (edges.sharpness[link] * (1 + moves.data[link >> 2])) / SHARP;
    links[link] = (LINK * (LEAST_LINK + 1 / (1 + edge * edge))) / lengths[link & 3];
  }
  const outside = { width, height, data: new Uint8Array(width * height).map((_, at) => Number(known.data[at] < 0)) };
  const open = barrierFrom(outside, edges).map((barrier, pixel) =>
    faint ? outside.data[pixel] : 1 - Math.min(1, barrier / ENCLOSING),
  );
  const still = stillGrainOf(cv, picture);
  const beforeLooks = known.data.map((sure, pixel) =>
    sure === 0
      ? GAINS.any + GAINS.moves * moves.data[pixel] + GAINS.stays * still[pixel] + GAINS.open * open[pixel]
      : Math.sign(sure) * GAINS.sure,
  );

  const [object, background] = [samples.object.data.slice(), samples.background.data.slice()];
  const [embraced, ofObject, ofBackground, gains] = range(4).map(() => new Float32Array(width * height));
  for (let round = 1; ; round++) {
    for (let pixel = 0; pixel < gains.length; pixel++) {
      ofObject[pixel] = object[pixel] * (1.02 - open[pixel]);
      ofBackground[pixel] = Math.max(background[pixel], open[pixel]) * (1 - embraced[pixel]);
    }
    const inObject = appearance.sharesOf(ofObject, SHADE.object);
    const inBackground = appearance.sharesOf(ofBackground, SHADE.background);
    for (let pixel = 0; pixel < gains.length; pixel++) {
      const looks = Math.log((inObject[pixel] + RARE) / (inBackground[pixel] + RARE));
      gains[pixel] =
        beforeLooks[pixel] + clamp(looks, -MOST_FROM_LOOKS, MOST_FROM_LOOKS) + GAINS.embraced * embraced[pixel];
    }
    const cut = withoutStillNeighbours({ width, height, data: cutGrid(width, gains, links) }, edges, moves);
    const mask = movingPieces(cut, picture);
    if (round === ROUNDS) return withPatches(withoutTintedNeighbours(cv, mask, edges, picture), still);
    const shares = embracedBy(mask);
    for (let pixel = 0; pixel < shares.length; pixel++) {
      if (shares[pixel] > 0)
        embraced[pixel] = Math.max(embraced[pixel], shares[pixel] * (1 - open[pixel] ** 4) * (1 - still[pixel]));
      object[pixel] = Math.max(embraced[pixel], mask.data[pixel]);
      background[pixel] = 1 - object[pixel];
    }
  }
}

/** Areas of grain that stays, such as a table's, in shadow or not. A lone edge may be the outline of a still foot. */
function stillGrainOf(cv: OpenCv, { moves, stays }: MotionCues): Float32Array {
  const nearMotion = dilated(cv, moves, 3).data;
  const still = planeOf(stays, (pixel) => stays.data[pixel] * (1 - nearMotion[pixel]));
  return opened(cv, blurred(cv, still, 2), 5).data;
}
