import { clamp } from '../../../numerics/statistics.js';
import type { Volume } from '../../mesh.js';
import { dropUnusedVertices } from '../../surface/compact.js';
import { centroidOf } from '../../surface/facets.js';
import type { Implicit } from '../implicit.js';
import { findSignChange } from '../warping.js';
import { EditableMesh } from './editable-mesh.js';

/** A vertex moves onto a cut nearer than this share of the edge: between the two reaches of isosurface stuffing. */
const WARP_REACH = 0.35;
/** Where a vertex could not move, the cut keeps this share of the edge away from it. */
const LEAST_CUT = 0.25;
/** Warping leaves at least this quality, so that not even a tetrahedron with every corner on the surface is flat. */
const WARPED_QUALITY = 0.25;

/**
 * What lies inside a solid of a mesh that covers it. As in isosurface stuffing, vertices near the surface move onto
 * it, and the edges that still cross it are cut.
 */
export function carve(background: EditableMesh, solid: Implicit): Volume {
  const mesh = new EditableMesh();
  const values = background.stars.map((_, vertex) => solid(...mesh.point(mesh.addVertex(background.point(vertex)))));
  for (const tetrahedron of background.tetrahedra) {
    if (tetrahedron.some((vertex) => values[vertex] <= 0)) mesh.add(tetrahedron);
  }
  const cuts = values.flatMap((value, inner) =>
    (value < 0 ? mesh.neighbors(inner) : [])
      .filter((outer) => values[outer] > 0)
      .map((outer) => {
        const share = findSignChange((t) => solid(...mesh.between(inner, outer, t)), value, values[outer]);
        return { inner, outer, share, point: mesh.between(inner, outer, share) };
      }),
  );
  type Cut = (typeof cuts)[number];
  const crosses = ({ inner, outer }: Cut): boolean => values[inner] < 0 && values[outer] > 0;

  // Outer ends come first: moving them removes cuts, so more inner vertices stay and thin parts keep their core.
  for (const end of ['outer', 'inner'] as const) {
    const gap = ({ share }: Cut): number => (end === 'inner' ? share : 1 - share);
    for (const cut of cuts.filter((cut) => gap(cut) < WARP_REACH).sort((a, b) => gap(a) - gap(b))) {
      if (crosses(cut) && mesh.move(cut[end], cut.point, WARPED_QUALITY, [1])) values[cut[end]] = 0;
    }
  }
  // The first cut of a face gives its diagonal, which is shorter if that cut is the one farther from the outer end.
  for (const { inner, outer, share } of cuts.filter(crosses).sort((a, b) => a.share - b.share)) {
    values[mesh.split(inner, outer, clamp(share, LEAST_CUT, 1 - LEAST_CUT))] = 0;
  }
  const kept = [...mesh.tetrahedra].filter((corners) =>
    corners.every((vertex) => values[vertex] === 0)
      ? solid(...centroidOf(corners.map((vertex) => mesh.point(vertex)))) < 0
      : corners.some((vertex) => values[vertex] < 0),
  );
  const { positions, cells } = dropUnusedVertices(mesh.positions, Uint32Array.from(kept.flat()));
  return { positions, tetrahedra: cells };
}
