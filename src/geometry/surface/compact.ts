/** Triangles or tetrahedra, renumbered over only the vertices that they use. */
export interface CompactMesh {
  positions: Float64Array;
  cells: Uint32Array;
  /** For each vertex, the number that it had before. */
  sources: number[];
}

/** Drops the vertices that no cell uses. The others keep their order. */
export function dropUnusedVertices(positions: ArrayLike<number>, cells: Uint32Array): CompactMesh {
  const used = new Uint8Array(positions.length / 3);
  for (let i = 0; i < cells.length; i++) used[cells[i]] = 1;
  const renumbered = new Uint32Array(used.length);
  const sources: number[] = [];
  for (let vertex = 0; vertex < used.length; vertex++) {
    if (used[vertex]) renumbered[vertex] = sources.push(vertex) - 1;
  }
  return {
    positions: new Float64Array(3 * sources.length).map((_, i) => positions[3 * sources[Math.floor(i / 3)] + (i % 3)]),
    cells: cells.map((vertex) => renumbered[vertex]),
    sources,
  };
}
