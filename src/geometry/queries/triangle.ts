/**
 * Queries on one triangle, stored at `corners[at]` as nine numbers: a, then the edges u = b - a and v = c - a.
 * Those that find a point a + s u + t v write s and t to `found`.
 */
import type { Vec3 } from '../../numerics/vec3.js';

export const TRIANGLE_STRIDE = 9;

/** Triangles are widened by this share, so that rounding lets no ray slip between two neighbours. */
const EDGE_OVERLAP = 1e-10;

/** A ray counts as parallel to a triangle when a determinant is this small beside the terms that it sums. */
const PARALLEL_TOLERANCE = 1e-12;

/** The squared distance from p to the triangle, which may be degenerate. */
export function nearestOnTriangle(corners: Float64Array, at: number, p: Float64Array, found: Float64Array): number {
  const px = p[0] - corners[at];
  const py = p[1] - corners[at + 1];
  const pz = p[2] - corners[at + 2];
  const ux = corners[at + 3];
  const uy = corners[at + 4];
  const uz = corners[at + 5];
  const vx = corners[at + 6];
  const vy = corners[at + 7];
  const vz = corners[at + 8];
  const uu = ux * ux + uy * uy + uz * uz;
  const uv = ux * vx + uy * vy + uz * vz;
  const vv = vx * vx + vy * vy + vz * vz;
  const pu = px * ux + py * uy + pz * uz;
  const pv = px * vx + py * vy + pz * vz;
  const determinant = uu * vv - uv * uv;
  let s = (vv * pu - uv * pv) / determinant;
  let t = (uu * pv - uv * pu) / determinant;
  if (!(s >= 0 && t >= 0 && s + t <= 1 && determinant > PARALLEL_TOLERANCE * uu * vv)) {
    // The nearest point of each edge, and its squared distance less |p - a|^2.
    const onAB = clampToUnit(pu / uu);
    const onAC = clampToUnit(pv / vv);
    const onBC = clampToUnit((pv - pu + uu - uv) / (uu - 2 * uv + vv));
    const toAB = onAB * (onAB * uu - 2 * pu);
    const toAC = onAC * (onAC * vv - 2 * pv);
    const toBC = (1 - onBC) * ((1 - onBC) * uu + 2 * onBC * uv - 2 * pu) + onBC * (onBC * vv - 2 * pv);
    const least = Math.min(toAB, toAC, toBC);
    s = least === toAB ? onAB : least === toAC ? 0 : 1 - onBC;
    t = least === toAB ? 0 : least === toAC ? onAC : onBC;
  }
  found[0] = s;
  found[1] = t;
  const x = px - s * ux - t * vx;
  const y = py - s * uy - t * vy;
  const z = pz - s * uz - t * vz;
  return x * x + y * y + z * z;
}

/** Also takes the 0 / 0 of an edge with no length to 0. */
function clampToUnit(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

/** How far along the ray it meets the triangle, from either side, or Infinity. By Cramer's rule. */
export function intersectTriangle(
  corners: Float64Array,
  at: number,
  origin: Float64Array,
  direction: Float64Array,
  found: Float64Array,
): number {
  let determinant = 0;
  let magnitude = 0;
  let s = 0;
  let t = 0;
  let along = 0;
  for (let i = 0; i < 3; i++) {
    const j = i === 2 ? 0 : i + 1;
    const k = 3 - i - j;
    const directionCrossV = direction[j] * corners[at + 6 + k] - direction[k] * corners[at + 6 + j];
    const offsetCrossU =
      (origin[j] - corners[at + j]) * corners[at + 3 + k] - (origin[k] - corners[at + k]) * corners[at + 3 + j];
    determinant += corners[at + 3 + i] * directionCrossV;
    magnitude += Math.abs(corners[at + 3 + i] * directionCrossV);
    s += (origin[i] - corners[at + i]) * directionCrossV;
    t += direction[i] * offsetCrossU;
    along += corners[at + 6 + i] * offsetCrossU;
  }
  if (Math.abs(determinant) <= PARALLEL_TOLERANCE * magnitude) return Infinity;
  s /= determinant;
  t /= determinant;
  along /= determinant;
  found[0] = s;
  found[1] = t;
  return s >= -EDGE_OVERLAP && t >= -EDGE_OVERLAP && s + t <= 1 + EDGE_OVERLAP && along >= 0 ? along : Infinity;
}

/** The solid angle that the triangle fills, seen from p: positive from behind (Van Oosterom and Strackee 1983). */
export function solidAngle(corners: Float64Array, at: number, p: Vec3): number {
  const ax = corners[at] - p[0];
  const ay = corners[at + 1] - p[1];
  const az = corners[at + 2] - p[2];
  const bx = ax + corners[at + 3];
  const by = ay + corners[at + 4];
  const bz = az + corners[at + 5];
  const cx = ax + corners[at + 6];
  const cy = ay + corners[at + 7];
  const cz = az + corners[at + 8];
  const a = Math.sqrt(ax * ax + ay * ay + az * az);
  const b = Math.sqrt(bx * bx + by * by + bz * bz);
  const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const determinant = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const ab = ax * bx + ay * by + az * bz;
  const bc = bx * cx + by * cy + bz * cz;
  const ca = cx * ax + cy * ay + cz * az;
  return 2 * Math.atan2(determinant, a * b * c + ab * c + bc * a + ca * b);
}
