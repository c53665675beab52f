import type { ElasticBody } from '../../fem/body.js';
import { lowestAlong, tangentsOf } from '../../geometry/resting-planes.js';
import { heldPoints, NO_SUPPORT, type HalfSpace, type Support } from '../../geometry/support.js';
import { mean, quantile, range } from '../../numerics/statistics.js';
import { add, distance, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { halfSpaceHolding } from './proposals.js';

const FEWEST_IN_CUT = 10;
/** In radians. */
const MOST_ANGLE = 0.25;

/** The ways in which a support's plane can move: deeper, and tilting about two lines. Each unit is about one element. */
export class PlaneMoves {
  /** In metres. */
  readonly unit: number;
  private readonly plane: HalfSpace;
  /** The middle of the cut that the plane makes, and the angle that lifts the cut's edge by one unit. */
  private readonly pivot: Vec3;
  private readonly angle: number;

  constructor(
    private readonly body: ElasticBody,
    { point, normal }: HalfSpace,
    /** How far the plane must stay above the body's lowest point, in metres. */
    private readonly leastDepth: number,
  ) {
    const { positions } = body.volume;
    this.unit = body.spacingAround(heldPoints({ ...NO_SUPPORT, planes: [{ point, normal }] }, positions));
    const heightOf = (place: Vec3): number => dot(normal, subtract(place, point));
    const vertices = range(body.vertexCount).map((vertex) => pointAt(positions, vertex));
    const reach = Math.max(
      this.unit,
      quantile(
        vertices.map((place) => Math.abs(heightOf(place))),
        FEWEST_IN_CUT / vertices.length,
      ),
    );
    const cut = vertices.filter((place) => Math.abs(heightOf(place)) <= reach);
    const middle = scale(cut.reduce(add), 1 / cut.length);
    this.plane = { point, normal };
    this.pivot = subtract(middle, scale(normal, heightOf(middle)));
    this.angle = Math.min(MOST_ANGLE, this.unit / mean(cut.map((place) => distance(place, middle))));
  }

  /** How far the plane lies above the body's lowest point, in units. */
  get depth(): number {
    const { point, normal } = this.plane;
    return (dot(normal, point) - lowestAlong(normal, this.body.volume.positions)) / this.unit;
  }

  moved([deeper, first, second]: number[]): Support {
    const [u, v] = tangentsOf(this.plane.normal);
    const normal = normalize(add(this.plane.normal, add(scale(u, first * this.angle), scale(v, second * this.angle))));
    const { positions } = this.body.volume;
    const level = dot(normal, this.pivot) + deeper * this.unit;
    return halfSpaceHolding(positions, normal, Math.max(level, lowestAlong(normal, positions) + this.leastDepth));
  }
}
