import { z } from 'zod';
import { InputError } from '../errors.js';
import type { Material } from '../fem/neo-hookean.js';
import type { Collider, Damping, Force, Scene, Timing } from '../fem/scene.js';
import { boundsOf, type Surface } from '../geometry/mesh.js';
import type { Support } from '../geometry/support.js';
import { length, normalize } from '../numerics/vec3.js';
import { VARIATION } from './model-description.js';

/** What a scene that says nothing gets. */
export interface SceneDefaults {
  material: Material;
  damping: Damping;
  hold: Support;
}

export const SCENE_VERSION = 2;
export const USUAL_FRICTION = 0.5;
const USUAL = { duration: 2, step: 1 / 60 };
/** Steps are split until they are no longer than this, at which BDF2 gets a swing of 5 Hz right to 2%. */
const LONGEST_SUBSTEP = 1 / 120;
const MOST_FRAMES = 20_000;
const MOST_STEPS = 10_000_000;

const vector = z.tuple([z.number(), z.number(), z.number()]);
const sphere = z.strictObject({ center: vector, radius: z.number().positive() });
const plane = z.strictObject({
  point: vector,
  normal: vector.refine((normal) => length(normal) > 0, 'a normal cannot be zero'),
});
const seconds = z.number().min(0);
const pathOf = <Knot extends z.ZodType<{ time: number }>>(knot: Knot): z.ZodArray<Knot> =>
  z
    .array(knot)
    .min(1)
    .refine(
      (knots) => knots.every(({ time }, i) => i === 0 || time > knots[i - 1].time),
      'the times of a path must increase',
    );
const offsets = pathOf(z.strictObject({ time: seconds, offset: vector }));
const grip = { at: vector, radius: z.number().positive(), from: seconds.default(0), until: seconds.default(Infinity) };
const inOrder = [
  ({ from, until }: { from: number; until: number }): boolean => until > from,
  '"until" must come after "from"',
] as const;
const oneOf = (...keys: string[]): [(value: Record<string, unknown>) => boolean, string] => [
  (value) => keys.filter((key) => value[key] !== undefined).length === 1,
  `give exactly one of ${keys.map((key) => `"${key}"`).join(', ')}`,
];

/** Described in docs/simulation.md. */
export const SCENE_SCHEMA = z.strictObject({
  version: z.int().min(1).max(SCENE_VERSION, 'the scene is from a newer release; update odd-dc-pipeline').optional(),
  material: z
    .strictObject({
      young: z.number().positive(),
      poisson: z.number().gt(-1).lt(0.5, "Poisson's ratio must be below 0.5; rubber is about 0.45"),
      density: z.number().positive(),
      variation: VARIATION,
    })
    .partial()
    .optional(),
  damping: z.strictObject({ mass: seconds.default(0), stiffness: seconds.default(0) }).optional(),
  gravity: vector.default([0, 0, 0]),
  bearsWeight: z.boolean().optional(),
  start: z.strictObject({ frame: z.int().min(0) }).optional(),
  velocity: vector.default([0, 0, 0]),
  hold: z
    .array(
      z
        .strictObject({ box: z.tuple([vector, vector]).optional(), sphere: sphere.optional(), plane: plane.optional() })
        .refine(...oneOf('box', 'sphere', 'plane')),
    )
    .optional(),
  forces: z
    .array(
      z
        .strictObject({
          ...grip,
          newtons: vector.optional(),
          path: pathOf(z.strictObject({ time: seconds, newtons: vector })).optional(),
        })
        .refine(...inOrder)
        .refine(...oneOf('newtons', 'path')),
    )
    .default([]),
  handles: z
    .array(z.strictObject({ ...grip, path: offsets, turns: z.boolean().optional() }).refine(...inOrder))
    .default([]),
  colliders: z
    .array(
      z
        .strictObject({
          plane: plane.optional(),
          sphere: sphere.optional(),
          mesh: z.string().min(1).optional(),
          friction: z.number().min(0).default(USUAL_FRICTION),
          path: offsets.optional(),
        })
        .refine(...oneOf('plane', 'sphere', 'mesh')),
    )
    .default([]),
  static: z.boolean().optional(),
  duration: z.number().positive().optional(),
  step: z.number().positive().optional(),
  substeps: z.int().min(1).optional(),
  integrator: z.enum(['bdf2', 'euler']).optional(),
});
export type SceneInput = z.input<typeof SCENE_SCHEMA>;
type SceneFile = z.output<typeof SCENE_SCHEMA>;

/**
 * @param name stands for the scene in messages
 * @param meshes the surfaces that its colliders name
 */
export function sceneOf(
  file: SceneFile,
  defaults: SceneDefaults,
  name: string,
  meshes: Record<string, Surface>,
): Scene {
  const { gravity, bearsWeight, start, velocity, handles, hold } = file;
  const forces = file.forces.map(({ newtons = [0, 0, 0], path, ...part }): Force =>
    path ? { ...part, path } : { ...part, newtons },
  );
  const colliders = file.colliders.map(({ plane, sphere, mesh = '', ...common }): Collider => {
    if (plane) return { plane, ...common };
    if (sphere) return { sphere, ...common };
    if (Object.hasOwn(meshes, mesh)) return { mesh: meshes[mesh], ...common };
    throw new InputError(`${name} collides with the mesh ${JSON.stringify(mesh)}, which was not given.`);
  });
  const material = { ...defaults.material, ...file.material };
  // A modulus that the scene names holds throughout the body, unless the scene varies it too.
  if (file.material?.young !== undefined && !file.material.variation) delete material.variation;
  return {
    material,
    damping: file.damping ?? defaults.damping,
    hold: hold ? supportOf(hold) : defaults.hold,
    gravity,
    bearsWeight,
    start,
    velocity,
    forces,
    handles,
    colliders,
    timing: timingOf(file, name),
  };
}

function supportOf(hold: NonNullable<SceneFile['hold']>): Support {
  const planes = hold.flatMap(({ plane }) => (plane ? { ...plane, normal: normalize(plane.normal) } : []));
  return {
    boxes: hold.flatMap(({ box }) => (box ? boundsOf(box.flat()) : [])),
    balls: hold.flatMap(({ sphere }) => sphere ?? []),
    ...(planes.length > 0 && { planes }),
  };
}

function timingOf(file: SceneFile, name: string): Timing | undefined {
  if (file.static) {
    const timed = (['duration', 'step', 'substeps', 'integrator', 'start'] as const).find(
      (key) => file[key] !== undefined,
    );
    if (timed) throw new InputError(`${name} is "static", but has a "${timed}". Remove one of the two.`);
    return undefined;
  }
  const { duration = USUAL.duration, step = Math.min(USUAL.step, duration), integrator = 'bdf2' } = file;
  // The allowance keeps a step that is a rounded multiple, such as 0.0167, from gaining a substep.
  const { substeps = Math.max(1, Math.ceil(step / LONGEST_SUBSTEP - 0.05)) } = file;
  if (step > duration)
    throw new InputError(`${name} has a "step" of ${step} s, longer than its "duration" of ${duration} s.`);
  if (duration / step > MOST_FRAMES || (substeps * duration) / step > MOST_STEPS) {
    throw new InputError(
      `${name} asks for ${Math.round(duration / step)} frames of ${substeps} substeps; the limits are ${MOST_FRAMES} frames and ${MOST_STEPS} ` +
        'substeps in all. Shorten the "duration", or lengthen the "step".',
    );
  }
  return { duration, step, substeps, integrator };
}
