import { blend, taper, type Solid } from '../../src/geometry/surface/solids.js';
import { add, distance, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { ease, linear, mixInto } from './color.js';
import type { Take } from './film.js';
import { normalOf } from './lighting.js';
import { deskRoom, type Desk } from './rooms.js';
import { fingerStory } from './story.js';

/** A capsule: its start and radius there, and its end and radius there. */
type Limb = [Vec3, number, Vec3, number];
/** Where a finger pushes, and with how many newtons. */
type Poke = [Vec3, Vec3];

/** A plain toy on a desk. Lengths are in millimetres, angles in degrees, and colours are sRGB. */
interface DeskToy {
  limbs: Limb[];
  color: number;
  /** Its few painted marks: each a name, a place near the surface, a radius and a colour. */
  marks: [string, Vec3, number, number][];
  /** Unpainted places that a user would mark too. */
  tips: Record<string, Vec3>;
  young: number;
  pokes: [Poke, Poke, Poke];
  desk: Omit<Desk, 'turn'>;
  view: { azimuth: number; elevation: number; focalLength: number };
}

const MM = 1e-3;
/** The height of the picture, at the toy. */
const FIELD = 165 * MM;
const BLACK = 0x1c1418;

const pair = ([from, a, to, b]: Limb): Limb[] =>
  [1, -1].map((side) => [[from[0], from[1], side * from[2]], a, [to[0], to[1], side * to[2]], b]);

const RABBIT: DeskToy = {
  limbs: [
    [[-8, 16, 0], 25, [2, 40, 0], 16],
    [[2, 40, 0], 10, [6, 62, 0], 10],
    [[6, 70, 0], 16, [20, 67, 0], 11],
    ...pair([[2, 80, 7], 6, [-8, 112, 14], 6.5]),
    ...pair([[8, 5, 12], 7, [27, 4, 14], 6]),
    [[-30, 16, 0], 7, [-35, 19, 0], 7],
  ],
  // Near the wall's own colour.
  color: 0xf1ece4,
  marks: [
    ['eye', [16, 75, 12], 2.6, BLACK],
    ['nose', [31, 68, 2], 3.5, 0xe0788c],
    ['ear', [-5, 104, 19], 3.5, 0xeba6b2],
    ['button', [13, 36, 13], 3, 0x4a78b8],
  ],
  tips: { ear_tip: [-10, 118, 16], far_ear_tip: [-10, 118, -13], paw: [32, 6, 16], tail: [-41, 22, 3] },
  young: 14e3,
  pokes: [
    [
      [-10, 72, 2],
      [0.14, 0, -0.03],
    ],
    [
      [22, 80, 0],
      [-0.15, -0.05, 0.04],
    ],
    [
      [-13, 106, 15],
      [0.035, -0.005, 0.008],
    ],
  ],
  desk: { wood: 0x8a6244, wall: 0xdcd8cc, notebook: 0x9a3b34 },
  view: { azimuth: 20, elevation: 14, focalLength: 2.2 },
};

const DOG: DeskToy = {
  limbs: [
    [[-24, 38, 0], 16, [18, 40, 0], 17],
    [[22, 44, 0], 11, [32, 72, 0], 9],
    [[33, 80, 0], 15, [54, 75, 0], 8],
    ...pair([[18, 32, 9], 9, [22, -2, 13], 8]),
    ...pair([[-24, 32, 9], 9, [-30, -2, 13], 8]),
    ...pair([[28, 90, 9], 5, [24, 101, 14], 4.5]),
    [[-34, 46, 0], 7, [-52, 74, 0], 5],
  ],
  color: 0xd9483b,
  marks: [
    ['eye', [41, 85, 11], 2.4, BLACK],
    ['nose', [62, 76, 1], 4.5, BLACK],
    ['patch', [-10, 44, 16], 7, 0xf4e6d0],
    ['tag', [33, 52, 8], 3, 0xf0c030],
  ],
  tips: { ear_tip: [23, 105, 16], tail_tip: [-55, 78, 2], forepaw: [27, 3, 19], hind_paw: [-30, 3, 21] },
  young: 30e3,
  pokes: [
    [
      [-50, 66, 1],
      [0.16, 0.02, -0.03],
    ],
    [
      [19, 82, 1],
      [0.2, -0.02, 0.02],
    ],
    [
      [46, 87, 0],
      [-0.15, -0.06, 0.02],
    ],
  ],
  desk: { wood: 0xd2b48a, wall: 0x9fb4a8, notebook: 0x30343c },
  view: { azimuth: -22, elevation: 24, focalLength: 1.6 },
};

const CACTUS: DeskToy = {
  limbs: [
    [[0, 0, 0], 19, [0, 100, 0], 16],
    [[0, 40, 0], 11, [38, 50, 8], 11],
    [[38, 50, 8], 11, [42, 82, 10], 10],
    [[0, 55, 0], 11, [-36, 64, -8], 11],
    [[-36, 64, -8], 11, [-40, 94, -12], 10],
  ],
  color: 0x3f9e55,
  marks: [
    ['left_eye', [-6, 94, 16], 2.4, BLACK],
    ['right_eye', [6, 94, 16], 2.4, BLACK],
    ['flower', [43, 90, 16], 5, 0xf06aa0],
  ],
  tips: { crown: [0, 116, 3], left_tip: [-40, 104, -10], left_elbow: [-45, 59, -3], right_elbow: [46, 44, 13] },
  young: 40e3,
  pokes: [
    [
      [-13, 110, 0],
      [0.24, -0.02, 0.05],
    ],
    [
      [13, 110, 0],
      [-0.26, -0.02, 0.06],
    ],
    [
      [-49, 97, -12],
      [0.2, -0.04, -0.04],
    ],
  ],
  desk: { wood: 0xa9a49c, wall: 0xe4d9c4, notebook: 0xd08a2c },
  view: { azimuth: -8, elevation: 32, focalLength: 3 },
};

const SEAL: DeskToy = {
  limbs: [
    [[-22, 10, 0], 16, [14, 16, 0], 23],
    [[16, 26, 0], 17, [24, 66, 0], 10],
    [[24, 74, 0], 14, [42, 76, 0], 7],
    [[-28, 14, 0], 11, [-56, 44, 0], 6],
    ...pair([[-56, 44, 2], 5.5, [-62, 58, 10], 5]),
    ...pair([[18, 12, 18], 8, [30, 3, 32], 5]),
  ],
  // Near the desk's own colour.
  color: 0xb08d68,
  marks: [
    ['eye', [31, 80, 11], 2.6, BLACK],
    ['nose', [49, 77, 1], 3.5, BLACK],
    ['spot', [4, 28, 20], 3, 0x6e543c],
  ],
  tips: { crown: [24, 88, 2], fluke: [-64, 62, 13], far_fluke: [-64, 62, -10], flipper: [33, 4, 36] },
  young: 16e3,
  pokes: [
    [
      [10, 76, 1],
      [0.15, -0.02, -0.03],
    ],
    [
      [34, 86, 0],
      [-0.16, -0.05, 0.04],
    ],
    [
      [-52, 50, 0],
      [-0.06, -0.09, 0.02],
    ],
  ],
  desk: { wood: 0xb98a5e, wall: 0x8f9bb0, notebook: 0x4c7a50 },
  view: { azimuth: 35, elevation: 18, focalLength: 1.9 },
};

function takeOf({ limbs, color, marks, tips, young, pokes, desk, view }: DeskToy): Take {
  const parts = limbs.map(([from, a, to, b]) => taper(scale(from, MM), a * MM, scale(to, MM), b * MM));
  const solid: Solid = (x, y, z) =>
    -blend(-parts.map((part) => part(x, y, z)).reduce((a, b) => blend(a, b, 6 * MM)), y, 3 * MM);
  const onSurface = (near: Vec3): Vec3 => {
    const point = scale(near, MM);
    return add(point, scale(normalOf(solid, point), -solid(...point)));
  };
  const discs = marks.map(([name, at, radius, ink]) => ({ name, at: onSurface(at), radius, ink: linear(ink) }));
  const rubber = linear(color);
  const [first, flick, last] = pokes.map(([at, newtons]) => ({ at: onSurface(at), radius: 14 * MM, newtons }));
  const [azimuth, elevation] = [view.azimuth, view.elevation].map((degrees) => (degrees * Math.PI) / 180);
  const toEye: Vec3 = [Math.sin(azimuth), Math.tan(elevation), Math.cos(azimuth)];
  const target: Vec3 = [0, 55 * MM, 0];
  return {
    solid,
    bounds: { min: [-0.08, -0.005, -0.045], max: [0.08, 0.13, 0.045] },
    paint: (rest, painted) => {
      painted.set(rubber);
      for (const { at, radius, ink } of discs)
        mixInto(painted, ink, ease(0.15, -0.15, distance(rest, at) / MM - radius));
    },
    places: Object.fromEntries([
      ...discs.map(({ name, at }): [string, Vec3] => [name, at]),
      ...Object.entries(tips).map(([name, at]): [string, Vec3] => [name, scale(at, MM)]),
    ]),
    material: { young, poisson: 0.4, density: 1000 },
    loads: fingerStory(first, flick, last),
    finger: true,
    room: deskRoom({ ...desk, turn: azimuth - 0.4 }),
    eye: add(target, scale(toEye, FIELD * view.focalLength * Math.cos(elevation))),
    target,
    focalLength: view.focalLength,
  };
}

/** Toys of the example's kind, in other shapes, colours, rooms and views. */
export const DESK_TOYS: Record<string, Take> = {
  rabbit: takeOf(RABBIT),
  dog: takeOf(DOG),
  cactus: takeOf(CACTUS),
  seal: takeOf(SEAL),
};
