import { ElasticBody } from '../../fem/body.js';
import type { Box } from '../../geometry/mesh.js';
import { meshIsosurface } from '../../geometry/meshing/isosurface.js';
import { tetrahedralize } from '../../geometry/meshing/tetrahedralize.js';
import type { Support } from '../../geometry/support.js';
import { blend, taper, type Solid } from '../../geometry/surface/solids.js';
import type { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { add, type Vec3 } from '../../numerics/vec3.js';
import { USUAL_MATERIAL } from '../../pipeline/identify/defaults.js';

/** A body that stands on y = 0, where it is held. */
export interface Specimen {
  body: ElasticBody;
  support: Support;
  /** The middle of its upper end. */
  top: Vec3;
}

/** In metres. */
export const HEIGHT = 0.12;
const BOUNDS: Box = { min: [-0.09, -0.005, -0.09], max: [0.09, 0.16, 0.09] };
const SURFACE_SPACING = 0.004;
const SUPPORT: Support = { boxes: [{ min: [-1, -1, -1], max: [1, 0.008, 1] }], balls: [] };

/** A crooked trunk of varying thickness, with one to three limbs. */
export function generatedShape(random: Random, vertices: number): Specimen {
  const aside = (): number => random.uniform(-0.012, 0.012);
  const joints = range(4).map((i) => ({
    at: [aside(), (HEIGHT * i) / 3, aside()] as Vec3,
    radius: random.uniform(0.015, 0.026),
  }));
  const trunk = joints.slice(1).map(({ at, radius }, i) => taper(joints[i].at, joints[i].radius, at, radius));
  const limbs = range(1 + random.index(3)).map(() => {
    const { at } = joints[1 + random.index(2)];
    const [angle, reach] = [random.uniform(0, 2 * Math.PI), random.uniform(0.04, 0.06)];
    return taper(
      at,
      0.015,
      add(at, [reach * Math.cos(angle), random.uniform(-0.005, 0.02), reach * Math.sin(angle)]),
      0.011,
    );
  });
  const parts = [...trunk, ...limbs];
  const solid: Solid = (x, y, z) =>
    Math.max(
      -y,
      parts.reduce((distance, part) => blend(distance, part(x, y, z), 0.005), Infinity),
    );
  return specimenOf(solid, joints[3].at, vertices);
}

/** A square bar, five times as long as it is thick. */
export function bar(vertices: number): Specimen {
  const half = HEIGHT / 10;
  return specimenOf(
    (x, y, z) => Math.max(Math.abs(x) - half, Math.abs(z) - half, -y, y - HEIGHT),
    [0, HEIGHT, 0],
    vertices,
  );
}

function specimenOf(solid: Solid, top: Vec3, vertices: number): Specimen {
  const volume = tetrahedralize(meshIsosurface(solid, BOUNDS, SURFACE_SPACING), { vertices });
  return { body: new ElasticBody(volume, USUAL_MATERIAL), support: SUPPORT, top };
}
