import type { Vec3 } from '../../numerics/vec3.js';
import type { Box } from '../mesh.js';
import type { Implicit } from '../meshing/stuffing.js';
import type { TriangleTree } from './triangle-tree.js';

/** A winding number this near to 1/2 means that a hole is close, where the sign changes away from any triangle. */
const NEAR_HOLE = 0.4;

/** The bounds get this many blocks of margin, which covers what a lattice samples around them. */
const MARGIN_BLOCKS = 2;

export function isInside(tree: TriangleTree, p: Vec3): boolean {
  return tree.windingNumber(p) > 1 / 2;
}

/**
 * The distance to an oriented surface, negative where the winding number is above 1/2. It is exact near the surface;
 * a cube of edge `blockSize` that the surface does not reach takes the value at its centre throughout.
 */
export function narrowBandDistance(tree: TriangleTree, { min, max }: Box, blockSize: number): Implicit {
  const origin = min.map((low) => low - MARGIN_BLOCKS * blockSize);
  const [nx, ny, nz] = max.map((high, axis) => Math.ceil((high - origin[axis]) / blockSize) + MARGIN_BLOCKS);
  // A block's value, or NaN where the surface is near. A map, since only the blocks that are asked for cost anything.
  const blocks = new Map<number, number>();

  const blockValue = (i: number, j: number, k: number): number => {
    const center = [i, j, k].map((index, axis) => origin[axis] + (index + 1 / 2) * blockSize) as Vec3;
    const { distance } = tree.closestPoint(center);
    if (distance <= (blockSize * Math.sqrt(3)) / 2) return NaN;
    const excess = tree.windingNumber(center) - 1 / 2;
    return Math.abs(excess) < NEAR_HOLE ? NaN : -Math.sign(excess) * distance;
  };

  return (x, y, z) => {
    const i = Math.floor((x - origin[0]) / blockSize);
    const j = Math.floor((y - origin[1]) / blockSize);
    const k = Math.floor((z - origin[2]) / blockSize);
    if (i < 0 || j < 0 || k < 0 || i >= nx || j >= ny || k >= nz) return MARGIN_BLOCKS * blockSize;
    const key = i + nx * (j + ny * k);
    let value = blocks.get(key);
    if (value === undefined) blocks.set(key, (value = blockValue(i, j, k)));
    if (!Number.isNaN(value)) return value;
    const p: Vec3 = [x, y, z];
    return (isInside(tree, p) ? -1 : 1) * tree.closestPoint(p).distance;
  };
}
