import { scale, type Vec3 } from '../../src/numerics/vec3.js';
import type { Take } from '../scenes/film.js';
import { deskRoom, SWEEP } from '../scenes/rooms.js';
import { fingerStory, type Push } from '../scenes/story.js';
import { EYE, paintDuck, paintParts, printedPaint } from './paint.js';
import { DUCK_BOUNDS, duckSolid, UNIT } from './shape.js';

/** From model units, in which every place in this file is given. */
const inMetres = (places: Record<string, Vec3>): Record<string, Vec3> =>
  Object.fromEntries(Object.entries(places).map(([name, place]) => [name, scale(place, UNIT)]));
const push = (at: Vec3, radius: number, newtons: Vec3): Push => ({
  at: scale(at, UNIT),
  radius: radius * UNIT,
  newtons,
});

const FACE: Record<string, Vec3> = { beak_tip: [57.5, 67, 2.5], mouth_corner: [39.5, 65.5, 12], eye: EYE };
const TIPS: Record<string, Vec3> = {
  wing_tip: [-23.6, 41.5, 25.6],
  far_wing_tip: [-23, 41.9, -20.2],
  tail_tip: [-47.7, 53.2, 3.1],
};

/** The example: a plain rubber duck on a desk. A finger bows its head, flicks it back, and presses its tail. */
export const DUCK: Take = {
  solid: duckSolid,
  bounds: DUCK_BOUNDS,
  paint: paintDuck,
  meshPaint: paintParts,
  places: inMetres({
    ...FACE,
    ...TIPS,
    nostril: [46, 69, 3.2],
    cheek: [28, 64, 19],
    wing_front: [14.5, 25, 26],
    low_feather: [-18, 17.5, 31],
  }),
  // Soft enough that the head rings slowly enough for 30 frames a second to follow.
  material: { young: 10_000, poisson: 0.4, density: 1000 },
  loads: fingerStory(
    push([1, 81, 4], 20, [0.16, -0.02, -0.03]),
    push([34, 86, 0], 20, [-0.17, -0.08, 0.04]),
    push([-45, 54, 0], 20, [-0.14, -0.27, 0.05]),
  ),
  finger: true,
  room: deskRoom({ wood: 0xb98a5e, wall: 0xc9d2d4, notebook: 0x3f6078, turn: 0.12 }),
  eye: [0.135, 0.13, 0.255],
  target: [0.002, 0.042, 0],
  focalLength: 2.6,
};

const head = (newtons: Vec3): Push => push([20, 70, 0], 26, newtons);
const tail = (newtons: Vec3): Push => push([-42, 43, 0], 20, newtons);

/**
 * The same duck, easy to track: printed all over, before a plain backdrop, and with nothing in front of it. It is squeezed
 * from the sides, with a bow; bent back and let go; bent sideways, which is mostly in depth, and let go.
 */
export const PRINTED_DUCK: Take = {
  ...DUCK,
  paint: printedPaint(),
  // Those that are not on the face or at a tip are the centres of daisies.
  places: inMetres({
    ...FACE,
    crown: [20.7, 85.7, 13.6],
    cheek: [19, 61.6, 19.4],
    jaw: [34.6, 61.5, 16.7],
    nape: [9.3, 48.4, 10.1],
    throat: [24.6, 43.5, 11.9],
    chest: [34.2, 27.5, 16.5],
    belly: [23.3, 8.7, 20.6],
    shoulder: [9.6, 34.5, 27.6],
    wing: [-3.9, 30.2, 32.6],
    wing_tip: TIPS.wing_tip,
    far_wing_tip: TIPS.far_wing_tip,
    back: [-5.7, 42.6, 9.4],
    rump: [-29.8, 46.6, 0],
    tail_tip: TIPS.tail_tip,
  }),
  loads: [
    {
      start: 0.2,
      full: 0.6,
      release: 0.7,
      end: 1.05,
      pushes: [
        push([-2, 27, 26], 22, [0, 0, -3]),
        push([-2, 27, -26], 22, [0, 0, 3]),
        tail([0.1, 0.12, 0]),
        head([0.1, -0.12, 0]),
      ],
    },
    { start: 1, full: 1.55, release: 1.65, end: 1.83, pushes: [head([-0.28, 0.05, 0]), tail([-0.12, -0.18, 0])] },
    { start: 2.4, full: 2.9, release: 2.95, end: 3.13, pushes: [head([0, 0, 0.22]), tail([0, 0, -0.25])] },
  ],
  finger: false,
  room: SWEEP,
};
