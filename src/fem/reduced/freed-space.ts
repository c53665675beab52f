import { boundsOf, centerOf, diagonalOf, type Volume } from '../../geometry/mesh.js';
import { selectPoints } from '../../geometry/sampling.js';
import { heldPoints, NO_SUPPORT, signedDistanceToSupport, type Support } from '../../geometry/support.js';
import { joinColumns, zeros, type Matrix } from '../../numerics/matrix.js';
import { clamp, range } from '../../numerics/statistics.js';
import { pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { addToCorner, type ReducedSpace } from './space.js';

/** The monomials up to degree 2, each as two factors from (x, y, z, 1). */
const MONOMIALS = range(4).flatMap((a) => range(a + 1).map((b) => [a, b]));
const FIELDS = 3 * MONOMIALS.length;
/** In radii: how far beyond the support the fields reach. Wider ones fit a half-held bar less well. */
const FALLOFF = 0.2;
/** Of one field at a code of 1. The cubature is fitted to codes of about that size in all the fields at once. */
const UNIT_STRAIN = 0.03;

/** Whether a hold lets go of some part of the mesh that the support holds. */
export function frees(hold: Support, support: Support, { positions, tetrahedra }: Volume): boolean {
  const [held, supported] = [heldPoints(hold, positions), heldPoints(support, positions)];
  return tetrahedra.some((vertex) => supported[vertex] && !held[vertex]);
}

/**
 * A space that can deform on its support, where W is zero. It gains linear coordinates, after its own, for the fields
 * g(x) m(x) e: m is a monomial, e an axis, and g falls smoothly from 1 on the support to 0.
 *
 * @param positions the body's vertices, of which the support holds some
 */
export function freedSpaceOf(space: ReducedSpace, positions: Float64Array): ReducedSpace {
  const { latentSize, basisSize, center, radius, support } = space;
  const weightsAt = shapeFunctions(support, positions, FALLOFF * radius);
  const own = (q: Float64Array): Float64Array => q.subarray(0, latentSize);
  const fieldsAt = (points: Float64Array, parts: number[]): Matrix => {
    const fields = zeros(parts.length * points.length, FIELDS);
    for (let point = 0; point < points.length / 3; point++) {
      const weights = weightsAt(pointAt(points, point));
      for (let axis = 0, row = 3 * parts.length * point; axis < 3; axis++) {
        for (const part of parts) {
          for (let m = 0; m < MONOMIALS.length; m++) fields.data[row * FIELDS + 3 * m + axis] = weights[4 * m + part];
          row++;
        }
      }
    }
    return fields;
  };
  return {
    latentSize: latentSize + FIELDS,
    basisSize: basisSize + FIELDS,
    center,
    radius,
    support: NO_SUPPORT,
    basisAt: (points) => joinColumns(space.basisAt(points), fieldsAt(points, [3])),
    basisGradientAt: (points) => joinColumns(space.basisGradientAt(points), fieldsAt(points, [0, 1, 2])),
    decode: (q) => joined(space.decode(own(q)), q.subarray(latentSize)),
    slope: (q, weights) => joined(space.slope(own(q), weights.subarray(0, basisSize)), weights.subarray(basisSize)),
    jacobian(q: Float64Array): Matrix {
      const jacobian = zeros(latentSize + FIELDS, basisSize + FIELDS);
      addToCorner(jacobian, 1, space.jacobian(own(q)));
      for (let i = 0; i < FIELDS; i++) jacobian.data[(latentSize + i) * jacobian.columns + basisSize + i] = 1;
      return jacobian;
    },
    curvature(q: Float64Array, weights: Float64Array): Matrix {
      const curvature = zeros(latentSize + FIELDS, latentSize + FIELDS);
      addToCorner(curvature, 1, space.curvature(own(q), weights.subarray(0, basisSize)));
      return curvature;
    },
  };
}

/** For each monomial, the three derivatives of g m and then its value. The result is overwritten by the next call. */
function shapeFunctions(support: Support, positions: Float64Array, falloff: number): (point: Vec3) => Float64Array {
  const supported = heldPoints(support, positions);
  const bounds = boundsOf(
    selectPoints(
      positions,
      range(supported.length).filter((vertex) => supported[vertex]),
    ),
  );
  const middle = centerOf(bounds);
  const reach = diagonalOf(bounds) / 2 + falloff / 2;
  const weights = new Float64Array(4 * MONOMIALS.length);
  return (point) => {
    const { distance, gradient } = signedDistanceToSupport(support, point);
    const t = clamp(distance / falloff, 0, 1);
    const g = 1 - t * t * (3 - 2 * t);
    const slope = (-6 * t * (1 - t)) / falloff;
    const factors = [...scale(subtract(point, middle), 1 / reach), 1];
    MONOMIALS.forEach(([a, b], m) => {
      const value = reach * factors[a] * factors[b];
      for (let axis = 0; axis < 3; axis++) {
        const derivative = (a === axis ? factors[b] : 0) + (b === axis ? factors[a] : 0);
        weights[4 * m + axis] = UNIT_STRAIN * (g * derivative + slope * gradient[axis] * value);
      }
      weights[4 * m + 3] = UNIT_STRAIN * g * value;
    });
    return weights;
  };
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
