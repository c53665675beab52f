import { Random } from '../../numerics/random.js';
import { boundsOf, type Surface } from '../mesh.js';
import { dropUnusedVertices } from '../surface/compact.js';
import { Delaunay } from './delaunay.js';
import type { DomePoints } from './dome-points.js';

/** A mesh of a region of the plane z = 0, whose triangles face +z. */
export interface FlatMesh extends Surface {
  /** 1 for each vertex on the outline. */
  onRim: Uint8Array;
}

/** A side that is still no Delaunay edge at a thousandth of its length crosses another. */
const MAX_HALVINGS = 10;

/**
 * Triangulates the inside of the rim, or gives undefined if the rim crosses itself. Only the rim's own edges join two
 * of its vertices, so the mesh and its mirror image share nothing else and close into a manifold.
 */
export function triangulateDome({ rim, inner }: DomePoints): FlatMesh | undefined {
  const corners = rim.flat();
  const delaunay = new Delaunay(boundsOf(corners.flatMap((point) => [...point, 0])));
  // In order along a curve, each point would undo most of the triangles before it.
  const numbers = new Array<number>(corners.length);
  for (const i of new Random(0).permutation(corners.length)) numbers[i] = delaunay.insert(corners[i]);

  const sides: [number, number][] = [];
  const addSide = (a: number, b: number, halvings: number): boolean => {
    if (delaunay.makeWall(a, b)) return sides.push([a, b]) > 0;
    if (halvings === MAX_HALVINGS) return false;
    const middle = delaunay.insertBetween(a, b);
    return addSide(a, middle, halvings + 1) && addSide(middle, b, halvings + 1);
  };
  for (const { length } of rim) {
    const loop = numbers.splice(0, length);
    if (!loop.every((point, i) => addSide(point, loop[(i + 1) % length], 0))) return undefined;
  }

  const rimEnd = delaunay.points.length;
  for (const point of inner) delaunay.insert(point);
  delaunay.trianglesFrom(sides).forEach((a, corner, triangles) => {
    const b = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    if (a < b && b < rimEnd && !delaunay.isWall(a, b)) delaunay.insertBetween(a, b);
  });

  const everyPoint = delaunay.points.flatMap((point) => [...point, 0]);
  const { positions, cells, sources } = dropUnusedVertices(everyPoint, delaunay.trianglesFrom(sides));
  return { positions, triangles: cells, onRim: Uint8Array.from(sources, (point) => (point < rimEnd ? 1 : 0)) };
}
