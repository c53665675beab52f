import { add, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import { boundsOf } from '../mesh.js';
import { PointGrid } from '../queries/point-grid.js';
import { TriangleTree } from '../queries/triangle-tree.js';
import type { Vec2 } from './delaunay.js';
import type { Loop, SmoothLoop } from './smooth-outline.js';

/** Where the vertices of a dome over a region go, seen from above. */
export interface DomePoints {
  rim: Loop[];
  inner: Vec2[];
}

/**
 * The depths of the rings inside the rim, as shares of the spacing or of a narrow part's half-width. Height grows as
 * the square root of depth, so depths near (k / 3)^2 climb the wall in even steps.
 */
const RING_DEPTHS = [0.12, 0.45, 1];
/** The hexagonal grid starts at this depth, in spacings: most of a step beyond the last ring. */
const GRID_DEPTH = 1.6;
/** A ring's point is left out if another part of the rim is nearer than this share of its depth... */
const MIN_DEPTH_SHARE = 0.8;
/** ...or an earlier point is, by this share: rings crowd where the rim curves inward. */
const MIN_SEPARATION_SHARE = 0.5;

/** The fewest points that still make a small loop look round. */
const MIN_LOOP_POINTS = 8;
/** Rays start this share of the spacing inside the rim, to miss the wall that they start on. */
const RAY_OFFSET = 1e-4;

/** Pixels by rows; those of the region are not zero. */
interface PixelRegion {
  width: number;
  data: Uint8Array;
}

/** Points about `spacing` pixels apart, and closer towards the rim. `loops` are the outline of `region`. */
export function placeDomePoints(region: PixelRegion, loops: SmoothLoop[], spacing: number): DomePoints {
  const rim = loops.map((loop) => sampleLoop(loop, spacing));
  const walls = wallsAlong(rim);
  return { rim, inner: [...ringPoints(rim, walls, spacing), ...gridPoints(region, rim, walls, spacing)] };
}

/** Even steps along a loop, halved wherever a chord would stray from it. */
function sampleLoop({ points, tolerances }: SmoothLoop, spacing: number): Loop {
  const next = (i: number): Vec2 => points[(i + 1) % points.length];
  const at = (place: number): Vec2 => {
    const i = Math.floor(place);
    const [x, y] = points[i % points.length];
    return [x + (place - i) * (next(i)[0] - x), y + (place - i) * (next(i)[1] - y)];
  };
  const sample = (from: number, to: number): Loop => {
    const [x, y] = at(from);
    const dx = at(to)[0] - x;
    const dy = at(to)[1] - y;
    for (let i = Math.floor(from) + 1; i < to; i++) {
      const stray = Math.abs((points[i][0] - x) * dy - (points[i][1] - y) * dx) / Math.hypot(dx, dy);
      if (stray > tolerances[i]) return [...sample(from, (from + to) / 2), ...sample((from + to) / 2, to)];
    }
    return [[x, y]];
  };

  const arcs = [0];
  points.forEach(([x, y], i) => arcs.push(arcs[i] + Math.hypot(next(i)[0] - x, next(i)[1] - y)));
  const perimeter = arcs[points.length];
  const count = Math.max(MIN_LOOP_POINTS, Math.round(perimeter / spacing));
  let segment = 0;
  const places = Array.from({ length: count }, (_, i) => {
    const arc = (i * perimeter) / count;
    while (arcs[segment + 1] <= arc) segment++;
    return segment + (arc - arcs[segment]) / (arcs[segment + 1] - arcs[segment]);
  });
  return places.flatMap((place, i) => sample(place, places[i + 1] ?? points.length));
}

/** An upright triangle on each side of the loops, so that queries in the plane z = 0 measure to the outline. */
function wallsAlong(rim: Loop[]): TriangleTree {
  const positions = rim.flatMap((loop) =>
    loop.flatMap((point, i) => [...point, -1, ...point, 1, ...loop[(i + 1) % loop.length], 0]),
  );
  return new TriangleTree({ positions, triangles: new Uint32Array(positions.length / 3).map((_, i) => i) });
}

function ringPoints(rim: Loop[], walls: TriangleTree, spacing: number): Vec2[] {
  const placed = new PointGrid(spacing);
  const points: Vec2[] = [];
  for (const loop of rim) {
    loop.forEach(([x, y], i) => {
      const [before, after] = [loop[(i + loop.length - 1) % loop.length], loop[(i + 1) % loop.length]];
      const inward = normalize(
        add(normalize([before[1] - y, x - before[0], 0]), normalize([y - after[1], after[0] - x, 0])),
      );
      const at = (depth: number): Vec3 => add([x, y, 0], scale(inward, depth));
      const width = walls.raycast(at(RAY_OFFSET * spacing), inward)?.distance;
      if (!width) return;
      for (const share of RING_DEPTHS) {
        const depth = share * Math.min(spacing, width / 2);
        const point = at(depth);
        if (walls.closestPoint(point).distance < MIN_DEPTH_SHARE * depth) continue;
        if (placed.addIfClear(point, MIN_SEPARATION_SHARE * depth)) points.push([point[0], point[1]]);
      }
    });
  }
  return points;
}

function gridPoints({ width, data }: PixelRegion, rim: Loop[], walls: TriangleTree, spacing: number): Vec2[] {
  const { min, max } = boundsOf(rim.flat().flatMap((point) => [...point, 0]));
  const rowStep = (spacing * Math.sqrt(3)) / 2;
  const points: Vec2[] = [];
  for (let row = 0, y = Math.max(min[1], 0); y < max[1]; row++, y += rowStep) {
    for (let x = Math.max(min[0], 0) + ((row % 2) * spacing) / 2; x < Math.min(max[0], width); x += spacing) {
      const isSet = data[Math.floor(y) * width + Math.floor(x)] > 0;
      if (isSet && walls.closestPoint([x, y, 0]).distance > GRID_DEPTH * spacing) points.push([x, y]);
    }
  }
  return points;
}
