import { basename } from 'node:path';
import { ElasticBody } from '../../fem/body.js';
import { patchAround, spreadOver } from '../../fem/loads.js';
import { Minimizer } from '../../fem/minimizer.js';
import { pullToward } from '../../fem/potentials.js';
import type { Scene } from '../../fem/scene.js';
import { readScene } from '../../formats/scene.js';
import { farthestPoints } from '../../geometry/sampling.js';
import { distanceToSupport, heldPoints, isFree } from '../../geometry/support.js';
import { boundaryTriangles } from '../../geometry/volume.js';
import { distance, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { fillSurface } from '../../pipeline/commands/remesh.js';
import type { ShapedRun } from './trial.js';

export interface Load {
  name: string;
  scene: Scene;
}

const DIRECTIONS: Record<string, Vec3> = { x: [1, 0, 0], y: [0, -1, 0], z: [0, 0, 1] };
/** A fingertip, and the largest displacement of a poke's linear response, as shares of the object's size. */
const POKE_RADIUS = 0.13;
const REACH = 0.1;
/** In Young's moduli: on a stiff spot a poke dents the surface, and does not crush it. */
const MOST_PRESSURE = 0.1;
/** Sizing the pokes takes a factorisation, which a run's own mesh may be too fine for. */
const MOST_SIZING_VERTICES = 5000;

/** The user's scene, or three pokes. They depend only on the run, so every mesh gets the same. */
export async function loadsFor(run: ShapedRun, scene: string | undefined): Promise<Load[]> {
  return scene === undefined ? pokesOf(run) : [{ name: basename(scene), scene: await readSceneFor(run, scene) }];
}

export function readSceneFor({ model }: ShapedRun, path: string): Promise<Scene> {
  return readScene(path, { ...model, hold: model.field.support });
}

/** One along each axis, at places far from each other; the first is the farthest from the support. */
function pokesOf({ path, model, rest, volume: own }: ShapedRun): Load[] {
  const { material, damping } = model;
  const { support, center } = model.field;
  const volume = own.positions.length / 3 > MOST_SIZING_VERTICES ? fillSurface(rest, MOST_SIZING_VERTICES, path) : own;
  const { positions } = volume;
  const body = new ElasticBody(volume, material);
  const free = isFree(support);
  // A free body has no static equilibrium, so it takes one implicit step, as long as a wave needs to cross it.
  const step = body.size * Math.sqrt(material.density / material.young);
  const timing = free ? { duration: step, step, substeps: 1, integrator: 'euler' as const } : undefined;
  const held = heldPoints(support, positions).map((inside, vertex) => (body.masses[vertex] > 0 ? inside : 1));
  const zero = (): Float64Array => new Float64Array(positions.length);
  const minimizer = new Minimizer(body, held);
  minimizer.factor(free ? [body, pullToward(zero(), body.masses, step ** -2)] : [body], zero());

  const remoteness = (vertex: number): number =>
    free ? distance(pointAt(positions, vertex), center) : distanceToSupport(support, pointAt(positions, vertex));
  const surface = [...new Set(boundaryTriangles(volume))].sort((a, b) => remoteness(b) - remoteness(a));
  // The half nearer to the support hardly moves.
  const places = farthestPoints(positions, surface.slice(0, Math.max(3, surface.length / 2)), 3);
  const radius = POKE_RADIUS * body.size;
  const still: Vec3 = [0, 0, 0];
  const unloaded = { material, damping, gravity: still, velocity: still, hold: support, handles: [], colliders: [] };
  return Object.entries(DIRECTIONS).map(([axis, direction], i) => {
    const at = pointAt(positions, places[i]);
    const patch = patchAround(positions, body.masses, at, radius);
    const response = minimizer.linearResponse(spreadOver(patch, direction, zero()));
    const largest = response.reduce((most, component) => Math.max(most, Math.abs(component)), 0);
    const newtons = Math.min((REACH * body.size) / largest, MOST_PRESSURE * material.young * Math.PI * radius ** 2);
    const force = { at, radius, newtons: scale(direction, newtons), from: 0, until: Infinity };
    return { name: `poke along ${axis}`, scene: { ...unloaded, forces: [force], timing } };
  });
}
