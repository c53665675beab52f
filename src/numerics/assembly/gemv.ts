// Products of a matrix, by rows, with a vector. Four rows go together, so that four sums are in flight.

function addProduct<T>(sum: v128, address: usize, factor: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(v128.load(address), factor));
}

/** Adds alpha times a row's product to y: the sum of `lanes`, and the entries from `from` that did not fill a vector. */
function finish<T extends number>(y: usize, alpha: T, lanes: v128, row: usize, x: usize, from: i32, end: i32): void {
  let sum = <T>(v128.extract_lane<T>(lanes, 0) + v128.extract_lane<T>(lanes, 1));
  if (sizeof<T>() == 4) sum = <T>(sum + <T>(f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3)));
  for (let j = from; j < end; j += sizeof<T>()) sum = <T>(sum + load<T>(row + j) * load<T>(x + j));
  store<T>(y, load<T>(y) + alpha * sum);
}

/** y += alpha A x. The stride is in bytes. */
export function gemv<T extends number>(
  rows: i32,
  columns: i32,
  alpha: T,
  a: usize,
  aRow: i32,
  x: usize,
  y: usize,
): void {
  const size = <i32>sizeof<T>();
  const end = columns * size;
  const whole = end & ~15;
  for (; rows >= 4; rows -= 4, a += 4 * aRow, y += 4 * size) {
    const b = a + aRow,
      c = b + aRow,
      d = c + aRow;
    let first = i32x4.splat(0);
    let second = first,
      third = first,
      fourth = first;
    for (let j = 0; j < whole; j += 16) {
      const factor = v128.load(x + j);
      first = inline.always(addProduct<T>(first, a + j, factor));
      second = inline.always(addProduct<T>(second, b + j, factor));
      third = inline.always(addProduct<T>(third, c + j, factor));
      fourth = inline.always(addProduct<T>(fourth, d + j, factor));
    }
    inline.always(finish<T>(y, alpha, first, a, x, whole, end));
    inline.always(finish<T>(y + size, alpha, second, b, x, whole, end));
    inline.always(finish<T>(y + 2 * size, alpha, third, c, x, whole, end));
    inline.always(finish<T>(y + 3 * size, alpha, fourth, d, x, whole, end));
  }
  for (; rows > 0; rows--, a += aRow, y += size) {
    let sum = i32x4.splat(0);
    for (let j = 0; j < whole; j += 16) sum = inline.always(addProduct<T>(sum, a + j, v128.load(x + j)));
    inline.always(finish<T>(y, alpha, sum, a, x, whole, end));
  }
}

/** y += factor x */
export function addScaled<T extends number>(y: usize, factor: T, x: usize, count: i32): void {
  const factors = v128.splat<T>(factor);
  const end = count * <i32>sizeof<T>();
  let j = 0;
  for (; j + 16 <= end; j += 16) v128.store(y + j, inline.always(addProduct<T>(v128.load(y + j), x + j, factors)));
  for (; j < end; j += sizeof<T>()) store<T>(y + j, load<T>(y + j) + factor * load<T>(x + j));
}

/** y += alpha A^T x */
export function transposedGemv<T extends number>(
  rows: i32,
  columns: i32,
  alpha: T,
  a: usize,
  aRow: i32,
  x: usize,
  y: usize,
): void {
  const size = <i32>sizeof<T>();
  const end = columns * size;
  const whole = end & ~15;
  for (; rows >= 4; rows -= 4, a += 4 * aRow, x += 4 * size) {
    const b = a + aRow,
      c = b + aRow,
      d = c + aRow;
    const first = v128.splat<T>(<T>(alpha * load<T>(x)));
    const second = v128.splat<T>(<T>(alpha * load<T>(x + size)));
    const third = v128.splat<T>(<T>(alpha * load<T>(x + 2 * size)));
    const fourth = v128.splat<T>(<T>(alpha * load<T>(x + 3 * size)));
    for (let j = 0; j < whole; j += 16) {
      let sum = inline.always(addProduct<T>(v128.load(y + j), a + j, first));
      sum = inline.always(addProduct<T>(sum, b + j, second));
      sum = inline.always(addProduct<T>(sum, c + j, third));
      v128.store(y + j, inline.always(addProduct<T>(sum, d + j, fourth)));
    }
    for (let j = whole; j < end; j += size) {
      const near = v128.extract_lane<T>(first, 0) * load<T>(a + j) + v128.extract_lane<T>(second, 0) * load<T>(b + j);
      const far = v128.extract_lane<T>(third, 0) * load<T>(c + j) + v128.extract_lane<T>(fourth, 0) * load<T>(d + j);
      store<T>(y + j, load<T>(y + j) + near + far);
    }
  }
  for (; rows > 0; rows--, a += aRow, x += size) addScaled<T>(y, <T>(alpha * load<T>(x)), a, columns);
}

export function times(rows: i32, columns: i32, alpha: f64, a: usize, aRow: i32, x: usize, y: usize): void {
  gemv<f64>(rows, columns, alpha, a, aRow, x, y);
}

export function transposedTimes(rows: i32, columns: i32, alpha: f64, a: usize, aRow: i32, x: usize, y: usize): void {
  transposedGemv<f64>(rows, columns, alpha, a, aRow, x, y);
}
