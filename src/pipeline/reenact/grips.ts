import { patchWhere } from '../../fem/loads.js';
import { reducedModesOf } from '../../fem/reduced/modes.js';
import type { Grip } from '../../fem/scene.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { boundaryTriangles } from '../../geometry/volume.js';
import { solveSymmetric } from '../../numerics/decompositions.js';
import { fromRows, multiply, rowOf, times, transpose, transposedTimes } from '../../numerics/matrix.js';
import { leastBy, median, range, spread } from '../../numerics/statistics.js';
import { distance, pointAt, type Vec3 } from '../../numerics/vec3.js';
import { addScaled, innerProduct, norm } from '../../numerics/vector.js';
import { GRIP_RADIUS } from '../identify/physics.js';
import type { Stage } from './stage.js';

const SITES = 60;
const MOST_HANDS = 3;
const KEY_FRAMES = 12;
/** Keeps large, opposed forces at neighbouring places from explaining everything. */
const RIDGE = Number(process.env.RG ?? 1e-3);

/**
 * Where hands may hold a free body, the likeliest first: the places whose static responses best make up its largest
 * deformations. What the hands do not balance is taken up evenly by its weight or by friction.
 */
export function gripsOf(stage: Stage, touched: Vec3[], end: number): Grip[] {
  const { space, volume, masses, material } = stage.body;
  const { positions } = volume;
  const radius = 2 * GRIP_RADIUS * space.radius;
  const surface = farthestPoints(positions, [...new Set(boundaryTriangles(volume))], SITES).map((vertex) =>
    pointAt(positions, vertex),
  );
  const patches = [...touched, ...surface].map((at) => ({
    at,
    patch: patchWhere(positions, masses, (point) => distance(point, at) <= radius),
  }));

  // In modes of unit mass, a distance between shapes is a plain one.
  const { frequencies, shapes } = reducedModesOf(stage.body, material);
  const modes = multiply(space.basisAt(positions), shapes);
  const responses = patches.map(({ patch }) =>
    range(3).map((axis) => {
      const drives = new Float64Array(modes.columns);
      patch.vertices.forEach((vertex, i) => addScaled(drives, patch.shares[i], rowOf(modes, 3 * vertex + axis)));
      return drives.map((drive, mode) => drive / frequencies[mode] ** 2);
    }),
  );
  const deformations = stage.frames
    .slice(0, end)
    .map(({ latent }) => transposedTimes(shapes, times(stage.body.metric, space.decode(latent))));
  const keys = spread(
    deformations.filter((q) => norm(q) >= median(deformations.map(norm))),
    KEY_FRAMES,
  );
  const residualWith = (sites: number[]): number => {
    const A = fromRows(sites.flatMap((site) => responses[site]));
    const targets = multiply(A, transpose(fromRows(keys)));
    return -innerProduct(targets.data, solveSymmetric(multiply(A, transpose(A)), targets, RIDGE).data);
  };
  const isApart = (site: number, others: number[]): boolean =>
    others.every((other) => distance(patches[site].at, patches[other].at) > 2 * radius);
  const bestBeside = (others: number[]): number =>
    leastBy(
      range(patches.length).filter((site) => patches[site].patch.vertices.length > 0 && isApart(site, others)),
      (site) => residualWith([...others, site]),
    );

  // A squeeze needs two places at once, so the first is chosen again once the second is known.
  const second = bestBeside([bestBeside([])]);
  const chosen = [bestBeside([second])];
  while (chosen.length < MOST_HANDS) chosen.push(bestBeside(chosen));
  return chosen.map((site) => ({ at: patches[site].at, radius, from: 0, until: Infinity }));
}
