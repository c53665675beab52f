import { InputError } from '../errors.js';
import { boundsOf, describeBox, type Volume } from '../geometry/mesh.js';
import { distanceToSupport, isFree } from '../geometry/support.js';
import { tetrahedronVolumes } from '../geometry/volume.js';
import { range, sum } from '../numerics/statistics.js';
import { distance, pointAt, type Vec3 } from '../numerics/vec3.js';
import { obstacleOf, type Obstacle } from './obstacles.js';
import { newtonsAt, offsetAt } from './paths.js';
import type { Damping, Grip, Scene } from './scene.js';

/** Some vertices of a mesh, with shares that sum to 1. */
export interface Patch {
  vertices: number[];
  shares: number[];
}

/** A vector that acts on a patch at some times. */
export interface Schedule {
  patch: Patch;
  at(time: number): Vec3 | undefined;
}

/** A scene, applied to the vertices of one mesh. */
export interface Loads {
  gravity: Vec3;
  damping: Damping;
  held: Patch;
  /** Newtons in all. */
  forces: Schedule[];
  /** Offsets from rest, toward which a spring of this stiffness in all pulls each vertex or, if it `turns`, their mean. */
  handles: (Schedule & { stiffness: number; turns?: boolean })[];
  obstacles: Obstacle[];
}

/** A handle's spring, in units of Young's modulus times its radius: far stiffer than the material that it grips. */
const HANDLE_STIFFNESS = 200;

/** A quarter of each tetrahedron's mass goes to each of its corners. */
export function lumpedMasses(volume: Volume, density: number): Float64Array {
  const volumes = tetrahedronVolumes(volume);
  const masses = new Float64Array(volume.positions.length / 3);
  volume.tetrahedra.forEach((vertex, corner) => (masses[vertex] += (density * volumes[corner >> 2]) / 4));
  return masses;
}

/** The vertices at which `includes` holds, shared by mass. */
export function patchWhere(positions: Float64Array, masses: Float64Array, includes: (point: Vec3) => boolean): Patch {
  const vertices = range(masses.length).filter((vertex) => masses[vertex] > 0 && includes(pointAt(positions, vertex)));
  const total = sum(vertices.map((vertex) => masses[vertex]));
  return { vertices, shares: vertices.map((vertex) => masses[vertex] / total) };
}

export function patchAround(positions: Float64Array, masses: Float64Array, center: Vec3, radius: number): Patch {
  return patchWhere(positions, masses, (point) => distance(point, center) <= radius);
}

/** The share of each of a mesh's vertices: 0 outside the patch. */
export function sharesByVertex({ vertices, shares }: Patch, vertexCount: number): Float64Array {
  const all = new Float64Array(vertexCount);
  vertices.forEach((vertex, i) => (all[vertex] = shares[i]));
  return all;
}

/** Adds a force, shared over a patch, to the forces on the vertices. Returns those. */
export function spreadOver({ vertices, shares }: Patch, newtons: Vec3, forces: Float64Array): Float64Array {
  vertices.forEach((vertex, i) =>
    newtons.forEach((component, axis) => (forces[3 * vertex + axis] += shares[i] * component)),
  );
  return forces;
}

/** @throws InputError if a part of the scene misses the mesh, or a static scene holds nothing */
export function loadsOf(scene: Scene, positions: Float64Array, masses: Float64Array): Loads {
  const missing = (what: string, advice: string): InputError =>
    new InputError(
      `The scene's ${what} touches nothing: no vertex lies within it. The mesh spans ${describeBox(boundsOf(positions))}. ${advice}`,
    );
  const schedule = (grip: Grip, name: string, value: (time: number) => Vec3): Schedule => {
    const patch = patchAround(positions, masses, grip.at, grip.radius);
    if (patch.vertices.length === 0) throw missing(name, 'Move its "at", or enlarge its "radius".');
    return {
      patch,
      at: (time) => (!scene.timing || (time > grip.from && time <= grip.until) ? value(time) : undefined),
    };
  };

  const held = patchWhere(positions, masses, (point) => distanceToSupport(scene.hold, point) === 0);
  if (held.vertices.length === 0 && !isFree(scene.hold)) throw missing('hold', 'Move it, or make it larger.');
  if (!scene.timing && held.vertices.length === 0 && scene.handles.length === 0) {
    throw new InputError(
      'The scene is static, but nothing is held, so no shape balances a load. Add a "hold", or give a "duration" instead.',
    );
  }
  if (
    !scene.timing &&
    held.vertices.length === 0 &&
    scene.handles.length < 3 &&
    scene.handles.every(({ turns }) => turns)
  ) {
    throw new InputError(
      'The scene is static, but the body is free to spin about its handles. Add a "hold", or a handle without "turns", or give a "duration" instead.',
    );
  }
  return {
    gravity: scene.gravity,
    damping: scene.damping,
    held,
    forces: scene.forces.map((force, i) => schedule(force, `forces[${i}]`, (time) => newtonsAt(force, time))),
    handles: scene.handles.map((handle, i) => ({
      ...schedule(handle, `handles[${i}]`, (time) => offsetAt(handle.path, time, handle.from)),
      stiffness: HANDLE_STIFFNESS * scene.material.young * handle.radius,
      turns: handle.turns,
    })),
    obstacles: scene.colliders.map(obstacleOf),
  };
}
