import type { Pattern } from './block-matrix.js';
import { dissect } from './dissection.js';

/** The vertices of a dense piece of a Cholesky factor. */
export interface Clique {
  /** Those eliminated here, then the later ones that they touch, in order of elimination. */
  vertices: number[];
  eliminated: number;
  /** How many of the pieces that are waiting for a parent, from the last back, are its children. */
  children: number;
}

const known = new WeakMap<Pattern, Clique[]>();

/** The pieces of the factor of any matrix with this pattern, children first. Every solver on a mesh shares them. */
export function eliminationOf(pattern: Pattern, positions: Float64Array): Clique[] {
  const cliques = known.get(pattern) ?? analyse(pattern, positions);
  known.set(pattern, cliques);
  return cliques;
}

function analyse(pattern: Pattern, positions: Float64Array): Clique[] {
  const groups = dissect(pattern, positions);
  const inOrder = groups.flatMap((group) => group.vertices);
  const order = new Int32Array(inOrder.length);
  inOrder.forEach((vertex, i) => (order[vertex] = i));
  const waiting: number[][] = [];
  let done = 0;
  return groups.map(({ vertices, children }) => {
    done += vertices.length;
    const touched = new Set<number>();
    const touch = (vertex: number): void => {
      if (order[vertex] >= done) touched.add(order[vertex]);
    };
    for (const child of waiting.splice(waiting.length - children)) child.forEach(touch);
    for (const vertex of vertices)
      for (let at = pattern.rowStart[vertex]; at < pattern.rowStart[vertex + 1]; at++) touch(pattern.columns[at]);
    const later = [...touched].sort((a, b) => a - b).map((place) => inOrder[place]);
    waiting.push(later);
    return { vertices: [...vertices, ...later], eliminated: vertices.length, children };
  });
}
