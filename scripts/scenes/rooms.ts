import { scale, type Vec3 } from '../../src/numerics/vec3.js';
import type { Room } from './backdrop.js';
import { ease, linear, mixInto } from './color.js';
import { waves } from './waves.js';

const [PALE_BLUE, DEEP_BLUE] = [linear(0xb4dcea), linear(0x5fa6cf)];

/** A photographer's backdrop: a pale blue table that sweeps up into a deeper blue wall. */
export const SWEEP: Room = ({ down }, color) => {
  color.set(PALE_BLUE);
  mixInto(color, DEEP_BLUE, ease(0.8, -0.05, down));
};

/** Colours are sRGB, written 0xRRGGBB. */
export interface Desk {
  wood: number;
  wall: number;
  notebook: number;
  /** The direction of its planks, in radians about y. */
  turn: number;
}

/** In metres, like the numbers below. */
const [TO_WALL, PLANK] = [0.2, 0.085];
const PAPER = linear(0xf2efe6);
const [knots, fibres] = [waves(7, 1), waves(8, 1)];

/** A desk of planks against a wall, with a notebook lying behind the origin. */
export function deskRoom(desk: Desk): Room {
  const [wood, wall, notebook] = [desk.wood, desk.wall, desk.notebook].map(linear);
  const darkWood: Vec3 = [0.5 * wood[0], 0.42 * wood[1], 0.36 * wood[2]];
  const [cosine, sine] = [Math.cos(desk.turn), Math.sin(desk.turn)];
  return ({ onTable }, color) => {
    const [x, , z] = onTable ?? [NaN, 0, NaN];
    const [along, back] = [cosine * x - sine * z, -sine * x - cosine * z];
    if (!(back < TO_WALL)) {
      color.set(scale(wall, 1 - 0.3 * ease(1.3 * TO_WALL, TO_WALL, onTable ? back : Infinity)));
      return;
    }
    const plank = Math.floor(back / PLANK + 0.35);
    const rings = Math.sin(520 * back + 2.2 * knots([9 * along, 30 * back, plank]));
    const joint = ease(0.012, 0.004, back / PLANK + 0.35 - plank);
    color.set(wood);
    mixInto(color, darkWood, 0.25 + 0.13 * rings + 0.08 * fibres([40 * along, 700 * back, plank]));
    mixInto(color, darkWood, joint);
    const intoNotebook = Math.min(along + 0.26, -0.1 - along, back - 0.05, 0.16 - back);
    if (intoNotebook > 0) color.set(intoNotebook < 0.002 ? PAPER : notebook);
  };
}
