import { Random } from '../../numerics/random.js';
import { add, dot, normalize, pointAt, scale } from '../../numerics/vec3.js';
import { boundsOf, diagonalOf, type Box, type Surface } from '../mesh.js';
import { TriangleTree } from '../queries/triangle-tree.js';
import { areaVector, centroidOf, cornersOf, measureSurface } from './facets.js';
import { findShells, flipShell, type Shell } from './shells.js';
import { weldSurface } from './weld.js';

/** Pairs of rays that vote on an open shell's outer side: a few for each triangle, up to a limit. */
const RAYS_PER_TRIANGLE = 16;
const MAX_RAYS = 256;

/** The lead, as a share of the votes, below which the rays do not decide: a buried shell gets a few stray ones. */
const DECISIVE_LEAD = 0.15;

/** Rays start this share of the diagonal away from their own triangle. */
const RAY_OFFSET = 1e-7;

/** A shell whose volume is below this share of area^(3/2) is flat, and keeps the side that it came with. */
const FLAT_VOLUME = 1e-9;

/** Well above the 1/2 that is found across a hole, so that a patch over the hole is not taken for a cavity. */
const ENCLOSED_WINDING = 0.7;

/**
 * Makes a surface fit for inside tests by winding number: welded, with every shell facing outward, except that a shell
 * wholly inside another faces inward, as a cavity. Holes stay open and crossing parts stay crossed.
 */
export function orientSurface(surface: Surface): Surface {
  const welded = weldSurface(surface);
  const shells = findShells(welded);

  const open = shells.filter((shell) => !shell.closed);
  const leads = outwardLeads(welded, open);
  for (const shell of shells) {
    const lead = leads.get(shell) ?? 0;
    if (Math.abs(lead) > DECISIVE_LEAD ? lead < 0 : hasNegativeVolume(shell.surface)) flipShell(shell);
  }
  findCavities(shells).forEach(flipShell);

  for (const { surface: own, members } of shells) {
    members.forEach((triangle, i) => welded.triangles.set(own.triangles.subarray(3 * i, 3 * i + 3), 3 * triangle));
  }
  return welded;
}

function hasNegativeVolume(surface: Surface): boolean {
  const { area, volume } = measureSurface(surface);
  return volume < -FLAT_VOLUME * area ** 1.5;
}

/**
 * For each shell, the share of rays that escape from its front, less the share from its back. The sign of an open
 * shell's volume would not do: it turns a concave patch inside out.
 */
function outwardLeads(whole: Surface, shells: Shell[]): Map<Shell, number> {
  const leads = new Map<Shell, number>();
  if (shells.length === 0) return leads;
  const tree = new TriangleTree(whole);
  const offset = RAY_OFFSET * diagonalOf(boundsOf(whole.positions));
  const random = new Random(0);
  for (const shell of shells) {
    const rays = Math.min(MAX_RAYS, RAYS_PER_TRIANGLE * shell.members.length);
    let lead = 0;
    let total = 0;
    for (let ray = 0; ray < rays; ray++) {
      const corners = cornersOf(shell.surface, random.index(shell.members.length));
      const direction = normalize(pointAt(random.normals(3), 0));
      const flux = dot(direction, areaVector(corners));
      total += Math.abs(flux);
      for (const side of [1, -1]) {
        const origin = add(centroidOf(corners), scale(direction, side * offset));
        if (!tree.raycast(origin, scale(direction, side))) lead += side * flux;
      }
    }
    leads.set(shell, lead / total);
  }
  return leads;
}

/** Of outward shells, those that lie inside an odd number of others. */
function findCavities(shells: Shell[]): Shell[] {
  if (shells.length < 2) return [];
  const boxes = shells.map(({ surface }) =>
    boundsOf([...surface.triangles].flatMap((v) => pointAt(surface.positions, v))),
  );
  const isCavity = shells.map(() => false);
  shells.forEach((outer, i) => {
    // A lone triangle encloses nothing, and a soup has too many of them to compare in pairs.
    if (outer.members.length === 1) return;
    let tree: TriangleTree | undefined;
    shells.forEach((inner, j) => {
      if (!strictlyContains(boxes[i], boxes[j])) return;
      tree ??= new TriangleTree(outer.surface);
      if (encloses(tree, inner)) isCavity[j] = !isCavity[j];
    });
  });
  return shells.filter((_, i) => isCavity[i]);
}

function strictlyContains(outer: Box, inner: Box): boolean {
  return inner.min.every((min, axis) => min > outer.min[axis] && inner.max[axis] < outer.max[axis]);
}

function encloses(outer: TriangleTree, inner: Shell): boolean {
  return inner.members.every((_, triangle) => {
    const corners = cornersOf(inner.surface, triangle);
    return [centroidOf(corners), ...corners].every((point) => outer.windingNumber(point) > ENCLOSED_WINDING);
  });
}
