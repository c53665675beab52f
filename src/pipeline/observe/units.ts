import type { Warn } from '../../errors.js';

/** In metres. A toy in millimetres, and mostly one in centimetres, comes out larger. */
const LARGEST_LIKELY_DIAGONAL = 8;

/** Any unit gives the same replay, but stiffness, weight and the scenes are in SI units. */
export function warnOfUnits(diagonal: number, source: string, warn: Warn): void {
  if (diagonal <= LARGEST_LIKELY_DIAGONAL) return;
  warn(
    `By ${source}, the object is ${Number(diagonal.toPrecision(3))} metres across, and it will be simulated at that size. ` +
      'If that is meant as millimetres or centimetres, give it in metres.',
  );
}
