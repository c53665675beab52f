import { ElasticBody } from '../../../src/fem/body.js';
import type { Material } from '../../../src/fem/neo-hookean.js';
import type { Scene } from '../../../src/fem/scene.js';
import { Stepper } from '../../../src/fem/stepper.js';
import type { Volume } from '../../../src/geometry/mesh.js';
import { TriangleTree } from '../../../src/geometry/queries/triangle-tree.js';
import { boundaryTriangles } from '../../../src/geometry/volume.js';
import { Random } from '../../../src/numerics/random.js';
import { range, spread } from '../../../src/numerics/statistics.js';
import { add, distance, normalize, pointAt, subtract } from '../../../src/numerics/vec3.js';
import { evidenceOf } from '../../../src/pipeline/assess/split.js';
import { USUAL_MATERIAL } from '../../../src/pipeline/identify/defaults.js';
import type { IdentifyInput } from '../../../src/pipeline/identify/index.js';
import { fitCoarsely } from '../../../src/pipeline/lift/coarse-fit.js';
import { viewsOf } from '../../../src/pipeline/lift/views.js';
import { SETTINGS_SCHEMA } from '../../../src/pipeline/settings.js';
import { cameraCenter, project, type Camera } from '../../../src/vision/camera.js';
import { fullSystem } from '../../fem/scenes.js';

export const FRAME_SECONDS = 1 / 30;
/** Enough that the integrator's own damping is small beside the material's. */
const SUBSTEPS = 6;
const TRACKS = 80;
const NOISE_PIXELS = 0.2;

export interface Shoot {
  volume: Volume;
  coarse: Volume;
  material: Material;
  scene: Partial<Scene>;
  camera: Camera;
  frames: number;
}

/** The displacement in each frame, by full FEM. */
export function simulate({ volume, material, scene, frames }: Shoot) {
  const system = fullSystem(new ElasticBody(volume, material), scene);
  const stepper = new Stepper(system, 'bdf2');
  return range(frames).map((frame) => {
    if (frame > 0) range(SUBSTEPS).forEach(() => stepper.step(FRAME_SECONDS / SUBSTEPS));
    return system.coordinates.slice();
  });
}

/** What a run would hand to identification: noisy tracks of the near side, and nothing of the material or the scene. */
export function observe({ volume, coarse: coarseVolume, camera }: Shoot, motion: Float64Array[]): IdentifyInput {
  const { priorWeight, physicsRounds } = SETTINGS_SCHEMA.parse({});
  const { positions } = volume;
  const surface = { positions, triangles: boundaryTriangles(volume) };
  const [tree, eye, random] = [new TriangleTree(surface), cameraCenter(camera), new Random(1)];
  const inView = [...new Set(surface.triangles)].filter((vertex) => {
    const point = pointAt(positions, vertex);
    const hit = tree.raycast(eye, normalize(subtract(point, eye)));
    return hit && distance(hit.point, point) < 1e-6;
  });
  const tracks = spread(inView, TRACKS).map((vertex) => ({
    name: `p${vertex}`,
    origin: 'found',
    sightings: motion.map((u, frame) => {
      const [x, y] = project(camera, add(pointAt(positions, vertex), pointAt(u, vertex)));
      // A track is defined by where it starts.
      const [dx, dy] = random.normals(2, frame > 0 ? NOISE_PIXELS : 0);
      return { x: x + dx, y: y + dy, deviation: 0.3 };
    }),
  }));
  const rest = { frame: 0, surface, camera, source: 'mesh' };
  const evidence = evidenceOf(tracks);
  const coarse = fitCoarsely(
    new ElasticBody(coarseVolume, USUAL_MATERIAL),
    rest,
    evidence,
    priorWeight,
    () => undefined,
  );
  return {
    rest,
    solid: { volume, material: USUAL_MATERIAL },
    coarse,
    views: viewsOf(rest, evidence, undefined, coarse),
    touched: [],
    tracks: evidence.training,
    times: Float64Array.from(motion, (_, frame) => frame * FRAME_SECONDS),
    keepPoisson: false,
    rounds: physicsRounds,
  };
}
