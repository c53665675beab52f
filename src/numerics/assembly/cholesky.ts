// A panel is `pivots` rows of the upper factor U (A = U^T U), each `width` float64 numbers long.
import { gemm64 } from './gemm';
import { addScaled } from './gemv';

// Rows eliminated one by one between two matrix products.
const PIVOT_BLOCK: i32 = 4;

/** Turns the panel's rows of A into rows of U. Returns false if A is not positive definite. */
export function factorPanel(panel: usize, pivots: i32, width: i32): bool {
  const row = width << 3;
  for (let first = 0; first < pivots; first += PIVOT_BLOCK) {
    const last = min(first + PIVOT_BLOCK, pivots);
    const above = panel + (first << 3);
    gemm64(last - first, width - first, first, -1, above, 8, row, above, row, above + first * row, row);
    for (let k = first; k < last; k++) {
      const diagonal = panel + k * row + (k << 3);
      const pivot = load<f64>(diagonal);
      if (!(pivot > 0)) return false;
      const inverseRoot = 1 / sqrt(pivot);
      for (let at = diagonal, end = panel + (k + 1) * row; at < end; at += 8)
        store<f64>(at, load<f64>(at) * inverseRoot);
      for (let i = k + 1; i < last; i++) {
        const source = diagonal + ((i - k) << 3);
        addScaled<f64>(panel + i * row + (i << 3), -load<f64>(source), source, width - i);
      }
    }
  }
  return true;
}

/**
 * Adds the upper triangle of a child's update, a square of `side`, to its parent's panel and update. `places` gives the
 * parent's column for each of the child's, as int32.
 */
export function extendAdd(
  child: usize,
  side: i32,
  places: usize,
  panel: usize,
  pivots: i32,
  width: i32,
  update: usize,
): void {
  for (let i = 0; i < side; i++, child += side << 3) {
    const row = load<i32>(places + (i << 2));
    const target =
      row < pivots
        ? panel + ((<usize>row * width) << 3)
        : update + ((<usize>(row - pivots) * (width - pivots) - pivots) << 3);
    for (let j = i; j < side; j++) {
      const at = target + (load<i32>(places + (j << 2)) << 3);
      store<f64>(at, load<f64>(at) + load<f64>(child + (j << 3)));
    }
  }
}
