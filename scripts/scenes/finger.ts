import type { Surface } from '../../src/geometry/mesh.js';
import { meshIsosurface } from '../../src/geometry/meshing/isosurface.js';
import { blend, taper, type Solid } from '../../src/geometry/surface/solids.js';
import { range } from '../../src/numerics/statistics.js';
import { add, cross, normalize, pointAt, scale, subtract, type Vec3 } from '../../src/numerics/vec3.js';
import { ease, linear, mixInto } from './color.js';
import type { Figure } from './photographer.js';
import type { Load } from './story.js';

/** In metres, like every length here. */
const TIP_RADIUS = 0.0075;
const [SKIN, NAIL] = [linear(0xd9a283), linear(0xecc4b8)];
/** How far it comes from, and the seconds that it takes to come and to go. */
const [REACH, COMING, GOING] = [0.2, 0.25, 0.2];

const joints = [
  taper([0, 0, 0], TIP_RADIUS, [0.024, 0.002, 0], 0.0085),
  taper([0.024, 0.002, 0], 0.0085, [0.052, 0.001, 0], 0.01),
  taper([0.052, 0.001, 0], 0.01, [0.1, -0.008, 0], 0.012),
  taper([0.1, -0.008, 0], 0.012, [0.24, -0.03, 0], 0.028),
];
/** The tip's centre is at the origin, the rest lies along +x, and the nail faces +y. */
const solid: Solid = (x, y, z) => joints.map((joint) => joint(x, y, z)).reduce((a, b) => blend(a, b, 0.002));

/** A finger as the photographer takes it. It is long enough to leave the picture. */
export function fingerFigure(): Figure {
  const bounds = { min: [-0.012, -0.065, -0.035] as Vec3, max: [0.275, 0.02, 0.035] as Vec3 };
  const paint: Figure['paint'] = ([x, y, z], color) => {
    color.set(SKIN);
    if (y > 0) mixInto(color, NAIL, ease(1.1, 0.9, Math.hypot((x - 0.003) / 0.008, z / 0.0055)));
  };
  return { rest: meshIsosurface(solid, bounds, 0.004), solid, paint, gloss: 0.25 };
}

/** The vertex of a toy that a fingertip presses, and the toy's outward normal there. */
export interface Contact {
  load: Load;
  vertex: number;
  normal: Vec3;
}

/** The finger's vertices at a time when the toy's are at `moved`, or nothing while it is out of the picture. */
export function placeFinger(
  finger: Surface,
  contacts: Contact[],
  toy: { rest: Float64Array; moved: Float64Array },
  time: number,
): Float64Array | undefined {
  const contact = contacts.find(({ load }) => time > load.start - COMING && time < load.end + GOING);
  if (!contact) return undefined;
  const { load, vertex, normal } = contact;
  const away = Math.max(ease(load.start, load.start - COMING, time), ease(load.end - 0.03, load.end + GOING, time));
  const along = normalize(add(scale(normalize(load.pushes[0].newtons), -1), add(scale(normal, 0.5), [0, 0.4, 0])));
  const side = normalize(cross(along, [0, 1, 0.05]));
  const axes = [along, cross(side, along), side];
  const [before, now] = [pointAt(toy.rest, vertex), pointAt(toy.moved, vertex)];
  const touched = add(now, scale(subtract(before, now), away));
  const tip = add(touched, add(scale(normal, 0.8 * TIP_RADIUS), scale(along, REACH * away)));
  return Float64Array.from(
    range(finger.positions.length / 3).flatMap((v) =>
      pointAt(finger.positions, v).reduce((sum: Vec3, length, axis) => add(sum, scale(axes[axis], length)), tip),
    ),
  );
}
