// Triangular solves with the panels of `cholesky.ts`, for an X of `sides` columns: one, or whole vectors of them.
import { gemm } from './gemm';
import { addScaled, gemv, transposedGemv } from './gemv';

/** Rows that are solved one by one between two products. */
const BLOCK: i32 = 4;

/** Between the rows of X that `unknowns` names, as int32, and those of `work`. */
function exchange<T>(x: usize, unknowns: usize, count: i32, sides: i32, work: usize, isBack: bool): void {
  const row = sides * <i32>sizeof<T>();
  for (let i = 0; i < count; i++, work += row) {
    const place = x + <usize>load<i32>(unknowns + (i << 2)) * row;
    const from = isBack ? work : place;
    const to = isBack ? place : work;
    if (sides == 1) store<T>(to, load<T>(from));
    else for (let j = 0; j < row; j += 16) v128.store(to + j, v128.load(from + j));
  }
}

/** Takes a solved row, times a factor, from another. */
function eliminate<T extends number>(target: usize, factor: T, solved: usize, sides: i32): void {
  if (sides == 1) store<T>(target, load<T>(target) - factor * load<T>(solved));
  else addScaled<T>(target, <T>-factor, solved, sides);
}

function divide<T extends number>(target: usize, pivot: T, sides: i32): void {
  const inverse = <T>1 / pivot;
  for (let j = 0; j < sides; j++, target += sizeof<T>()) store<T>(target, load<T>(target) * inverse);
}

function forward<T extends number>(
  panel: usize,
  pivots: i32,
  width: i32,
  unknowns: usize,
  x: usize,
  sides: i32,
  work: usize,
): void {
  const size = <i32>sizeof<T>();
  const row = width * size;
  const step = sides * size;
  exchange<T>(x, unknowns, width, sides, work, false);
  for (let first = 0; first < pivots; first += BLOCK) {
    const last = min(first + BLOCK, pivots);
    const block = work + first * step;
    if (sides > 1) gemm<T>(last - first, sides, first, <T>-1, panel + first * size, size, row, work, step, block, step);
    for (let k = first; k < last; k++) {
      const entries = panel + <usize>k * row;
      inline.always(divide<T>(work + k * step, load<T>(entries + k * size), sides));
      for (let i = k + 1; i < last; i++)
        inline.always(eliminate<T>(work + i * step, load<T>(entries + i * size), work + k * step, sides));
    }
    // A single column is bound by reading the panel, so it goes along the rows.
    const beyond = panel + <usize>first * row + last * size;
    if (sides == 1) transposedGemv<T>(last - first, width - last, <T>-1, beyond, row, block, work + last * size);
  }
  if (sides > 1)
    gemm<T>(
      width - pivots,
      sides,
      pivots,
      <T>-1,
      panel + pivots * size,
      size,
      row,
      work,
      step,
      work + pivots * step,
      step,
    );
  exchange<T>(x, unknowns, width, sides, work, true);
}

function back<T extends number>(
  panel: usize,
  pivots: i32,
  width: i32,
  unknowns: usize,
  x: usize,
  sides: i32,
  work: usize,
): void {
  const size = <i32>sizeof<T>();
  const row = width * size;
  const step = sides * size;
  exchange<T>(x, unknowns, width, sides, work, false);
  for (let last = pivots; last > 0; last -= BLOCK) {
    const first = max(last - BLOCK, 0);
    const beyond = panel + <usize>first * row + last * size;
    const solved = work + last * step;
    if (sides == 1) gemv<T>(last - first, width - last, <T>-1, beyond, row, solved, work + first * step);
    else gemm<T>(last - first, sides, width - last, <T>-1, beyond, row, size, solved, step, work + first * step, step);
    for (let k = last - 1; k >= first; k--) {
      const entries = panel + <usize>k * row;
      for (let i = k + 1; i < last; i++)
        inline.always(eliminate<T>(work + k * step, load<T>(entries + i * size), work + i * step, sides));
      inline.always(divide<T>(work + k * step, load<T>(entries + k * size), sides));
    }
  }
  exchange<T>(x, unknowns, pivots, sides, work, true);
}

/** The panel's part of solving U^T Y = X in place, in numbers of 4 or 8 bytes. */
export function forwardSubstitute(
  bytes: i32,
  panel: usize,
  pivots: i32,
  width: i32,
  unknowns: usize,
  x: usize,
  sides: i32,
  work: usize,
): void {
  if (bytes == 4) forward<f32>(panel, pivots, width, unknowns, x, sides, work);
  else forward<f64>(panel, pivots, width, unknowns, x, sides, work);
}

/** The panel's part of solving U Y = X in place. */
export function backSubstitute(
  bytes: i32,
  panel: usize,
  pivots: i32,
  width: i32,
  unknowns: usize,
  x: usize,
  sides: i32,
  work: usize,
): void {
  if (bytes == 4) back<f32>(panel, pivots, width, unknowns, x, sides, work);
  else back<f64>(panel, pivots, width, unknowns, x, sides, work);
}

/** Rounds float64 numbers to float32, at another place. */
export function demote(from: usize, to: usize, count: i32): void {
  for (let i = 0; i < count; i++, from += 8, to += 4) store<f32>(to, <f32>load<f64>(from));
}
