// Passes over linear elements, in float64. Each has four int32 corners, and twelve numbers of `shapes`: the gradient g_a of
// each corner's shape function. A table has a 3 x 3 matrix for each element, by rows.
import { entry } from './entry';

/** Below this volume ratio an element has no meaningful spin. */
const CRUSHED: f64 = 0.1;
/** Below this squared angle, five terms of each series are right to 1e-10. */
const SMALL_TURN: f64 = 0.25;

function vectorOf(vectors: usize, corners: usize, corner: i32): usize {
  return vectors + 24 * load<i32>(corners + (corner << 2));
}

/** Writes F - I = sum_a u_a g_a^T. */
export function displacementGradients(count: i32, corners: usize, shapes: usize, u: usize, table: usize): void {
  for (; count > 0; count--, corners += 16, shapes += 96) {
    // prettier-ignore
    const a = vectorOf(u, corners, 0), b = vectorOf(u, corners, 1), c = vectorOf(u, corners, 2), d = vectorOf(u, corners, 3);
    for (let i = 0; i < 3; i++, table += 24) {
      // prettier-ignore
      const ab = entry(b, i) - entry(a, i), ac = entry(c, i) - entry(a, i), ad = entry(d, i) - entry(a, i);
      let pair = f64x2.mul(f64x2.splat(ab), v128.load(shapes, 24));
      pair = f64x2.add(pair, f64x2.mul(f64x2.splat(ac), v128.load(shapes, 48)));
      v128.store(table, f64x2.add(pair, f64x2.mul(f64x2.splat(ad), v128.load(shapes, 72))));
      store<f64>(table, ab * entry(shapes, 5) + ac * entry(shapes, 8) + ad * entry(shapes, 11), 16);
    }
  }
}

/** Corner a gains its element's matrix times g_a. */
export function addCornerForces(count: i32, corners: usize, shapes: usize, table: usize, forces: usize): void {
  for (; count > 0; count--, corners += 16, table += 72) {
    const first = f64x2(entry(table, 0), entry(table, 3));
    const second = f64x2(entry(table, 1), entry(table, 4));
    const third = f64x2(entry(table, 2), entry(table, 5));
    for (let corner = 0; corner < 4; corner++, shapes += 24) {
      const to = vectorOf(forces, corners, corner);
      // prettier-ignore
      const x = entry(shapes, 0), y = entry(shapes, 1), z = entry(shapes, 2);
      const pair = f64x2.add(f64x2.mul(first, f64x2.splat(x)), f64x2.mul(second, f64x2.splat(y)));
      v128.store(to, f64x2.add(v128.load(to), f64x2.add(pair, f64x2.mul(third, f64x2.splat(z)))));
      store<f64>(to, entry(to, 2) + (entry(table, 6) * x + entry(table, 7) * y + entry(table, 8) * z), 16);
    }
  }
}

/** Each corner's ten numbers gain its element's matrix, and then a 1. */
export function sumAtCorners(count: i32, corners: usize, table: usize, sums: usize): void {
  for (let corner = 0; corner < 4 * count; corner++) {
    const from = table + 72 * (corner >> 2);
    const to = sums + 80 * load<i32>(corners + (corner << 2));
    for (let at = 0; at < 64; at += 16) v128.store(to + at, f64x2.add(v128.load(to + at), v128.load(from + at)));
    v128.store(to, f64x2.add(v128.load(to, 64), f64x2(entry(from, 8), 1)), 64);
  }
}

/** Replaces each element's change of F, D, by its volume times what turning round the arc adds to F + D. `start` has F - I. */
export function missingTurns(count: i32, table: usize, start: usize, volumes: usize): void {
  for (; count > 0; count--, table += 72, start += 72, volumes += 8) {
    // prettier-ignore
    const a = entry(start, 0) + 1, b = entry(start, 1), c = entry(start, 2),
      d = entry(start, 3), e = entry(start, 4) + 1, f = entry(start, 5),
      g = entry(start, 6), h = entry(start, 7), i = entry(start, 8) + 1;
    // prettier-ignore
    const A = e * i - f * h, B = f * g - d * i, C = d * h - e * g,
      D = h * c - i * b, E = i * a - g * c, F = g * b - h * a,
      G = b * f - c * e, H = c * d - a * f, I = a * e - b * d;
    const volume = a * A + b * B + c * C;
    // The spin w is the axis of the skew part of D F^-1, which is half the sum over columns of cof F x D / J.
    const half = volume < CRUSHED ? 0 : 0.5 / volume;
    const x = half * (withRow(table, 2, D, E, F) - withRow(table, 1, G, H, I));
    const y = half * (withRow(table, 0, G, H, I) - withRow(table, 2, A, B, C));
    const z = half * (withRow(table, 1, A, B, C) - withRow(table, 0, D, E, F));
    // sin(t) / t and (1 - cos(t)) / t^2: by their series at a small enough part of the angle, which is then doubled.
    let square = x * x + y * y + z * z;
    let doublings = 0;
    for (; square > SMALL_TURN && doublings < 32; doublings++) square /= 4;
    let sine = 1 - square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040 - square * (1.0 / 362880))));
    let versine = 0.5 - square * (1.0 / 24 - square * (1.0 / 720 - square * (1.0 / 40320 - square * (1.0 / 3628800))));
    for (; doublings > 0; doublings--, square *= 4) {
      const cosine = 1 - square * versine;
      versine = (sine * sine) / 2;
      sine *= cosine;
    }
    const weight = load<f64>(volumes);
    inline.always(turnColumn(table, a, d, g, x, y, z, sine, versine, weight));
    inline.always(turnColumn(table + 8, b, e, h, x, y, z, sine, versine, weight));
    inline.always(turnColumn(table + 16, c, f, i, x, y, z, sine, versine, weight));
  }
}

function withRow(matrix: usize, row: i32, x: f64, y: f64, z: f64): f64 {
  return x * entry(matrix, 3 * row) + y * entry(matrix, 3 * row + 1) + z * entry(matrix, 3 * row + 2);
}

/** A column c of F + D without its spin is turned by Rodrigues' formula, c + sine w x c + versine w x (w x c). */
// prettier-ignore
function turnColumn(column: usize, fx: f64, fy: f64, fz: f64, x: f64, y: f64, z: f64, sine: f64, versine: f64, weight: f64): void {
  const wx = y * fz - z * fy, wy = z * fx - x * fz, wz = x * fy - y * fx;
  const cx = fx + entry(column, 0) - wx, cy = fy + entry(column, 3) - wy, cz = fz + entry(column, 6) - wz;
  const sx = y * cz - z * cy, sy = z * cx - x * cz, sz = x * cy - y * cx;
  store<f64>(column, weight * (sine * sx + versine * (y * sz - z * sy) - wx));
  store<f64>(column, weight * (sine * sy + versine * (z * sx - x * sz) - wy), 24);
  store<f64>(column, weight * (sine * sz + versine * (x * sy - y * sx) - wz), 48);
}
