// A panel is `pivots` rows of the upper factor U (A = U^T U), each `width` float64 numbers long.
import { gemm64 } from './gemm';
import { addScaled, times, transposedTimes } from './gemv';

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
        addScaled(panel + i * row + (i << 3), -load<f64>(source), source, width - i);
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

/** Between the rows of X that `unknowns` names and those of `work`. Rows have one number, or an even count. */
function exchange(x: usize, unknowns: usize, count: i32, sides: i32, work: usize, isBack: bool): void {
  const row = sides << 3;
  for (let i = 0; i < count; i++, work += row) {
    const place = x + <usize>load<i32>(unknowns + (i << 2)) * row;
    const from = isBack ? work : place;
    const to = isBack ? place : work;
    if (sides == 1) store<f64>(to, load<f64>(from));
    else for (let j = 0; j < row; j += 16) v128.store(to + j, v128.load(from + j));
  }
}

/** Takes a solved row, times a factor, from another. */
function eliminate(target: usize, factor: f64, solved: usize, sides: i32): void {
  if (sides == 1) store<f64>(target, load<f64>(target) - factor * load<f64>(solved));
  else addScaled(target, -factor, solved, sides);
}

function divide(target: usize, pivot: f64, sides: i32): void {
  const inverse = 1 / pivot;
  for (const end = target + (sides << 3); target < end; target += 8) store<f64>(target, load<f64>(target) * inverse);
}

/** The panel's part of solving U^T Y = X in place, where X has `sides` columns. `unknowns` gives each pivot's row there. */
export function forwardSubstitute(
  panel: usize,
  pivots: i32,
  width: i32,
  unknowns: usize,
  x: usize,
  sides: i32,
  work: usize,
): void {
  const row = width << 3;
  const step = sides << 3;
  exchange(x, unknowns, width, sides, work, false);
  for (let first = 0; first < pivots; first += PIVOT_BLOCK) {
    const last = min(first + PIVOT_BLOCK, pivots);
    const block = work + first * step;
    if (sides > 1) gemm64(last - first, sides, first, -1, panel + (first << 3), 8, row, work, step, block, step);
    for (let k = first; k < last; k++) {
      const entries = panel + <usize>k * row;
      inline.always(divide(work + k * step, load<f64>(entries + (k << 3)), sides));
      for (let i = k + 1; i < last; i++)
        inline.always(eliminate(work + i * step, load<f64>(entries + (i << 3)), work + k * step, sides));
    }
    // A single column is bound by reading the panel, so it goes along the rows.
    if (sides == 1)
      transposedTimes(
        last - first,
        width - last,
        -1,
        panel + <usize>first * row + (last << 3),
        row,
        block,
        work + (last << 3),
      );
  }
  if (sides > 1)
    gemm64(width - pivots, sides, pivots, -1, panel + (pivots << 3), 8, row, work, step, work + pivots * step, step);
  exchange(x, unknowns, width, sides, work, true);
}

/** The panel's part of solving U Y = X in place. */
export function backSubstitute(
  panel: usize,
  pivots: i32,
  width: i32,
  unknowns: usize,
  x: usize,
  sides: i32,
  work: usize,
): void {
  const row = width << 3;
  const step = sides << 3;
  exchange(x, unknowns, width, sides, work, false);
  for (let last = pivots; last > 0; last -= PIVOT_BLOCK) {
    const first = max(last - PIVOT_BLOCK, 0);
    const beyond = panel + <usize>first * row + (last << 3);
    const solved = work + last * step;
    if (sides == 1) times(last - first, width - last, -1, beyond, row, solved, work + first * step);
    else gemm64(last - first, sides, width - last, -1, beyond, row, 8, solved, step, work + first * step, step);
    for (let k = last - 1; k >= first; k--) {
      const entries = panel + <usize>k * row;
      for (let i = k + 1; i < last; i++)
        inline.always(eliminate(work + k * step, load<f64>(entries + (i << 3)), work + i * step, sides));
      inline.always(divide(work + k * step, load<f64>(entries + (k << 3)), sides));
    }
  }
  exchange(x, unknowns, pivots, sides, work, true);
}
