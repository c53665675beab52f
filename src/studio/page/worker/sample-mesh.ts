import { resample } from '../../../fields/model.js';
import { morphNormals } from '../../../formats/motion/morph-normals.js';
import type { Surface, Volume } from '../../../geometry/mesh.js';
import { tetrahedralize } from '../../../geometry/meshing/tetrahedralize.js';
import { dropUnusedVertices } from '../../../geometry/surface/compact.js';
import { coloredLike } from '../../../geometry/surface/nearest-colors.js';
import { subdivide } from '../../../geometry/surface/subdivide.js';
import { boundaryTriangles } from '../../../geometry/volume.js';
import type { ViewerModel } from '../../../pipeline/report/page/viewer-model.js';
import type { Resolution, SampledMesh } from './protocol.js';

const COARSE_VERTICES = 400;
/** Each subdivision has four times the vertices, so the fine mesh has up to four times this many. */
const FINE_VERTICES = 30_000;

/** Evaluates the model's basis on one of the toy's meshes. */
export async function sampleMesh(toy: ViewerModel, resolution: Resolution): Promise<SampledMesh> {
  const surface = surfaceOf(toy, resolution);
  const { shapes } = resample({ ...toy.model, frames: [] }, surface.positions);
  const picture = surface.texture && (await createImageBitmap(new Blob([surface.texture.jpeg.slice()])));
  return { surface, picture, shapes, ...morphNormals(surface.positions, shapes, surface.triangles) };
}

function surfaceOf({ surface, volume }: ViewerModel, resolution: Resolution): Surface {
  if (resolution === 'volume') return skinOf(volume, surface);
  if (resolution === 'coarse')
    return skinOf(tetrahedralize(surface, { vertices: COARSE_VERTICES, keepThinParts: true }), surface);
  let result = surface;
  while (resolution === 'fine' && result.positions.length < 3 * FINE_VERTICES) result = subdivide(result);
  return result;
}

function skinOf(volume: Volume, colored: Surface): Surface {
  const { positions, cells: triangles } = dropUnusedVertices(volume.positions, boundaryTriangles(volume));
  return coloredLike(colored, { positions, triangles });
}
