import { length, type Vec3 } from '../../../numerics/vec3.js';

/** A number to so many significant digits, never with an exponent. */
export function rounded(value: number, digits: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: digits });
}

/** One modulus, or the range of several, given in pascals. */
export function kilopascals(...pascals: number[]): string {
  return `${[...new Set(pascals.map((value) => rounded(value / 1000, 3)))].join(' to ')} kPa`;
}

export function newtons(force: Vec3): string {
  return `${rounded(length(force), 2)} N`;
}
