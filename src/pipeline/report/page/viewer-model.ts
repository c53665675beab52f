import type { Model } from '../../../fields/model.js';
import { gather } from '../../../formats/meshes/appearance.js';
import type { Surface, Volume } from '../../../geometry/mesh.js';
import { dropUnusedVertices } from '../../../geometry/surface/compact.js';
import { coloredLike } from '../../../geometry/surface/nearest-colors.js';
import type { Camera } from '../../../vision/camera.js';
import { coarsen } from '../../../vision/placement/coarsen.js';

/** What a page needs to show a model and to simulate it. */
export interface ViewerModel {
  model: Model;
  surface: Surface;
  volume: Volume;
  /** The camera that filmed it, if one did. */
  camera?: Camera;
}

/** A scan with more vertices would make a page too large to send, and its basis too large for a phone's GPU. */
const MOST_VERTICES = 100_000;
/** A grid this fine leaves a rounded object about half that many. */
const CELLS_ACROSS = 200;

export function viewerModelOf(model: Model, surface: Surface, volume: Volume, camera?: Camera): ViewerModel {
  return { model, surface: drawable(surface), volume, camera };
}

/** The surface without vertices that no triangle uses, and thinned if it is very large. */
export function drawable(surface: Surface): Surface {
  const { positions, cells, sources } = dropUnusedVertices(surface.positions, surface.triangles);
  if (sources.length > MOST_VERTICES) return coloredLike(surface, coarsen(surface, CELLS_ACROSS));
  const { colors, filmed, texture } = surface;
  return {
    positions,
    triangles: cells,
    colors: colors && gather(colors, 3, sources),
    filmed,
    texture: texture && { covered: texture.covered, uvs: gather(texture.uvs, 2, sources), jpeg: texture.jpeg },
  };
}
