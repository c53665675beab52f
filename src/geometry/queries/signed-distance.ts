import type { Vec3 } from '../../numerics/vec3.js';
import type { Box } from '../mesh.js';
import type { Implicit } from '../meshing/implicit.js';
import type { TriangleTree } from './triangle-tree.js';

/** A winding number this near to 1/2 means that a hole is close, where the sign changes away from any triangle. */
const NEAR_HOLE = 0.4;

/** The bounds get this many blocks of margin, which covers what a lattice samples around them. */
const MARGIN_BLOCKS = 2;

/** In blocks. Looking only this far tells quickly whether a point is on the surface. */
const TOUCH = 1e-6;

export function isInside(tree: TriangleTree, p: Vec3): boolean {
  return (tree.wholeWindingNumber(p) ?? tree.windingNumber(p)) > 1 / 2;
}

/**
 * The distance to an oriented surface, negative where the winding number is above 1/2. It is exact near the surface;
 * a cube of edge `blockSize` that the surface does not reach takes the value at its centre throughout.
 */
export function narrowBandDistance(tree: TriangleTree, { min, max }: Box, blockSize: number): Implicit {
  const origin = min.map((low) => low - MARGIN_BLOCKS * blockSize);
  const [nx, ny, nz] = max.map((high, axis) => Math.ceil((high - origin[axis]) / blockSize) + MARGIN_BLOCKS);
  const centerOf = (block: number): Vec3 => [
    origin[0] + ((block % nx) + 1 / 2) * blockSize,
    origin[1] + ((Math.floor(block / nx) % ny) + 1 / 2) * blockSize,
    origin[2] + (Math.floor(block / (nx * ny)) + 1 / 2) * blockSize,
  ];
  const centerDistance = remembered((block) => tree.distanceTo(centerOf(block)));
  // -1 for a block inside, 1 for one outside, and 0 where the surface is near.
  const sideOf = remembered((block) => {
    const center = centerOf(block);
    if (tree.distanceTo(center, blockSize) <= (blockSize * Math.sqrt(3)) / 2) return 0;
    const excess = (tree.wholeWindingNumber(center) ?? tree.windingNumber(center)) - 1 / 2;
    return Math.abs(excess) < NEAR_HOLE ? 0 : -Math.sign(excess);
  });

  const valueAt = (x: number, y: number, z: number, isRough: boolean): number => {
    const i = Math.floor((x - origin[0]) / blockSize);
    const j = Math.floor((y - origin[1]) / blockSize);
    const k = Math.floor((z - origin[2]) / blockSize);
    if (i < 0 || j < 0 || k < 0 || i >= nx || j >= ny || k >= nz) return MARGIN_BLOCKS * blockSize;
    const block = i + nx * (j + ny * k);
    const side = sideOf(block);
    if (side !== 0) return isRough ? side : side * centerDistance(block);
    const p: Vec3 = [x, y, z];
    return (isInside(tree, p) ? -1 : 1) * tree.distanceTo(p, isRough ? TOUCH * blockSize : Infinity);
  };
  return Object.assign((x: number, y: number, z: number) => valueAt(x, y, z, false), {
    rough: (x: number, y: number, z: number) => valueAt(x, y, z, true),
  });
}

/** In a map, so that only the blocks that are asked for cost anything. */
function remembered(compute: (block: number) => number): (block: number) => number {
  const known = new Map<number, number>();
  return (block) => {
    let value = known.get(block);
    if (value === undefined) known.set(block, (value = compute(block)));
    return value;
  };
}
