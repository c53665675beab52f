import { boundsOf, type Surface, type Volume } from '../../mesh.js';
import { narrowBandDistance } from '../../queries/signed-distance.js';
import type { TriangleTree } from '../../queries/triangle-tree.js';
import { BLOCK_SIZE, JOINT_RADIUS, MAX_MENDING_ROUNDS, uniteWithBalls } from '../fill-solid.js';
import type { Implicit } from '../implicit.js';
import { findWeakJoints } from '../joints.js';
import { Lattice } from '../lattice.js';
import { dropCrumbs, dropHingedPieces } from '../pieces.js';
import { meshLattice, refineAround, sizesAt, type SizedBall } from './bisection.js';
import { carve } from './carving.js';
import type { Sizing } from './sizing.js';

/** In cells: a cell's tetrahedra reach 1 from its corner, and thickening reaches most of another. */
const CELL_REACH = 1.75;
/** As a share of the longest edge: the covering radius of a bisected lattice, so that such a ball holds a vertex. */
const THICKENED_RADIUS = 0.5;

/** Fills an oriented surface from a lattice that is bisected in places. What is still too thin is thickened. */
export function fillGraded(surface: Surface, tree: TriangleTree, { spacing, balls }: Sizing): Volume {
  const bounds = boundsOf(surface.positions);
  const exact = narrowBandDistance(tree, bounds, BLOCK_SIZE * spacing);
  const background = meshLattice(new Lattice(bounds, spacing), (corner) => {
    const value = exact(...corner);
    return value < 0 || (value < (CELL_REACH + BLOCK_SIZE) * spacing && tree.distanceTo(corner) < CELL_REACH * spacing);
  });
  refineAround(background, spacing, balls);
  const thin = balls.filter(({ thickness }) => thickness < 2 * THICKENED_RADIUS * spacing);
  // Grading leaves elements of other sizes than were asked for, and it is those that a part could slip through.
  const sizes = sizesAt(
    background,
    spacing,
    thin.map(({ center }) => center),
  );
  const tooThin = thin
    .map((ball, i) => ({ ...ball, size: sizes[i] }))
    .filter(({ thickness, size }) => thickness < 2 * THICKENED_RADIUS * size);
  let solid = thicken(exact, tooThin, THICKENED_RADIUS);
  const finest = balls.reduce((least, { size }) => Math.min(least, size), spacing);
  for (let round = 0; ; round++) {
    const volume = carve(background, solid);
    const joints = round < MAX_MENDING_ROUNDS ? findWeakJoints(volume, surface, finest / 2) : [];
    if (joints.length === 0) return dropHingedPieces(dropCrumbs(volume));
    solid = thicken(
      solid,
      sizesAt(background, spacing, joints).map((size, i) => ({ center: joints[i], size })),
      JOINT_RADIUS,
    );
  }
}

/** Adds a ball at each place, whose radius is `share` of the size of the elements there. */
function thicken(solid: Implicit, places: Omit<SizedBall, 'radius'>[], share: number): Implicit {
  return [...new Set(places.map(({ size }) => size))].reduce((united, size) => {
    const centers = places.filter((place) => place.size === size).map(({ center }) => center);
    return uniteWithBalls(united, centers, share * size);
  }, solid);
}
