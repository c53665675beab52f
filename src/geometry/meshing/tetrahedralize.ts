import { InputError } from '../../errors.js';
import { Random } from '../../numerics/random.js';
import type { Vec3 } from '../../numerics/vec3.js';
import type { Surface, Volume } from '../mesh.js';
import { TriangleTree } from '../queries/triangle-tree.js';
import { measureSurface } from '../surface/facets.js';
import { orientSurface } from '../surface/orient.js';
import { fillSolid } from './fill-solid.js';

export interface TetrahedralizeOptions {
  /** How many vertices to aim for. */
  vertices: number;
  /** Thickens parts that are thinner than a lattice cell, which would otherwise be lost. Off by default. */
  keepThinParts?: boolean;
  /** Keeps a separate part of a few cells, however large the others are. Off by default. */
  keepSmallParts?: boolean;
}

/** The search for a spacing ends when the number of vertices is off by less than this share. */
const COUNT_TOLERANCE = 0.04;

/** Two trials usually do. Flat faces make the count jump, a layer at a time, and then it takes luck with the shift. */
const MAX_TRIALS = 16;
const CENTERED_TRIALS = 3;

/** Trials of a large mesh are slow. Once they have made this many vertices in all, the looser tolerance will do. */
const PATIENCE = 400_000;
const LOOSE_COUNT_TOLERANCE = 0.12;

/** A trial's count corrects the next one's aim by at most this factor, since an empty mesh says nothing of scale. */
const MAX_CORRECTION = 3;

/** Measured: the vertices that the boundary adds for each squared spacing of its area. */
const BOUNDARY_DENSITY = 1;

/** A surface whose volume is below this share of area^(3/2) is a sheet. A ball has 0.09, a sheet of paper 0.0001. */
const MIN_VOLUME = 1e-7;

/**
 * Fills a surface with well-shaped tetrahedra. The surface may have holes, seams, flipped faces and crossing parts.
 * The mesh's boundary follows it to within a fraction of a cell, but does not share its vertices. Pieces of the result
 * are either joined through faces or wholly apart.
 *
 * @example const volume = tetrahedralize(surface, { vertices: 2000, keepThinParts: true });
 */
export function tetrahedralize(surface: Surface, options: TetrahedralizeOptions): Volume {
  const oriented = orientChecked(surface, options.vertices);
  return fillOriented(oriented, new TriangleTree(oriented), options);
}

/** The surface facing outward. Throws if it cannot be filled with this many vertices. */
export function orientChecked(surface: Surface, vertices: number): Surface {
  if (!(vertices >= 4 && vertices < Infinity)) {
    throw new InputError(`A tetrahedral mesh cannot have ${vertices} vertices. Ask for at least 4.`);
  }
  if (!surface.positions.every(Number.isFinite)) {
    throw new InputError('The surface has a vertex that is not a finite number. Repair the mesh or export it again.');
  }
  const oriented = orientSurface(surface);
  checkEnclosesVolume(oriented);
  return oriented;
}

export function checkEnclosesVolume(oriented: Surface): void {
  const { area, volume } = measureSurface(oriented);
  if (!(Math.abs(volume) > MIN_VOLUME * area ** 1.5)) throw enclosesNothing();
}

/** `tetrahedralize` for a surface that is known to face outward and to enclose a volume. `tree` is over it. */
export function fillOriented(oriented: Surface, tree: TriangleTree, options: TetrahedralizeOptions): Volume {
  const { vertices, keepThinParts = false, keepSmallParts } = options;
  const { area, volume } = measureSurface(oriented);
  const random = new Random(0);
  const error = (mesh: Volume): number => Math.abs(mesh.positions.length / 3 / vertices - 1);
  let best: Volume | undefined;
  let aim = vertices;
  let made = 0;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const shift: Vec3 = trial < CENTERED_TRIALS ? [0, 0, 0] : [random.uniform(), random.uniform(), random.uniform()];
    const spacing = spacingFor(aim, area, Math.abs(volume));
    const mesh = fillSolid(oriented, tree, { spacing, shift, keepThinParts, keepSmallParts });
    const count = mesh.positions.length / 3;
    if (count > 0 && (!best || error(mesh) < error(best))) best = mesh;
    made += count;
    if (best && error(best) < (made < PATIENCE ? COUNT_TOLERANCE : LOOSE_COUNT_TOLERANCE)) break;
    // Once the counts only scatter around the request, following each of them in full would chase noise.
    const gain = best && trial >= CENTERED_TRIALS ? 1 / 2 : 1;
    aim *= Math.min(Math.max(vertices / count, 1 / MAX_CORRECTION), MAX_CORRECTION) ** gain;
  }
  if (!best) throw enclosesNothing();
  return best;
}

/** Solves vertices = 2 volume / h^3 + BOUNDARY_DENSITY area / h^2 for h, by a fixed point that gains a bit a step. */
export function spacingFor(vertices: number, area: number, volume: number): number {
  let spacing = 0;
  for (;;) {
    const next = Math.cbrt((2 * volume + BOUNDARY_DENSITY * area * spacing) / vertices);
    if (next <= spacing) return spacing;
    spacing = next;
  }
}

function enclosesNothing(): InputError {
  return new InputError('The surface encloses no volume. Give a mesh of a solid object, not of a sheet or a curve.');
}
