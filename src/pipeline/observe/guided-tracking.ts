import type { Material } from '../../fem/neo-hookean.js';
import { displacedPoints } from '../../fem/point-potential.js';
import type { Observation } from '../../fields/view.js';
import { embedPoints } from '../../geometry/queries/embedding.js';
import { selectPoints } from '../../geometry/sampling.js';
import { range } from '../../numerics/statistics.js';
import { advantageOf } from '../../vision/guided/agreement.js';
import { Guide } from '../../vision/guided/guide.js';
import { Markings } from '../../vision/guided/markings.js';
import { outlineVertices } from '../../vision/guided/outline-vertices.js';
import { OutlineFinder } from '../../vision/guided/outline.js';
import { Palette, type Sides } from '../../vision/guided/palette.js';
import { Rematcher } from '../../vision/guided/rematcher.js';
import type { RgbImage } from '../../vision/image.js';
import { loadOpenCv } from '../../vision/opencv.js';
import type { Track } from '../../vision/tracking/track.js';
import { FEWEST_SIGHTINGS, type CoarseFit } from '../lift/coarse-fit.js';
import { OutlineFit } from '../lift/outline-fit.js';
import type { Progress } from '../reporter.js';
import { clipFrames, frameAt, framesBackFrom, type Clip } from './clip.js';
import { maskAt, type ClipMasks } from './masks.js';
import type { RestShape } from './rest/shape.js';
import { withNames } from './tracks.js';

/** Where the object's outline was seen: for each frame, edges that number the points. */
export interface Outline {
  points: Float64Array;
  edges: Observation[][];
}

/** A guide that a fit moves by fewer pixels is not drawn again. */
const NEAR_ENOUGH = 2;
/** The most times that a frame's outline is looked for and fitted, before it is measured. */
const MOST_LOOKS = 4;
/** A start that keeps its velocity is tried if it is this many pixels from the tracks' own, and taken if it has this advantage. */
const COASTING = { apart: 6, advantage: 0.1 };
/** A frame without tracks is lifted if this many points of its outline are found. */
const FEWEST_EDGES = 20;
/** In pixels. */
const OUTLINE_DEVIATION = 1;
/** The points that may be added, as a share of those there are. */
const ADDED_SHARE = 0.3;

/** What the second pass reads, besides the clip. */
export interface Guidance {
  rest: RestShape;
  tracks: Track[];
  coarse: CoarseFit;
  material: Material;
  priorWeight: number;
  masks?: ClipMasks;
}

/** Goes through the clip again with the coarse fit as a guide: for better tracks, the outline, and a fit to both. */
export async function trackWithGuide(
  clip: Clip,
  guidance: Guidance,
  progress: Progress,
): Promise<{ tracks: Track[]; outline: Outline; coarse: CoarseFit }> {
  const { rest, tracks, coarse, masks } = guidance;
  const { surface, camera } = rest;
  const image = await frameAt(clip, rest.frame);
  const guide = new Guide(camera, surface);
  const palette = new Palette(image, rest.mask);
  const vertices = outlineVertices(guide);
  const cv = await loadOpenCv();
  const markings = new Markings(cv, image, rest.mask, guide);
  const points = Float64Array.of(...selectPoints(surface.positions, vertices), ...markings.points);
  const sidesIn = (frame: number, picture: RgbImage, { bounds }: Guide): Sides =>
    palette.sidesIn(picture, bounds, masks && maskAt(masks, frame));
  const finder = new OutlineFinder(vertices, sidesIn(rest.frame, image, guide), guide, OUTLINE_DEVIATION);
  const rematcher = new Rematcher(cv, tracks, { ...rest, image, guide }, Math.floor(ADDED_SHARE * tracks.length));
  const fit = new OutlineFit(rest, rematcher.tracks.slice(), points, coarse, guidance);

  const carried = { points: surface.positions, embedding: embedPoints(coarse.volume, surface.positions) };
  const shown = (u: Float64Array): Guide => new Guide(camera, { ...surface, positions: displacedPoints(carried, u) });

  /** Brings the fit to a frame's outline, follows the tracks from there, and gives the edges. */
  const look = (frame: number, picture: RgbImage, coasting: Float64Array): Observation[] => {
    let near = shown(fit.u);
    const sides = sidesIn(frame, picture, near);
    const edgesNear = (): Observation[] => [
      ...finder.find(sides, near),
      ...markings.find(picture, near, vertices.length),
    ];
    if (finder.isTrusted && fit.pixelsFrom(coasting) > COASTING.apart) {
      const coasted = shown(coasting);
      if (advantageOf(coasted, near, sides) > COASTING.advantage) {
        near = coasted;
        fit.u.set(coasting);
      }
    }
    for (let looks = 0; finder.isTrusted && looks < MOST_LOOKS; looks++) {
      const start = fit.u.slice();
      fit.fit(frame, edgesNear());
      if (fit.pixelsFrom(start) <= NEAR_ENOUGH) break;
      near = shown(fit.u);
    }
    rematcher.visit(frame, picture, near, sides, finder.isTrusted);
    return edgesNear();
  };

  const edges = range(clip.frameCount).map((): Observation[] => []);
  const frames = new Map<number, CoarseFit['frames'][number]>();
  let done = 0;
  for (const direction of rest.frame > 0 ? [1, -1] : [1]) {
    let frame = rest.frame;
    for await (const picture of direction > 0 ? clipFrames(clip, frame) : framesBackFrom(clip, frame)) {
      const coasting = fit.advance(frame);
      if (frame !== rest.frame) edges[frame] = look(frame, picture, coasting);
      const view = fit.fit(frame, edges[frame]);
      if (frame === rest.frame || view.observations.length >= FEWEST_SIGHTINGS || edges[frame].length >= FEWEST_EDGES)
        frames.set(frame, { index: frame, view, displacement: fit.u.slice() });
      frame += direction;
      progress(Math.min(1, ++done / clip.frameCount));
    }
  }
  const { points: anchored, embedding } = fit.anchors;
  return {
    tracks: withNames(rematcher.tracks),
    outline: { points, edges },
    coarse: {
      volume: coarse.volume,
      anchors: { points: anchored, embedding },
      frames: [...frames.values()].sort((a, b) => a.index - b.index),
    },
  };
}
