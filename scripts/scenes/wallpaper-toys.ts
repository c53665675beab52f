import type { Force, Scene } from '../../src/fem/scene.js';
import type { Box } from '../../src/geometry/mesh.js';
import { NO_SUPPORT } from '../../src/geometry/support.js';
import { blend, taper, type Solid } from '../../src/geometry/surface/solids.js';
import { range } from '../../src/numerics/statistics.js';
import type { Vec3 } from '../../src/numerics/vec3.js';
import { waves } from './waves.js';

/** An object, what happens to it, and how it is filmed. */
export interface Toy {
  solid: Solid;
  bounds: Box;
  colorAt: (point: Vec3) => Vec3;
  scene: Scene;
  eye: Vec3;
  target: Vec3;
  /** How far a hand-held camera turns, in radians. */
  shake: number;
}

const ON_TABLE: Scene = {
  material: { young: 4e4, poisson: 0.4, density: 1000 },
  damping: { mass: 4, stiffness: 0.004 },
  gravity: [0, 0, 0],
  velocity: [0, 0, 0],
  hold: { boxes: [{ min: [-1, -1, -1], max: [1, 0.004, 1] }], balls: [] },
  forces: [],
  handles: [],
  colliders: [],
  timing: { duration: 2, step: 1 / 30, substeps: 2, integrator: 'euler' },
};

/** A push that grows in small parts from `from`, and ends at once. */
function push(at: Vec3, newtons: Vec3, from: number): Force[] {
  const parts = 12;
  const part = newtons.map((component) => component / parts) as Vec3;
  return range(parts).map((i) => ({ at, radius: 0.02, newtons: part, from: from + i / 30, until: from + 0.5 }));
}

function union(solids: Solid[], fillet: number): Solid {
  return (x, y, z) => solids.map((solid) => solid(x, y, z)).reduce((a, b) => blend(a, b, fillet));
}

const cactus = union(
  [
    taper([0, 0, 0], 0.019, [0, 0.1, 0], 0.016),
    taper([0, 0.04, 0], 0.011, [0.038, 0.05, 0.008], 0.011),
    taper([0.038, 0.05, 0.008], 0.011, [0.042, 0.082, 0.01], 0.01),
    taper([0, 0.055, 0], 0.011, [-0.036, 0.064, -0.008], 0.011),
    taper([-0.036, 0.064, -0.008], 0.011, [-0.04, 0.094, -0.012], 0.01),
  ],
  0.006,
);
const speckles = waves(1, 450);
export const HAND_HELD_CACTUS: Toy = {
  solid: (x, y, z) => Math.max(cactus(x, y, z), -y),
  bounds: { min: [-0.06, -0.005, -0.03], max: [0.06, 0.125, 0.03] },
  colorAt: (point) => (speckles(point) > 0.7 ? [0.9, 0.93, 0.6] : [0.2, 0.62, 0.3]),
  scene: {
    ...ON_TABLE,
    forces: [...push([0, 0.105, 0], [0.22, 0, 0.08], 0.15), ...push([-0.04, 0.09, -0.01], [-0.16, -0.08, 0.08], 1.1)],
  },
  eye: [0.2, 0.08, 0.27],
  target: [0, 0.058, 0],
  shake: 0.008,
};

const arms = range(5).map((i) => {
  const angle = 0.4 * Math.PI * i + 0.25;
  return taper([0, 0.09, 0], 0.018, [0.05 * Math.sin(angle), 0.09 + 0.05 * Math.cos(angle), 0], 0.009);
});
const blotches = waves(2, 300);
export const DROPPED_STARFISH: Toy = {
  solid: union(arms, 0.008),
  bounds: { min: [-0.07, 0.02, -0.03], max: [0.07, 0.16, 0.03] },
  colorAt: (point) => [0.95, 0.42 + 0.2 * Math.tanh(2 * blotches(point)), 0.15],
  scene: {
    ...ON_TABLE,
    material: { young: 4e3, poisson: 0.4, density: 1000 },
    damping: { mass: 0, stiffness: 0.004 },
    // As in slow motion.
    gravity: [0, -0.6, 0],
    hold: NO_SUPPORT,
    colliders: [{ plane: { point: [0, 0, 0], normal: [0, 1, 0] }, friction: 0.4 }],
  },
  eye: [0.08, 0.13, 0.42],
  target: [0, 0.07, 0],
  shake: 0,
};
