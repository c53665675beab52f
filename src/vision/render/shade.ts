import { vertexNormals, type Surface } from '../../geometry/mesh.js';
import { colorAt } from '../../geometry/surface/color-at.js';
import { range } from '../../numerics/statistics.js';
import { add, normalize, type Vec3 } from '../../numerics/vec3.js';
import type { Camera } from '../camera.js';
import type { CroppedRaster } from './rasterize.js';

/** For a surface with no colours of its own. */
const CLAY: Vec3 = [0.8, 0.78, 0.74];

/** In the camera's axes: toward the lamp, and halfway between that and the eye. */
const LAMP = normalize([-0.45, -0.65, -1]);
const HALFWAY = normalize(add(LAMP, [0, 0, -1]));
/** Shares of the surface's colour: everywhere, where it faces the eye, and where it faces the lamp. */
const AMBIENT = 0.44;
const HEADLIGHT = 0.22;
const LAMPLIGHT = 0.37;
/** The white highlight's strength, and its exponent in Blinn's model. */
const GLOSS = 0.14;
const SHININESS = 32;
/** Below this cosine, the highlight is under a hundredth of a level. */
const LEAST_MIRRORED = 0.74;
/** What filmed colours lose at the outline. */
const EDGE_SHADE = 0.45;

/** Filmed colours are lit already. They dim only where the surface turns from the eye, which shows its shape. */
export function filmedBrightness(cosine: number): number {
  return 1 - EDGE_SHADE * (1 - cosine) * (1 - cosine);
}

/**
 * Red, green and blue bytes of each covered pixel, lit from the eye and by a lamp above and to the left of it.
 * `color`, if given, replaces the surface's own. Filmed colours get no light, up to the triangle `litFrom`.
 */
export function shade(
  raster: CroppedRaster,
  camera: Camera,
  surface: Surface,
  color?: Vec3,
  litFrom: number = Infinity,
): Uint8ClampedArray {
  const { positions, triangles } = surface;
  const normals = inCameraAxes(vertexNormals(positions, triangles), camera);
  const { width, height, triangle: shown, barycentric } = raster;
  const firstLit = surface.filmed && !color ? litFrom : 0;
  const shaded = new Uint8ClampedArray(3 * shown.length);
  const albedo = Float64Array.from(color ?? CLAY);
  const across = Float64Array.from(range(width), (column) => (raster.x + column + 0.5 - camera.cx) / camera.fx);
  for (let row = 0, pixel = 0; row < height; row++) {
    // The pixel's ray is (x, y, 1).
    const y = (raster.y + row + 0.5 - camera.cy) / camera.fy;
    for (let column = 0; column < width; column++, pixel++) {
      const triangle = shown[pixel];
      if (triangle < 0) continue;
      // prettier-ignore
      const a = 3 * triangles[3 * triangle], b = 3 * triangles[3 * triangle + 1], c = 3 * triangles[3 * triangle + 2],
            u = barycentric[3 * pixel], v = barycentric[3 * pixel + 1], w = barycentric[3 * pixel + 2];
      if (!color) colorAt(surface, triangle, u, v, w, albedo);

      const x = across[column];
      const nx = u * normals[a] + v * normals[b] + w * normals[c];
      const ny = u * normals[a + 1] + v * normals[b + 1] + w * normals[c + 1];
      const nz = u * normals[a + 2] + v * normals[b + 2] + w * normals[c + 2];
      const squared = nx * nx + ny * ny + nz * nz || 1;
      const away = nx * x + ny * y + nz;
      const facing = Math.sqrt((away * away) / (squared * (x * x + y * y + 1)));
      let brightness: number;
      let highlight = 0;
      if (triangle < firstLit) {
        brightness = filmedBrightness(facing);
      } else {
        // Makes the normal a unit one, on the side that the eye sees.
        const unit = (away > 0 ? -1 : 1) / Math.sqrt(squared);
        const lit = unit * (nx * LAMP[0] + ny * LAMP[1] + nz * LAMP[2]);
        const mirrored = unit * (nx * HALFWAY[0] + ny * HALFWAY[1] + nz * HALFWAY[2]);
        brightness = AMBIENT + HEADLIGHT * facing + (lit > 0 ? LAMPLIGHT * lit : 0);
        // exp(s (cos - 1)) is close to cos^s, and several times cheaper.
        if (mirrored > LEAST_MIRRORED) highlight = GLOSS * Math.exp(SHININESS * (mirrored - 1));
      }
      shaded[3 * pixel] = 255 * (albedo[0] * brightness + highlight);
      shaded[3 * pixel + 1] = 255 * (albedo[1] * brightness + highlight);
      shaded[3 * pixel + 2] = 255 * (albedo[2] * brightness + highlight);
    }
  }
  return shaded;
}

/** Turns directions, in place. */
function inCameraAxes(vectors: Float64Array, { rotation: [right, down, forward] }: Camera): Float64Array {
  for (let i = 0; i < vectors.length; i += 3) {
    // prettier-ignore
    const x = vectors[i], y = vectors[i + 1], z = vectors[i + 2];
    vectors[i] = right[0] * x + right[1] * y + right[2] * z;
    vectors[i + 1] = down[0] * x + down[1] * y + down[2] * z;
    vectors[i + 2] = forward[0] * x + forward[1] * y + forward[2] * z;
  }
  return vectors;
}
