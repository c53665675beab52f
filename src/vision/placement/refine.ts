import type { Surface } from '../../geometry/mesh.js';
import { median } from '../../numerics/statistics.js';
import { add, scale } from '../../numerics/vec3.js';
import { project, type Camera } from '../camera.js';
import { pixelDistance } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea } from '../masks/regions.js';
import { adjustCamera, type Constraint } from './adjust.js';
import { UNKNOWN_LENS, type LensPrior } from './lens-prior.js';
import { offsetToEdge, outlinePoints, type OutlinePoint } from './outline.js';
import { agreeingPairs, deviationOf, pairConstraints, rulesOut, type Pair } from './pairs.js';

const MOST_STEPS = 30;
/** Pixels. The fit has settled once a step moves the outline less than this. */
const SETTLED = 0.02;
/** How far the mask's edge is looked for, as a share of the root of its area. */
const REACH = 0.25;
/** A mask errs in stretches, so its outline counts as this many measurements, however many pixels it has. */
const INDEPENDENT_STRETCHES = 60;
/** Pixels: what rounding both outlines to the grid leaves. */
const LEAST_DEVIATION = 0.3;
/** A Gaussian's deviation, in median absolute values. */
const DEVIATION_PER_MEDIAN = 1.4826;
/** Deviations at which Tukey's weight reaches zero. Narrower than the usual 4.7, as a hand's edge may run close by. */
const CUTOFF = 3.5;

/**
 * Moves a centred camera until the mesh's outline lies on the mask's edge, and the landmarks on their pixels.
 * Stretches where the mask strays are ignored, and a ragged mask counts for less. If the mask asks for a camera that
 * the pairs rule out, the given one is returned.
 *
 * @param camera the best fit to `pairs`, if there are any
 */
export function refineCamera(
  camera: Camera,
  surface: Surface,
  mask: Mask,
  pairs: Pair[],
  lens: LensPrior = UNKNOWN_LENS,
  mostSteps: number = MOST_STEPS,
): Camera {
  const agreeing = agreeingPairs(camera, pairs);
  const pairWeight = deviationOf(camera, agreeing) ** -2;
  const fixed = agreeing.flatMap((pair) => pairConstraints(pair, pairWeight));
  const reach = REACH * Math.sqrt(maskArea(mask));
  let refined = camera;
  for (let step = 0; step < mostSteps; step++) {
    const outline = outlinePoints(refined, surface);
    const edges = edgeConstraints(outline, mask, reach);
    if (edges.length === 0) break;
    const pivot = scale(outline.map(({ position }) => position).reduce(add), 1 / outline.length);
    refined = adjustCamera(refined, pivot, [...fixed, ...edges], lens);
    if (median(outline.map((point) => shiftOf(refined, point))) < SETTLED) break;
  }
  return rulesOut(agreeing, camera, refined) ? camera : refined;
}

/** Pulls each outline point to the mask's edge. There are none if most of the outline has no edge within reach. */
function edgeConstraints(outline: OutlinePoint[], mask: Mask, reach: number): Constraint[] {
  const offsets = outline.map((point) => offsetToEdge(mask, point, reach));
  const deviation = Math.max(LEAST_DEVIATION, DEVIATION_PER_MEDIAN * median(offsets.map(Math.abs)));
  if (!Number.isFinite(deviation)) return [];
  const fullWeight = Math.min(1, INDEPENDENT_STRETCHES / outline.length) / deviation ** 2;
  return outline.flatMap(({ position, pixel, normal }, i) => {
    const nearness = 1 - (offsets[i] / (CUTOFF * deviation)) ** 2;
    if (nearness <= 0) return [];
    const edge = { x: pixel.x + offsets[i] * normal.x, y: pixel.y + offsets[i] * normal.y };
    return [{ position, pixel: edge, normal, weight: fullWeight * nearness ** 2, onOutline: true }];
  });
}

function shiftOf(camera: Camera, { position, pixel }: OutlinePoint): number {
  const [x, y] = project(camera, position);
  return pixelDistance({ x, y }, pixel);
}
