import { add, scale, subtract, type Vec3 } from '../numerics/vec3.js';
import type { Force, Path } from './scene.js';

/** A path that begins later than `from` sets out from rest then. It stays at its end. */
export function offsetAt(path: Path, time: number, from: number = 0): Vec3 {
  return valueAt(path, 'offset', time, { time: from, offset: [0, 0, 0] });
}

export function newtonsAt(force: Force, time: number): Vec3 {
  if ('newtons' in force) return force.newtons;
  const [first] = force.path;
  return valueAt(force.path, 'newtons', Math.max(time, first.time), first);
}

/** Linear between the knots, and from `outset` to the first of them. */
function valueAt<Key extends string, Knot extends { time: number } & Record<Key, Vec3>>(
  knots: Knot[],
  key: Key,
  time: number,
  outset: Knot,
): Vec3 {
  let previous = outset;
  for (const next of knots) {
    if (time < next.time) {
      const share = (time - previous.time) / (next.time - previous.time);
      return add(previous[key], scale(subtract(next[key], previous[key]), share));
    }
    previous = next;
  }
  return previous[key];
}
