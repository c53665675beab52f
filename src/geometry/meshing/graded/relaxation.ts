import { range } from '../../../numerics/statistics.js';
import { distance, pointAt, type Vec3 } from '../../../numerics/vec3.js';
import type { Volume } from '../../mesh.js';
import type { TriangleTree } from '../../queries/triangle-tree.js';
import { centroidOf } from '../../surface/facets.js';
import { boundaryTriangles } from '../../volume.js';
import { EditableMesh } from './editable-mesh.js';

/** More sweeps change the lowest frequencies by a percent or two. */
const SWEEPS = 4;
/** A thickened part is flattened no further than to this quality. */
const FLATTEST = 0.25;
/** Vertices whose tetrahedra are all better than this are not smoothed. */
const GOOD_QUALITY = 0.45;
/** Nearer to the surface than this share of an edge is on it. */
const NEGLIGIBLE_GAP = 0.01;
/** Across a hole the winding number is 1/2, and the boundary belongs there although no triangle is near. */
const OUTSIDE_WINDING = 1 / 4;

/** Shrinks thickened parts onto the surface in `tree`, and smooths poor tetrahedra. None is made a sliver. */
export function relax(volume: Volume, tree: TriangleTree): Volume {
  const mesh = new EditableMesh();
  const vertices = range(volume.positions.length / 3).map((vertex) =>
    mesh.addVertex(pointAt(volume.positions, vertex)),
  );
  for (let t = 0; t < volume.tetrahedra.length; t += 4) mesh.add([...volume.tetrahedra.subarray(t, t + 4)]);
  const triangles = boundaryTriangles(volume);
  const rings: number[][] = vertices.map(() => []);
  triangles.forEach((vertex, corner) => rings[vertex].push(triangles[corner % 3 === 2 ? corner - 2 : corner + 1]));
  const middleOf = (others: number[]): Vec3 => centroidOf(others.map((other) => mesh.point(other)));

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const vertex of vertices) {
      const ring = rings[vertex];
      let worst = mesh.worstAround(vertex);
      if (ring.length === 0) {
        if (worst < GOOD_QUALITY) mesh.move(vertex, middleOf(mesh.neighbors(vertex)), worst);
        continue;
      }
      const point = mesh.point(vertex);
      const nearest = tree.closestPoint(point);
      const isOff = nearest.distance > NEGLIGIBLE_GAP * distance(point, mesh.point(ring[0]));
      if (isOff && tree.windingNumber(point) > OUTSIDE_WINDING) continue;
      if (isOff && mesh.move(vertex, nearest.point, Math.min(worst, FLATTEST))) worst = mesh.worstAround(vertex);
      if (worst < GOOD_QUALITY) mesh.move(vertex, tree.closestPoint(middleOf(ring)).point, worst, [1]);
    }
  }
  return { positions: Float64Array.from(mesh.positions), tetrahedra: volume.tetrahedra };
}
