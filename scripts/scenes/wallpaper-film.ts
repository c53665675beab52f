import { join } from 'node:path';
import { ElasticBody, type BodyData } from '../../src/fem/body.js';
import { FullSystem } from '../../src/fem/full-system.js';
import { loadsOf } from '../../src/fem/loads.js';
import { play } from '../../src/fem/play.js';
import { displacedPoints } from '../../src/fem/point-potential.js';
import { writeCamera } from '../../src/formats/camera.js';
import { writeAtomically } from '../../src/formats/files.js';
import { encodeObj } from '../../src/formats/meshes/obj.js';
import { writeVideo } from '../../src/formats/video/write.js';
import type { Surface } from '../../src/geometry/mesh.js';
import { meshIsosurface } from '../../src/geometry/meshing/isosurface.js';
import { tetrahedralize } from '../../src/geometry/meshing/tetrahedralize.js';
import { embedPoints } from '../../src/geometry/queries/embedding.js';
import { range } from '../../src/numerics/statistics.js';
import { add, distance, normalize, pointAt, scale, subtract, type Vec3 } from '../../src/numerics/vec3.js';
import { lookAt, unproject, type Camera } from '../../src/vision/camera.js';
import type { RgbImage } from '../../src/vision/image.js';
import { blankImage, drawSurface } from '../../src/vision/render/draw.js';
import type { Toy } from './wallpaper-toys.js';
import { waves } from './waves.js';

/** What a user would have, and the true vertices of the mesh in each frame. */
export interface WallpaperFilm {
  files: { video: string; mesh: string; camera: string };
  surface: Surface;
  positions: Float64Array[];
  /** The body that was simulated. */
  solid: BodyData;
}

const SIZE = { width: 640, height: 480 };
const FOCAL_LENGTH = 950;
/** In metres: fine enough for the vertices to carry the texture. */
const SURFACE_SPACING = 0.0013;
const SIMULATION_VERTICES = 1500;
const wallpaper = waves(3, 70);
const tremor = [waves(4, 0.25), waves(5, 0.25)];

/** Simulates a toy by full FEM, and renders it into a folder. */
export async function filmToy(toy: Toy, folder: string): Promise<WallpaperFilm> {
  const surface = meshIsosurface(toy.solid, toy.bounds, SURFACE_SPACING);
  const colors = Float32Array.from(
    range(surface.positions.length / 3).flatMap((v) => toy.colorAt(pointAt(surface.positions, v))),
  );
  const volume = tetrahedralize(surface, { vertices: SIMULATION_VERTICES });
  const body = new ElasticBody(volume, toy.scene.material);
  const system = new FullSystem(body, loadsOf(toy.scene, volume.positions, body.masses));
  const carried = { points: surface.positions, embedding: embedPoints(volume, surface.positions) };
  const positions: Float64Array[] = [];
  play(system, toy.scene, () => positions.push(displacedPoints(carried, system.coordinates)));

  const cameraAt = (frame: number): Camera => {
    const [x, y] = tremor.map((turn) => turn([frame, 0, 0]));
    return lookAt(
      SIZE,
      FOCAL_LENGTH,
      toy.eye,
      add(toy.target, scale([x, y, 0], toy.shake * distance(toy.eye, toy.target))),
    );
  };
  function* frames(): Generator<RgbImage> {
    let backdrop: RgbImage | undefined;
    for (const [frame, moved] of positions.entries()) {
      if (!backdrop || toy.shake > 0) backdrop = backdropOf(cameraAt(frame), toy.eye);
      const image = { ...backdrop, data: backdrop.data.slice() };
      drawSurface(image, cameraAt(frame), { ...surface, positions: moved, colors });
      yield image;
    }
  }
  const files = {
    video: join(folder, 'video.mp4'),
    mesh: join(folder, 'rest.obj'),
    camera: join(folder, 'camera.json'),
  };
  await writeVideo(files.video, frames(), { framesPerSecond: 30, quality: 19 });
  await writeAtomically(files.mesh, encodeObj(surface));
  await writeCamera(files.camera, cameraAt(0));
  return { files, surface, positions, solid: { volume, material: toy.scene.material } };
}

/** A far wall, whose pattern depends only on the direction in which it is seen. */
function backdropOf(camera: Camera, eye: Vec3): RgbImage {
  const image = blankImage(camera, [0, 0, 0]);
  for (let pixel = 0; pixel < camera.width * camera.height; pixel++) {
    const ray = subtract(
      unproject(camera, (pixel % camera.width) + 0.5, Math.floor(pixel / camera.width) + 0.5, 1),
      eye,
    );
    const light = 120 + 25 * Math.tanh(2 * wallpaper(normalize(ray)));
    image.data.set([light, light, 1.2 * light], 3 * pixel);
  }
  return image;
}
