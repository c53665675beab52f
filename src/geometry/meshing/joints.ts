import { add, distance, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import type { Surface, Volume } from '../mesh.js';
import { TriangleTree } from '../queries/triangle-tree.js';
import { centroidOf } from '../surface/facets.js';
import { boundaryFaces } from '../volume.js';
import { findHinges, findPieces } from './pieces.js';

/** A point of the surface, with the piece of the volume that is nearest to it and the nearest point of that piece. */
interface Anchor {
  point: Vec3;
  piece: number;
  target: Vec3;
}

/**
 * Places where a volume needs more material to hold together as its surface does: at hinges, and in a row, `step`
 * apart, across each neck that was too narrow for the mesh.
 */
export function findWeakJoints(volume: Volume, surface: Surface, step: number): Vec3[] {
  const pieces = findPieces(volume);
  if (pieces.volumes.length < 2) return [];
  const { triangles, owners } = boundaryFaces(volume);
  const boundary = new TriangleTree({ positions: volume.positions, triangles });
  const anchorAt = (point: Vec3): Anchor => {
    const hit = boundary.closestPoint(point);
    return { point, piece: pieces.labels[owners[hit.triangle]], target: hit.point };
  };
  return [
    ...findHinges(volume, pieces).map(({ vertex }) => pointAt(volume.positions, vertex)),
    ...findBreaks(surface, anchorAt, step).flatMap(([a, b]) => [
      ...pointsBetween(a.point, a.target, step),
      ...pointsBetween(b.point, b.target, step),
    ]),
  ];
}

/** For each two pieces that the surface runs between, the anchors on either side of the shortest crossing. */
function findBreaks({ positions, triangles }: Surface, anchorAt: (point: Vec3) => Anchor, step: number): Anchor[][] {
  const anchors = Array.from({ length: positions.length / 3 }, (_, vertex) => anchorAt(pointAt(positions, vertex)));
  const span = ([a, b]: Anchor[]): number => distance(a.point, a.target) + distance(b.point, b.target);
  const breaks = new Map<string, Anchor[]>();
  triangles.forEach((vertex, corner) => {
    let from = anchors[vertex];
    let to = anchors[triangles[corner % 3 === 2 ? corner - 2 : corner + 1]];
    if (from.piece === to.piece) return;
    while (distance(from.point, to.point) > step) {
      const middle = anchorAt(centroidOf([from.point, to.point]));
      if (middle.piece === from.piece) from = middle;
      else to = middle;
    }
    const key = `${Math.min(from.piece, to.piece)} ${Math.max(from.piece, to.piece)}`;
    const shortest = breaks.get(key);
    if (!shortest || span([from, to]) < span(shortest)) breaks.set(key, [from, to]);
  });
  return [...breaks.values()];
}

function pointsBetween(from: Vec3, to: Vec3, step: number): Vec3[] {
  const steps = Math.max(1, Math.ceil(distance(from, to) / step));
  return Array.from({ length: steps + 1 }, (_, i) => add(from, scale(subtract(to, from), i / steps)));
}
