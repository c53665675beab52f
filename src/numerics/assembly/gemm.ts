// A block of A of this size stays in the first-level cache while the columns of B pass by.
const BLOCK_ROWS: i32 = 32;
const BLOCK_DEPTH: i32 = 64;

function addProduct<T>(sum: v128, left: v128, right: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(left, right));
}

function accumulate<T>(address: usize, factor: v128, first: v128, second: v128): void {
  v128.store(address, addProduct<T>(v128.load(address), factor, first));
  v128.store(address, addProduct<T>(v128.load(address, 16), factor, second), 16);
}

/** Four rows by two vectors of C, summed in registers. Strides are in bytes. */
function tile<T>(
  alpha: T,
  a: usize,
  aRow: i32,
  aStep: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
  depth: i32,
): void {
  const zero = i32x4.splat(0);
  let left0 = zero,
    left1 = zero,
    left2 = zero,
    left3 = zero;
  let right0 = zero,
    right1 = zero,
    right2 = zero,
    right3 = zero;
  const end = b + depth * bRow;
  const aRow2 = 2 * aRow;
  const aRow3 = 3 * aRow;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let entry = v128.load_splat<T>(a);
    left0 = addProduct<T>(left0, entry, left);
    right0 = addProduct<T>(right0, entry, right);
    entry = v128.load_splat<T>(a + aRow);
    left1 = addProduct<T>(left1, entry, left);
    right1 = addProduct<T>(right1, entry, right);
    entry = v128.load_splat<T>(a + aRow2);
    left2 = addProduct<T>(left2, entry, left);
    right2 = addProduct<T>(right2, entry, right);
    entry = v128.load_splat<T>(a + aRow3);
    left3 = addProduct<T>(left3, entry, left);
    right3 = addProduct<T>(right3, entry, right);
    a += aStep;
    b += bRow;
  } while (b != end);
  const factor = v128.splat<T>(alpha);
  inline.always(accumulate<T>(c, factor, left0, right0));
  inline.always(accumulate<T>(c + cRow, factor, left1, right1));
  inline.always(accumulate<T>(c + 2 * cRow, factor, left2, right2));
  inline.always(accumulate<T>(c + 3 * cRow, factor, left3, right3));
}

/** One row by two vectors of C, for the rows that do not fill a tile. */
function strip<T>(alpha: T, a: usize, aStep: i32, b: usize, bRow: i32, c: usize, depth: i32): void {
  let left = i32x4.splat(0);
  let right = left;
  for (let k = 0; k < depth; k++) {
    const entry = v128.load_splat<T>(a + k * aStep);
    left = addProduct<T>(left, entry, v128.load(b + k * bRow));
    right = addProduct<T>(right, entry, v128.load(b + k * bRow, 16));
  }
  accumulate<T>(c, v128.splat<T>(alpha), left, right);
}

/** Four rows of one column of C, for the columns that do not fill a tile. */
function post<T extends number>(
  alpha: T,
  a: usize,
  aRow: i32,
  aStep: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
  depth: i32,
): void {
  let first = <T>0;
  let second = first,
    third = first,
    fourth = first;
  for (; depth > 0; depth--, a += aStep, b += bRow) {
    const factor = load<T>(b);
    first = <T>(first + load<T>(a) * factor);
    second = <T>(second + load<T>(a + aRow) * factor);
    third = <T>(third + load<T>(a + 2 * aRow) * factor);
    fourth = <T>(fourth + load<T>(a + 3 * aRow) * factor);
  }
  store<T>(c, load<T>(c) + alpha * first);
  store<T>(c + cRow, load<T>(c + cRow) + alpha * second);
  store<T>(c + 2 * cRow, load<T>(c + 2 * cRow) + alpha * third);
  store<T>(c + 3 * cRow, load<T>(c + 3 * cRow) + alpha * fourth);
}

/** One entry of C, for what is left of both. */
function single<T extends number>(alpha: T, a: usize, aStep: i32, b: usize, bRow: i32, c: usize, depth: i32): void {
  let sum = <T>0;
  for (let k = 0; k < depth; k++) sum = <T>(sum + load<T>(a + k * aStep) * load<T>(b + k * bRow));
  store<T>(c, load<T>(c) + alpha * sum);
}

/** C += alpha A B, with A[i, k] at a + i aRow + k aStep, and B and C by rows. Strides are in bytes. */
export function gemm<T extends number>(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: T,
  a: usize,
  aRow: i32,
  aStep: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
): void {
  const size = <i32>sizeof<T>();
  const tileColumns = 32 / size;
  for (let k = 0; k < depth; k += BLOCK_DEPTH) {
    const steps = min(BLOCK_DEPTH, depth - k);
    const aBlock = a + k * aStep;
    for (let first = 0; first < rows; first += BLOCK_ROWS) {
      const last = min(first + BLOCK_ROWS, rows);
      let j = 0;
      for (; j + tileColumns <= columns; j += tileColumns) {
        const bStrip = b + k * bRow + j * size;
        const cStrip = c + j * size;
        let i = first;
        for (; i + 4 <= last; i += 4)
          tile<T>(alpha, aBlock + i * aRow, aRow, aStep, bStrip, bRow, cStrip + i * cRow, cRow, steps);
        for (; i < last; i++) strip<T>(alpha, aBlock + i * aRow, aStep, bStrip, bRow, cStrip + i * cRow, steps);
      }
      for (; j < columns; j++) {
        const bColumn = b + k * bRow + j * size;
        const cColumn = c + j * size;
        let i = first;
        for (; i + 4 <= last; i += 4)
          post<T>(alpha, aBlock + i * aRow, aRow, aStep, bColumn, bRow, cColumn + i * cRow, cRow, steps);
        for (; i < last; i++) single<T>(alpha, aBlock + i * aRow, aStep, bColumn, bRow, cColumn + i * cRow, steps);
      }
    }
  }
}

export function gemm32(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f32,
  a: usize,
  aRow: i32,
  aStep: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
): void {
  gemm<f32>(rows, columns, depth, alpha, a, aRow, aStep, b, bRow, c, cRow);
}

export function gemm64(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  aStep: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
): void {
  gemm<f64>(rows, columns, depth, alpha, a, aRow, aStep, b, bRow, c, cRow);
}

/** C += alpha A^T B in float64, on and above the diagonal of a C of `side` x `side`, and within a tile below it. */
export function addUpperProduct(
  side: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  b: usize,
  bRow: i32,
  c: usize,
  cRow: i32,
): void {
  const step = side > 128 ? 16 : 4;
  for (let i = 0; i < side; i += step, a += step << 3, b += step << 3, c += step * (cRow + 8))
    gemm<f64>(min(step, side - i), side - i, depth, alpha, a, 8, aRow, b, bRow, c, cRow);
}
