import { range, sum } from '../../../numerics/statistics.js';
import { add, scale, type Vec3 } from '../../../numerics/vec3.js';
import { PointGrid } from '../../queries/point-grid.js';
import { isInside } from '../../queries/signed-distance.js';
import type { TriangleTree } from '../../queries/triangle-tree.js';
import { centroidOf } from '../../surface/facets.js';
import type { MedialPoint } from './thickness.js';

/** A stretch of a thin part, which is meshed at one size. */
export interface Section {
  points: MedialPoint[];
  /** The mean over its volume, so that a sharp rim counts for little beside the fin that it edges. */
  thickness: number;
  /** Of both its walls. */
  area: number;
  /** False at a tip, beyond which there is nothing to carry. */
  carriesLoad: boolean;
}

/** Lines through a point, on a Fibonacci spiral over a hemisphere: any other is within about 0.3 radians of one. */
const LINE_COUNT = 32;
const LINES: Vec3[] = range(LINE_COUNT).map((i) => {
  const [z, turn] = [(i + 1 / 2) / LINE_COUNT, i * Math.PI * (3 - Math.sqrt(5))];
  return [Math.sqrt(1 - z * z) * Math.cos(turn), Math.sqrt(1 - z * z) * Math.sin(turn), z];
});
/** A line's end may miss the solid by this share of its length, which allows for the gaps between lines and for bends. */
const LINE_MISS = 0.35;

/** Groups medial points that are within `radius` of a first one. */
export function findSections(points: MedialPoint[], tree: TriangleTree, radius: number, tipLength: number): Section[] {
  const seeds = new PointGrid(2 * radius);
  for (const { center } of points) seeds.addIfClear(center, radius);
  const groups: MedialPoint[][] = Array.from({ length: seeds.positions.length / 3 }, () => []);
  for (const point of points) groups[seeds.nearest(...point.center, radius)].push(point);
  return groups.map((group) => {
    const moment = (power: number): number => sum(group.map(({ area, thickness }) => area * thickness ** power));
    return {
      points: group,
      thickness: moment(2) / moment(1) || 0,
      area: moment(0),
      carriesLoad: goesOnBothWays(group, tree, tipLength),
    };
  });
}

/** Whether the solid goes on for about `reach` on two opposite sides of some points. */
function goesOnBothWays(points: MedialPoint[], tree: TriangleTree, reach: number): boolean {
  const middle = centroidOf(points.map(({ center }) => center));
  const isNear = (end: Vec3): boolean => tree.distanceTo(end) < LINE_MISS * reach || isInside(tree, end);
  return LINES.some((line) => [reach, -reach].every((along) => isNear(add(middle, scale(line, along)))));
}
