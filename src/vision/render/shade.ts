import { vertexNormals, type Surface } from '../../geometry/mesh.js';
import { colorAt } from '../../geometry/surface/color-at.js';
import { add, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import { cameraCenter, type Camera } from '../camera.js';
import type { Raster } from './rasterize.js';

/** For a surface with no colours of its own. */
const CLAY: Vec3 = [0.8, 0.78, 0.74];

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
  raster: Raster,
  camera: Camera,
  surface: Surface,
  color?: Vec3,
  litFrom: number = Infinity,
): Uint8ClampedArray {
  const { positions, triangles } = surface;
  const normals = vertexNormals(positions, triangles);
  const { triangle: shown, barycentric } = raster;
  const firstLit = surface.filmed && !color ? litFrom : 0;
  const [right, down, forward] = camera.rotation;
  const eye = Float64Array.from(cameraCenter(camera));
  const toLamp = normalize(add(add(scale(right, -0.45), scale(down, -0.65)), scale(forward, -1)));
  const lamp = Float64Array.from(toLamp);
  const halfway = Float64Array.from(normalize(add(toLamp, scale(forward, -1))));

  const shaded = new Uint8ClampedArray(3 * shown.length);
  const albedo = Float64Array.from(color ?? CLAY);
  for (let pixel = 0; pixel < shown.length; pixel++) {
    const triangle = shown[pixel];
    if (triangle < 0) continue;
    // prettier-ignore
    const a = 3 * triangles[3 * triangle], b = 3 * triangles[3 * triangle + 1], c = 3 * triangles[3 * triangle + 2],
          u = barycentric[3 * pixel], v = barycentric[3 * pixel + 1], w = barycentric[3 * pixel + 2];
    if (!color) colorAt(surface, triangle, u, v, w, albedo);

    const x = eye[0] - (u * positions[a] + v * positions[b] + w * positions[c]);
    const y = eye[1] - (u * positions[a + 1] + v * positions[b + 1] + w * positions[c + 1]);
    const z = eye[2] - (u * positions[a + 2] + v * positions[b + 2] + w * positions[c + 2]);
    const nx = u * normals[a] + v * normals[b] + w * normals[c];
    const ny = u * normals[a + 1] + v * normals[b + 1] + w * normals[c + 1];
    const nz = u * normals[a + 2] + v * normals[b + 2] + w * normals[c + 2];
    const facing = (nx * x + ny * y + nz * z) / Math.sqrt(x * x + y * y + z * z);
    // Makes the normal a unit one, on the side that the eye sees.
    const unit = (facing < 0 ? -1 : 1) / (Math.sqrt(nx * nx + ny * ny + nz * nz) || 1);
    let brightness: number;
    let highlight = 0;
    if (triangle < firstLit) {
      brightness = filmedBrightness(unit * facing);
    } else {
      const lit = unit * (nx * lamp[0] + ny * lamp[1] + nz * lamp[2]);
      const mirrored = unit * (nx * halfway[0] + ny * halfway[1] + nz * halfway[2]);
      brightness = AMBIENT + HEADLIGHT * unit * facing + (lit > 0 ? LAMPLIGHT * lit : 0);
      // exp(s (cos - 1)) is close to cos^s, and several times cheaper.
      if (mirrored > LEAST_MIRRORED) highlight = GLOSS * Math.exp(SHININESS * (mirrored - 1));
    }
    shaded[3 * pixel] = 255 * (albedo[0] * brightness + highlight);
    shaded[3 * pixel + 1] = 255 * (albedo[1] * brightness + highlight);
    shaded[3 * pixel + 2] = 255 * (albedo[2] * brightness + highlight);
  }
  return shaded;
}
