// Products of a float64 matrix, by rows, with a vector. Four rows go together, so that four sums are in flight.

function addProduct(sum: v128, address: usize, factor: v128): v128 {
  return f64x2.add(sum, f64x2.mul(v128.load(address), factor));
}

/** Adds alpha times a row's sum to y: its pairs' sum, and the last entry's product if that had no partner. */
function finish(y: usize, alpha: f64, pairs: v128, last: usize, factor: f64, isOdd: bool): void {
  const sum = f64x2.extract_lane(pairs, 0) + f64x2.extract_lane(pairs, 1) + (isOdd ? load<f64>(last) * factor : 0);
  store<f64>(y, load<f64>(y) + alpha * sum);
}

/** y += alpha A x. The stride is in bytes. */
export function times(rows: i32, columns: i32, alpha: f64, a: usize, aRow: i32, x: usize, y: usize): void {
  const paired = (columns >> 1) << 4;
  const isOdd = (columns & 1) == 1;
  const last = isOdd ? load<f64>(x + paired) : 0;
  for (; rows >= 4; rows -= 4, a += 4 * aRow, y += 32) {
    const b = a + aRow,
      c = b + aRow,
      d = c + aRow;
    let first = f64x2.splat(0);
    let second = first,
      third = first,
      fourth = first;
    for (let j = 0; j < paired; j += 16) {
      const factor = v128.load(x + j);
      first = inline.always(addProduct(first, a + j, factor));
      second = inline.always(addProduct(second, b + j, factor));
      third = inline.always(addProduct(third, c + j, factor));
      fourth = inline.always(addProduct(fourth, d + j, factor));
    }
    inline.always(finish(y, alpha, first, a + paired, last, isOdd));
    inline.always(finish(y + 8, alpha, second, b + paired, last, isOdd));
    inline.always(finish(y + 16, alpha, third, c + paired, last, isOdd));
    inline.always(finish(y + 24, alpha, fourth, d + paired, last, isOdd));
  }
  for (; rows > 0; rows--, a += aRow, y += 8) {
    let sum = f64x2.splat(0);
    for (let j = 0; j < paired; j += 16) sum = inline.always(addProduct(sum, a + j, v128.load(x + j)));
    inline.always(finish(y, alpha, sum, a + paired, last, isOdd));
  }
}

/** y += factor x */
export function addScaled(y: usize, factor: f64, x: usize, count: i32): void {
  const factors = f64x2.splat(factor);
  const paired = (count >> 1) << 4;
  for (let j = 0; j < paired; j += 16) v128.store(y + j, inline.always(addProduct(v128.load(y + j), x + j, factors)));
  if (count & 1) store<f64>(y + paired, load<f64>(y + paired) + factor * load<f64>(x + paired));
}

/** y += alpha A^T x */
export function transposedTimes(rows: i32, columns: i32, alpha: f64, a: usize, aRow: i32, x: usize, y: usize): void {
  const paired = (columns >> 1) << 4;
  for (; rows >= 4; rows -= 4, a += 4 * aRow, x += 32) {
    const b = a + aRow,
      c = b + aRow,
      d = c + aRow;
    const first = f64x2.splat(alpha * load<f64>(x));
    const second = f64x2.splat(alpha * load<f64>(x, 8));
    const third = f64x2.splat(alpha * load<f64>(x, 16));
    const fourth = f64x2.splat(alpha * load<f64>(x, 24));
    for (let j = 0; j < paired; j += 16) {
      let sum = inline.always(addProduct(v128.load(y + j), a + j, first));
      sum = inline.always(addProduct(sum, b + j, second));
      sum = inline.always(addProduct(sum, c + j, third));
      v128.store(y + j, inline.always(addProduct(sum, d + j, fourth)));
    }
    if (columns & 1) {
      let sum = load<f64>(x) * load<f64>(a + paired) + load<f64>(x, 8) * load<f64>(b + paired);
      sum += load<f64>(x, 16) * load<f64>(c + paired) + load<f64>(x, 24) * load<f64>(d + paired);
      store<f64>(y + paired, load<f64>(y + paired) + alpha * sum);
    }
  }
  for (; rows > 0; rows--, a += aRow, x += 8) addScaled(y, alpha * load<f64>(x), a, columns);
}
