import { boundsOf, diagonalOf, type Surface } from '../../geometry/mesh.js';
import { dropUnusedVertices } from '../../geometry/surface/compact.js';

/**
 * A stand-in that is quick to draw: the vertices in each cell of a grid become their mean (Rossignac and Borrel 1993).
 * It need not be a manifold, and vertices that no triangle uses have no part in it.
 *
 * @param cellsAcross the cells along the diagonal of the mesh's bounds
 */
export function coarsen(surface: Surface, cellsAcross: number): Surface {
  const { positions, cells: corners } = dropUnusedVertices(surface.positions, surface.triangles);
  const bounds = boundsOf(positions);
  const cellSize = diagonalOf(bounds) / cellsAcross;
  const clusterInCell = new Map<number, number>();
  const clusterOf = new Uint32Array(positions.length / 3);
  const totals = new Float64Array(positions.length);
  const counts = new Uint32Array(clusterOf.length);
  for (let vertex = 0; vertex < clusterOf.length; vertex++) {
    let cell = 0;
    for (let axis = 0; axis < 3; axis++) {
      cell = cell * (cellsAcross + 1) + Math.floor((positions[3 * vertex + axis] - bounds.min[axis]) / cellSize);
    }
    const cluster = clusterInCell.get(cell) ?? clusterInCell.size;
    clusterInCell.set(cell, cluster);
    clusterOf[vertex] = cluster;
    counts[cluster]++;
    for (let axis = 0; axis < 3; axis++) totals[3 * cluster + axis] += positions[3 * vertex + axis];
  }

  const kept: number[] = [];
  for (let t = 0; t < corners.length; t += 3) {
    const a = clusterOf[corners[t]];
    const b = clusterOf[corners[t + 1]];
    const c = clusterOf[corners[t + 2]];
    if (a !== b && b !== c && c !== a) kept.push(a, b, c);
  }
  return {
    positions: totals.slice(0, 3 * clusterInCell.size).map((total, i) => total / counts[Math.floor(i / 3)]),
    triangles: Uint32Array.from(kept),
  };
}
