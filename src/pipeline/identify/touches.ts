import type { NormalEquations } from '../../fields/measurements.js';
import { centroidOf } from '../../geometry/rigid-fit.js';
import { solveSymmetricVector } from '../../numerics/decompositions.js';
import { fromColumns, fromRows, matrixOf, multiply, sliceColumns, times, type Matrix } from '../../numerics/matrix.js';
import { mean, median, range, spread, sum } from '../../numerics/statistics.js';
import { add, dot, normalize, pointAt, subtract, type Vec3 } from '../../numerics/vec3.js';
import { addScaled, difference, norm } from '../../numerics/vector.js';
import type { Episode } from './episodes.js';
import type { Explainer, Explanation, Sizes, Touch } from './explanation.js';
import { fingertipLoads } from './fingertip.js';
import type { Footage } from './footage.js';
import type { Scan } from './frequency-scan.js';
import { shapesAt } from './measurements.js';
import { chooseSites, staticEquations } from './sites.js';

export const MOST_TOUCHES = 8;
/** Two fingers of one hand, or two hands. */
const MOST_AT_ONCE = 2;
/** A second place must lower the logarithm of the squared residual by this much. */
const SECOND_PLACE = 0.8;
/**
 * What a pull must gain over a push, in the same units. A force moves the rest of the body alike from anywhere along its
 * line, and fingers mostly push.
 */
const PULLING = 0.3;
const KEY_FRAMES = 8;
const NONE: Vec3 = [0, 0, 0];

/**
 * Where the body is pushed in each episode: the places whose static responses best make up its shape, once its inertia
 * is allowed for. The strongest episodes come first, for as long as there is room.
 * @param explainer in the support and the material of `shapes`
 * @param shapes the modes of `scan`, at the measured points
 */
export function locateTouches(
  explainer: Explainer,
  episodes: Episode[],
  scan: Scan,
  shapes: Matrix,
  footage: Footage,
  sites: Vec3[],
): Pick<Explanation, 'touches' | 'unexplained'> & { sizes: Sizes } {
  const { body, embedding } = explainer;
  const motion = scan.motion.map(norm);
  if (episodes.length === 0) return { touches: [], unexplained: [], sizes: { motion, pushes: [] } };
  const loads = sites.flatMap((site) => fingertipLoads(body.elastic, site));
  const responses = body.respond(fromColumns(loads), 'rough');
  const seen = shapesAt(embedding, responses);
  // A fingertip's load lies inward of it.
  const outward = sites.map((site, i) => {
    const shares = body.elastic.masses.map((_, vertex) => loads[3 * i][3 * vertex]);
    return normalize(subtract(site, centroidOf(body.volume.positions, shares)));
  });
  const compliances = sites.map((_, site) =>
    multiply(fromRows(loads.slice(3 * site, 3 * site + 3)), sliceColumns(responses, 3 * site, 3 * site + 3)),
  );
  const needed = scan.forces.map(norm);
  const strengthOf = ({ start, end }: Episode): number => sum(needed.slice(start, end));

  const found: { touch: Touch; pushes: number[] }[] = [];
  const unexplained: Episode[] = [];
  for (const episode of episodes.toSorted((a, b) => strengthOf(b) - strengthOf(a))) {
    const during = range(episode.end)
      .slice(episode.start)
      .filter((t) => footage.weights[t].length > 0);
    const keys = spread(
      during.filter((t) => needed[t] >= median(during.map((other) => needed[other]))),
      KEY_FRAMES,
    );
    const frames = keys.map((t) => ({ measurements: footage.measurements[t], weights: footage.weights[t] }));
    const offsets = keys.map((t) =>
      addScaled(times(shapes, difference(scan.motion[t], scan.forces[t])), 1, footage.offsets[t]),
    );
    const most = Math.min(MOST_AT_ONCE, MOST_TOUCHES - found.length);
    const equations = staticEquations(frames, seen, offsets);
    const doubts = outward.map(
      (normal, site) => (PULLING * (1 + dot(normal, yieldOf(site, compliances[site], equations)))) / 2,
    );
    const { chosen } = keys.length > 0 ? chooseSites(equations, 0, most, SECOND_PLACE, doubts) : { chosen: [] };
    if (chosen.length === 0) unexplained.push(episode);
    for (const site of chosen) {
      const compliance = mean(range(3).map((axis) => compliances[site].data[4 * axis]));
      // A touch begins a little before its force shows.
      const touch: Touch = {
        start: Math.max(0, episode.start - 1),
        end: episode.end,
        at: sites[site],
        direction: [0, 0, 0],
      };
      found.push({ touch, pushes: needed.map((force) => force / Math.sqrt(compliance)) });
    }
  }
  found.sort((a, b) => a.touch.start - b.touch.start);
  return {
    touches: found.map(({ touch }) => touch),
    unexplained,
    sizes: { motion, pushes: found.map(({ pushes }) => pushes) },
  };
}

/**
 * The mean direction in which a site gives way to the force there that best explains each frame. That force's own direction
 * would not do: its part along a stiff limb moves nothing, and so may have any size.
 */
function yieldOf(site: number, compliance: Matrix, frames: NormalEquations[]): Vec3 {
  const forces = frames.map(({ H, b }) => {
    const block = matrixOf(3, 3, (i, j) => H.data[(3 * site + i) * H.columns + 3 * site + j]);
    // A site within the support moves nothing.
    return block.data[0] > 0 ? pointAt(solveSymmetricVector(block, b.slice(3 * site, 3 * site + 3), 1e-9), 0) : NONE;
  });
  return normalize(pointAt(times(compliance, Float64Array.from(forces.reduce(add, NONE))), 0));
}
