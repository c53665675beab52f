import { dirname, resolve } from 'node:path';
import type { Scene } from '../fem/scene.js';
import type { Surface } from '../geometry/mesh.js';
import { writeAtomically } from './files.js';
import { readJson } from './json.js';
import { readSurface } from './meshes/index.js';
import { SCENE_SCHEMA, sceneOf, type SceneDefaults, type SceneInput } from './scene-schema.js';

/** Reads a scene file, and the meshes of its colliders. */
export async function readScene(path: string, defaults: SceneDefaults): Promise<Scene> {
  const file = await readJson(path, 'scene', SCENE_SCHEMA);
  const meshes: [string, Surface][] = [];
  for (const { mesh } of file.colliders) if (mesh) meshes.push([mesh, await readSurface(resolve(dirname(path), mesh))]);
  return sceneOf(file, defaults, `The scene ${path}`, Object.fromEntries(meshes));
}

/** Writes a scene for people to edit, with each vector and each point of a path on one line. */
export function writeScene(path: string, scene: SceneInput): Promise<void> {
  const text = JSON.stringify(
    scene,
    (key, value: unknown) => (key === 'offset' ? (value as number[]).map((x) => Number(x.toPrecision(6))) : value),
    2,
  )
    .replace(/\[[^[\]{}]*\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '))
    .replace(/\{\s+("time": \S+)\s+("offset": .*)\s+\}/g, '{ $1 $2 }');
  return writeAtomically(path, `${text}\n`);
}
