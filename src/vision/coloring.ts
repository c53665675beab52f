import type { Surface } from '../geometry/mesh.js';
import { colorInPicture } from '../geometry/surface/color-at.js';
import { diffuse } from '../geometry/surface/diffuse.js';
import { nearestColors } from '../geometry/surface/nearest-colors.js';
import { weldSurface } from '../geometry/surface/weld.js';
import { clamp } from '../numerics/statistics.js';
import type { Camera } from './camera.js';
import type { RgbImage } from './image.js';
import type { Mask } from './masks/mask.js';
import { maskArea } from './masks/regions.js';
import { coarsen } from './placement/coarsen.js';
import { chartOf } from './texture/chart.js';

/** Diffusion needs no more vertices than this. A grid of these cells leaves a rounded object about half as many. */
const MOST_VERTICES = 20_000;
const CELLS_ACROSS = 100;
/** As a share of the root of the object's area in the picture: how far well-seen colours are smoothed. */
const BLUR = 0.01;
/** As a share of the smoothing: the pull toward the object's mean colour, which a wholly hidden piece takes. */
const MEAN_PULL = 1e-4;

/** Vertex colours from a picture. Where it shows the surface badly or not at all, they spread smoothly from the rest. */
export function colorFromImage(surface: Surface, camera: Camera, image: RgbImage, mask: Mask): Float32Array {
  const joined = surface.positions.length > 3 * MOST_VERTICES ? coarsen(surface, CELLS_ACROSS) : weldSurface(surface);
  const area = maskArea(mask);
  const smoothing = BLUR ** 2 * area;
  const weights = new Float64Array(joined.positions.length / 3).fill(MEAN_PULL * smoothing);
  const mean = [0, 0, 0];
  mask.data.forEach((inside, pixel) => {
    if (inside) for (let i = 0; i < 3; i++) mean[i] += image.data[3 * pixel + i] / (255 * area);
  });
  const sums = joined.positions.map((_, i) => weights[0] * mean[i % 3]);

  const { triangles, raster, sources, trust } = chartOf(joined, camera, image, mask);
  const color = new Float64Array(3);
  trust.forEach((trusted, texel) => {
    if (trusted === 0) return;
    colorInPicture(image, sources[2 * texel], sources[2 * texel + 1], color);
    for (let corner = 0; corner < 3; corner++) {
      const vertex = triangles[3 * raster.triangle[texel] + corner];
      const weight = trusted * raster.barycentric[3 * texel + corner];
      weights[vertex] += weight;
      for (let i = 0; i < 3; i++) sums[3 * vertex + i] += weight * color[i];
    }
  });
  const colors = Float32Array.from(diffuse(joined, weights, sums, smoothing), (value) => clamp(value, 0, 1));
  return nearestColors({ ...joined, colors }, surface) as Float32Array;
}
