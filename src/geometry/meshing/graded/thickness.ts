import { range, sum } from '../../../numerics/statistics.js';
import { add, length, normalize, scale, type Vec3 } from '../../../numerics/vec3.js';
import type { Surface } from '../../mesh.js';
import { PointGrid } from '../../queries/point-grid.js';
import type { TriangleTree } from '../../queries/triangle-tree.js';
import { areaVector, cornersOf } from '../../surface/facets.js';
import { depthBelow, forEachSample } from '../thin-parts.js';

/** A point midway between two opposite walls. */
export interface MedialPoint {
  center: Vec3;
  thickness: number;
  /** Of the surface that it stands for. */
  area: number;
  /** How far apart such points are here. */
  step: number;
}

/** Probes are at most this share of the thickness apart, so that balls around them overlap. */
const PROBE_STEP = 1 / 2;
/** Each level halves the step, so the last resolves a 32nd of the greatest thickness. */
const LEVELS = 5;

/**
 * Samples the solid wherever it is thinner than `thickest`. Thinner parts are sampled more densely, as long as their
 * area is less than `most` squares of the step.
 */
export function probeThickness(surface: Surface, tree: TriangleTree, thickest: number, most: number): MedialPoint[] {
  const points: MedialPoint[] = [];
  const areaOf = (corners: Vec3[]): number => length(areaVector(corners));
  let pieces: Vec3[][] = range(surface.triangles.length / 3).map((triangle) => cornersOf(surface, triangle));
  for (let level = 1; level <= LEVELS; level++) {
    const step = (PROBE_STEP * thickest) / 2 ** level;
    const grid = new PointGrid(step);
    const probes: { center: Vec3; thickness: number; pieces: Vec3[][] }[] = [];
    for (const corners of pieces.filter((piece) => areaOf(piece) > 0)) {
      const inward = scale(normalize(areaVector(corners)), -1);
      forEachSample(corners, step, (point, piece) => {
        // Crowding is judged a little way in, which tells apart the sides of a stem that is thinner than the step.
        const within = add(point, scale(inward, step));
        const nearest = grid.nearest(...within, step / 2);
        if (nearest >= 0) return void probes[nearest].pieces.push(piece);
        grid.add(within);
        const thickness = depthBelow(surface, tree, point, inward, thickest);
        probes.push({ center: add(point, scale(inward, thickness / 2)), thickness, pieces: [piece] });
      });
    }
    const isSparse = ({ thickness }: { thickness: number }): boolean => PROBE_STEP * thickness < step;
    pieces = probes.filter(isSparse).flatMap((probe) => probe.pieces);
    const isLast = level === LEVELS || sum(pieces.map(areaOf)) > most * (step / 2) ** 2;
    for (const { center, thickness, pieces } of probes.filter((probe) => isLast || !isSparse(probe))) {
      if (thickness < thickest) points.push({ center, thickness, step, area: sum(pieces.map(areaOf)) });
    }
    if (isLast) break;
  }
  return points;
}
