import { add, subtract, type Vec3 } from '../../numerics/vec3.js';
import { boundsOf, type Surface, type Volume } from '../mesh.js';
import { PointGrid } from '../queries/point-grid.js';
import { narrowBandDistance } from '../queries/signed-distance.js';
import type { TriangleTree } from '../queries/triangle-tree.js';
import { reshaped, type Implicit } from './implicit.js';
import { findWeakJoints } from './joints.js';
import { dropCrumbs, dropHingedPieces, findPieces } from './pieces.js';
import { stuffIsosurface } from './stuffing.js';
import { findThinParts } from './thin-parts.js';

export interface FillOptions {
  /** The edge of the lattice's cubes. */
  spacing: number;
  /** Moves the lattice by this share of a cell along each axis, from 0 to 1. */
  shift: Vec3;
  keepThinParts: boolean;
  keepSmallParts?: boolean;
}

// These lengths are in lattice cells.
/** A little above the lattice's covering radius, sqrt(5) / 4, so that such a ball always holds a lattice point. */
const THIN_RADIUS = 0.6;
/** The covering radius plus the farthest that warping moves a point, so that such a ball keeps a point inside. */
export const JOINT_RADIUS = 0.92;
/** Larger blocks widen the band of exact distances; smaller ones hold too few lattice points to save anything. */
export const BLOCK_SIZE = 2;

/** In cubic cells: above the ball, of about 1, that thickening makes of a speck in a scan. */
const SMALL_PART_VOLUME = 2;

/** One round nearly always mends every joint; mending can, rarely, touch a further piece. */
export const MAX_MENDING_ROUNDS = 3;

/** Balls count out to this many radii, which leaves the root finder a slope on both sides of their surface. */
const BALL_REACH = 1.5;
/** A ball nearer than this many radii to another adds nothing that the lattice could see. */
const BALL_SEPARATION = 0.25;

/** Stuffs an oriented surface at one spacing, leaving no crumbs, hinges or broken necks. `tree` is over `surface`. */
export function fillSolid(
  surface: Surface,
  tree: TriangleTree,
  { spacing, shift, keepThinParts, keepSmallParts }: FillOptions,
): Volume {
  const tight = boundsOf(surface.positions);
  const margin: Vec3 = [spacing, spacing, spacing];
  // The lattice is centred on its bounds, so growing one side moves it by half as much.
  const max = add(tight.max, shift.map((share) => spacing * (1 + 2 * share)) as Vec3);
  const bounds = { min: subtract(tight.min, margin), max };

  let solid = narrowBandDistance(tree, tight, BLOCK_SIZE * spacing);
  if (keepThinParts) {
    const radius = THIN_RADIUS * spacing;
    solid = uniteWithBalls(solid, findThinParts(surface, tree, 2 * radius), radius);
  }
  const enough = keepSmallParts ? SMALL_PART_VOLUME * spacing ** 3 : Infinity;
  for (let round = 0; ; round++) {
    const stuffed = stuffIsosurface(solid, bounds, spacing);
    if (findPieces(stuffed).volumes.length === 1) return stuffed;
    const volume = keepThinParts ? stuffed : dropCrumbs(stuffed, enough);
    const joints = round < MAX_MENDING_ROUNDS ? findWeakJoints(volume, surface, spacing / 2) : [];
    if (joints.length === 0) return dropHingedPieces(dropCrumbs(volume, enough));
    solid = uniteWithBalls(solid, joints, JOINT_RADIUS * spacing);
  }
}

export function uniteWithBalls(solid: Implicit, centers: Vec3[], radius: number): Implicit {
  if (centers.length === 0) return solid;
  const reach = BALL_REACH * radius;
  const grid = new PointGrid(2 * reach);
  for (const center of centers) grid.addIfClear(center, BALL_SEPARATION * radius);
  return reshaped(solid, (value, x, y, z) => {
    const ball = grid.nearest(x, y, z, reach);
    return ball < 0 ? value : Math.min(value, grid.distanceTo(ball, x, y, z) - radius);
  });
}
