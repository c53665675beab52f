import { sum } from '../../../numerics/statistics.js';
import { boundsOf, diagonalOf, type Surface, type Volume } from '../../mesh.js';
import { TriangleTree } from '../../queries/triangle-tree.js';
import { measureSurface } from '../../surface/facets.js';
import { boundaryTriangles } from '../../volume.js';
import { findPieces } from '../pieces.js';
import { fillOriented, orientChecked, spacingFor } from '../tetrahedralize.js';
import { fillGraded } from './fill-graded.js';
import { relax } from './relaxation.js';
import { findSections, type Section } from './sections.js';
import { expectedVertices, sizingOf, THICK } from './sizing.js';
import { probeThickness } from './thickness.js';

/** As multiples of the vertices asked for. Counts scatter too much to be met closely in a few trials. */
const COUNT = { least: 0.9, aim: 1.15, most: 1.3 };
/** One or two trials usually do. */
const MAX_TRIALS = 6;
/** The search for a coarseness takes steps of this factor, up to where nothing is bisected any more. */
const COARSENESS = { step: 1.02, most: 100 };
/** Probing goes no finer than this many squares of its step for each vertex, since the mesh could not follow it. */
const PROBES_PER_VERTEX = 2;
/** In cells: wide enough to span a thin stem, and short enough to tell a neck from what it joins. */
const SECTION_RADIUS = 0.75;
/** As a share of the diagonal. A support covers about half of this, so what is nearer to an end is held or idle. */
const TIP_LENGTH = 0.06;
/** In cells. The uniform mesh thickens a thinner part so much that one such neck can decide how the whole body bends. */
const UNRESOLVED = 1;
/**
 * Parts under this many cells thick lock in bending. Grading pays if their share of the area is between these: with
 * more, there is no thick part to take vertices from.
 */
const LOCKING = { thickness: 2, least: 0.05, most: 0.8 };

/**
 * Like `tetrahedralize` with thin parts kept, but stems, fins and necks get smaller elements and keep their thickness,
 * at the cost of the thick parts. It makes up to 1.3 times the vertices asked for. A solid without such parts gets the
 * uniform mesh.
 */
export function tetrahedralizeGraded(surface: Surface, vertices: number): Volume {
  const oriented = orientChecked(surface, vertices);
  const tree = new TriangleTree(oriented);
  const { area, volume } = measureSurface(oriented);
  const cell = spacingFor(vertices, area, Math.abs(volume));
  const points = probeThickness(oriented, tree, THICK * cell, PROBES_PER_VERTEX * vertices);
  const tipLength = TIP_LENGTH * diagonalOf(boundsOf(oriented.positions));
  const sections = findSections(points, tree, SECTION_RADIUS * cell, tipLength);
  const carrying = sections.filter(({ carriesLoad }) => carriesLoad);
  const areaUnder = (cells: number): number =>
    sum(carrying.map((section) => (section.thickness < cells * cell ? section.area : 0)));
  const locking = areaUnder(LOCKING.thickness) / area;
  const isThin = areaUnder(UNRESOLVED) > 0 || (locking > LOCKING.least && locking < LOCKING.most);

  const fillUniform = (): Volume => fillOriented(oriented, tree, { vertices, keepThinParts: true });
  const graded = isThin ? fillToCount(oriented, tree, sections, cell, vertices) : undefined;
  if (!graded) return fillUniform();
  // Parts that only nearly touch are joined by the uniform mesh's thickening, and may come apart without it.
  const breaks = countBreaks(graded, carrying, cell);
  const uniform = breaks > 0 ? fillUniform() : undefined;
  return uniform && countBreaks(uniform, carrying, cell) < breaks ? uniform : relax(graded, tree);
}

/** The trial with the most vertices that are not too many, if any. */
function fillToCount(
  surface: Surface,
  tree: TriangleTree,
  sections: Section[],
  cell: number,
  vertices: number,
): Volume | undefined {
  let best: Volume | undefined;
  let aim = COUNT.aim * vertices;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    let coarseness = 1;
    while (coarseness < COARSENESS.most && expectedVertices(sections, cell, coarseness, vertices) > aim) {
      coarseness *= COARSENESS.step;
    }
    const mesh = fillGraded(surface, tree, sizingOf(sections, cell, coarseness));
    const share = mesh.positions.length / 3 / vertices;
    if (share <= COUNT.most && mesh.positions.length > (best?.positions.length ?? 0)) best = mesh;
    if (share === 0 || (share <= COUNT.most && (share >= COUNT.least || coarseness === 1))) break;
    // Counts scatter with how a part lies in the lattice, so later corrections are damped.
    aim *= (COUNT.aim / share) ** (1 / Math.sqrt(trial + 1));
  }
  return best;
}

/** The pieces beyond the first, and the sections that are more than a cell from the mesh. */
function countBreaks(volume: Volume, sections: Section[], cell: number): number {
  const boundary = new TriangleTree({ positions: volume.positions, triangles: boundaryTriangles(volume) });
  const lost = sections.filter(
    ({ points: [{ center, thickness }] }) => boundary.distanceTo(center) > thickness / 2 + cell,
  );
  return findPieces(volume).volumes.length - 1 + lost.length;
}
