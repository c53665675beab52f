import type { Vec3 } from '../../src/numerics/vec3.js';

/** Linear light from an sRGB colour written 0xRRGGBB. A gamma of 2 is close enough to light a picture by. */
export function linear(hex: number): Vec3 {
  const channel = (shift: number): number => (((hex >> shift) & 255) / 255) ** 2;
  return [channel(16), channel(8), channel(0)];
}

/** One channel of linear light as sRGB, from 0 to 1. */
export function encode(light: number): number {
  return Math.sqrt(Math.min(1, Math.max(0, light)));
}

/** Moves `color` toward `over` by a share from 0 to 1. */
export function mixInto(color: Float64Array, over: Vec3, share: number): void {
  for (let i = 0; i < 3; i++) color[i] += share * (over[i] - color[i]);
}

/** 0 at `from` and 1 at `to`, which may be the smaller, with no slope at either. */
export function ease(from: number, to: number, value: number): number {
  const share = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return share * share * (3 - 2 * share);
}
