// Each activation replaces `count` float32 values by their images and writes the derivatives to `slopes`.

/** One step of Horner's rule: constant + x tail. */
function horner(constant: f32, x: v128, tail: v128): v128 {
  return f32x4.add(f32x4.splat(constant), f32x4.mul(x, tail));
}

/** e^x for x <= 0, as 2^n e^r with |r| <= ln(2) / 2, where the series to r^6 is exact in float32. */
function decay(x: v128): v128 {
  // Below 2^-126 the exponent's bits would wrap.
  const binary = f32x4.pmax(f32x4.mul(x, f32x4.splat(<f32>Math.LOG2E)), f32x4.splat(-126));
  const n = f32x4.nearest(binary);
  const r = f32x4.mul(f32x4.sub(binary, n), f32x4.splat(<f32>Math.LN2));
  const high = horner(1.0 / 24, r, horner(1.0 / 120, r, f32x4.splat(1.0 / 720)));
  const series = horner(1, r, horner(1, r, horner(0.5, r, horner(1.0 / 6, r, high))));
  return f32x4.mul(series, i32x4.shl(i32x4.add(i32x4.trunc_sat_f32x4_s(n), i32x4.splat(127)), 23));
}

/** ln(1 + x) for 0 <= x <= 1, as 2 atanh(x / (2 + x)). */
function logOnePlus(x: v128): v128 {
  const ratio = f32x4.div(x, f32x4.add(x, f32x4.splat(2)));
  const square = f32x4.mul(ratio, ratio);
  const high = horner(1.0 / 7, square, horner(1.0 / 9, square, f32x4.splat(1.0 / 11)));
  return f32x4.mul(f32x4.add(ratio, ratio), horner(1, square, horner(1.0 / 3, square, horner(0.2, square, high))));
}

function loadUpTo(address: usize, count: i32): v128 {
  if (count >= 4) return v128.load(address);
  let lanes = v128.load32_zero(address);
  if (count > 1) lanes = v128.load32_lane(address + 4, lanes, 1);
  if (count > 2) lanes = v128.load32_lane(address + 8, lanes, 2);
  return lanes;
}

function storeUpTo(address: usize, count: i32, lanes: v128): void {
  if (count >= 4) {
    v128.store(address, lanes);
    return;
  }
  v128.store32_lane(address, lanes, 0);
  if (count > 1) v128.store32_lane(address + 4, lanes, 1);
  if (count > 2) v128.store32_lane(address + 8, lanes, 2);
}

export function elu(values: usize, slopes: usize, count: i32): void {
  const zero = f32x4.splat(0);
  for (; count > 0; count -= 4, values += 16, slopes += 16) {
    const x = inline.always(loadUpTo(values, count));
    const slope = inline.always(decay(f32x4.pmin(x, zero)));
    inline.always(storeUpTo(values, count, f32x4.add(f32x4.pmax(x, zero), f32x4.sub(slope, f32x4.splat(1)))));
    inline.always(storeUpTo(slopes, count, slope));
  }
}

/** softplus(x) = max(x, 0) + ln(1 + e^-|x|), which cannot overflow. */
export function softplus(values: usize, slopes: usize, count: i32): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (; count > 0; count -= 4, values += 16, slopes += 16) {
    const x = inline.always(loadUpTo(values, count));
    const small = inline.always(decay(f32x4.neg(f32x4.abs(x))));
    const numerator = v128.bitselect(small, one, f32x4.lt(x, zero));
    inline.always(storeUpTo(values, count, f32x4.add(f32x4.pmax(x, zero), inline.always(logOnePlus(small)))));
    inline.always(storeUpTo(slopes, count, f32x4.div(numerator, f32x4.add(one, small))));
  }
}

/** With x = n pi + r and |r| <= pi / 2: sin x = (-1)^n sin r and cos x = (-1)^n cos r, each by its series. */
export function sine(values: usize, slopes: usize, count: i32): void {
  for (; count > 0; count -= 4, values += 16, slopes += 16) {
    const x = inline.always(loadUpTo(values, count));
    const n = f32x4.nearest(f32x4.mul(x, f32x4.splat(<f32>(1 / Math.PI))));
    const r = f32x4.sub(x, f32x4.mul(n, f32x4.splat(<f32>Math.PI)));
    const sign = i32x4.shl(i32x4.trunc_sat_f32x4_s(n), 31);
    const s = f32x4.neg(f32x4.mul(r, r));
    const sinHigh = horner(1.0 / 5040, s, horner(1.0 / 362880, s, f32x4.splat(1.0 / 39916800)));
    const cosHigh = horner(1.0 / 720, s, horner(1.0 / 40320, s, f32x4.splat(1.0 / 3628800)));
    const sin = f32x4.mul(r, horner(1, s, horner(1.0 / 6, s, horner(1.0 / 120, s, sinHigh))));
    const cos = horner(1, s, horner(0.5, s, horner(1.0 / 24, s, cosHigh)));
    inline.always(storeUpTo(values, count, v128.xor(sin, sign)));
    inline.always(storeUpTo(slopes, count, v128.xor(cos, sign)));
  }
}

/** The chain rule through an activation: each of `values` is multiplied by its slope. */
export function multiplyEntries(values: usize, slopes: usize, count: i32): void {
  for (; count > 0; count -= 4, values += 16, slopes += 16) {
    const product = f32x4.mul(inline.always(loadUpTo(values, count)), inline.always(loadUpTo(slopes, count)));
    inline.always(storeUpTo(values, count, product));
  }
}

/** One step of Horner's rule in float64. */
function horner64(constant: f64, x: v128, tail: v128): v128 {
  return f64x2.add(f64x2.splat(constant), f64x2.mul(x, tail));
}

/** `sine` in float64, for an even count. The series go up to r^21. */
export function sine64(values: usize, slopes: usize, count: i32): void {
  for (; count > 0; count -= 2, values += 16, slopes += 16) {
    const x = v128.load(values);
    const n = f64x2.nearest(f64x2.mul(x, f64x2.splat(1 / Math.PI)));
    const r = f64x2.sub(x, f64x2.mul(n, f64x2.splat(Math.PI)));
    // Added to 1.5 * 2^52, an integer's parity is the lowest bit.
    const sign = i64x2.shl(f64x2.add(n, f64x2.splat(6755399441055744.0)), 63);
    const s = f64x2.neg(f64x2.mul(r, r));
    let sin = horner64(
      1.0 / 355687428096000,
      s,
      horner64(1.0 / 1.21645100408832e17, s, f64x2.splat(1.0 / 5.109094217170944e19)),
    );
    let cos = horner64(
      1.0 / 20922789888000,
      s,
      horner64(1.0 / 6402373705728000, s, f64x2.splat(1.0 / 2.43290200817664e18)),
    );
    sin = horner64(1.0 / 39916800, s, horner64(1.0 / 6227020800, s, horner64(1.0 / 1307674368000, s, sin)));
    cos = horner64(1.0 / 3628800, s, horner64(1.0 / 479001600, s, horner64(1.0 / 87178291200, s, cos)));
    sin = horner64(1.0 / 120, s, horner64(1.0 / 5040, s, horner64(1.0 / 362880, s, sin)));
    cos = horner64(1.0 / 24, s, horner64(1.0 / 720, s, horner64(1.0 / 40320, s, cos)));
    v128.store(values, v128.xor(f64x2.mul(r, horner64(1, s, horner64(1.0 / 6, s, sin))), sign));
    v128.store(slopes, v128.xor(horner64(1, s, horner64(0.5, s, cos)), sign));
  }
}
