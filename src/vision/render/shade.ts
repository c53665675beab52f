import { vertexNormals, type Surface } from '../../geometry/mesh.js';
import { colorAt } from '../../geometry/surface/color-at.js';
import { add, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import { cameraCenter, type Camera } from '../camera.js';
import { interpolateAt, type Raster } from './rasterize.js';

/** For a surface with no colours of its own. */
const CLAY: Vec3 = [0.8, 0.78, 0.74];

/** Shares of the surface's colour: everywhere, where it faces the eye, and where it faces the lamp. */
const AMBIENT = 0.44;
const HEADLIGHT = 0.22;
const LAMPLIGHT = 0.37;
/** The white highlight's strength, and its exponent in Blinn's model. */
const GLOSS = 0.14;
const SHININESS = 32;
/** What filmed colours lose at the outline. */
const EDGE_SHADE = 0.45;

/** Filmed colours are lit already. They dim only where the surface turns from the eye, which shows its shape. */
export function filmedBrightness(cosine: number): number {
  return 1 - EDGE_SHADE * (1 - cosine) ** 2;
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
  const { barycentric } = raster;
  const firstLit = surface.filmed && !color ? litFrom : 0;
  const [right, down, forward] = camera.rotation;
  const [eyeX, eyeY, eyeZ] = cameraCenter(camera);
  const lamp = normalize(add(add(scale(right, -0.45), scale(down, -0.65)), scale(forward, -1)));
  const halfway = normalize(add(lamp, scale(forward, -1)));

  const shaded = new Uint8ClampedArray(3 * raster.triangle.length);
  const albedo = Float64Array.from(color ?? CLAY);
  const p = new Float64Array(3);
  const n = new Float64Array(3);
  for (let pixel = 0; pixel < raster.triangle.length; pixel++) {
    const triangle = raster.triangle[pixel];
    if (triangle < 0) continue;
    interpolateAt(raster, triangles, pixel, positions, p);
    interpolateAt(raster, triangles, pixel, normals, n);
    if (!color)
      colorAt(
        surface,
        triangle,
        barycentric[3 * pixel],
        barycentric[3 * pixel + 1],
        barycentric[3 * pixel + 2],
        albedo,
      );

    const x = eyeX - p[0];
    const y = eyeY - p[1];
    const z = eyeZ - p[2];
    const facing = (n[0] * x + n[1] * y + n[2] * z) / Math.sqrt(x * x + y * y + z * z);
    // Makes the normal a unit one, on the side that the eye sees.
    const unit = (facing < 0 ? -1 : 1) / (Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]) || 1);
    if (triangle < firstLit) {
      for (let i = 0; i < 3; i++) shaded[3 * pixel + i] = 255 * albedo[i] * filmedBrightness(unit * facing);
      continue;
    }
    const lit = Math.max(0, unit * (n[0] * lamp[0] + n[1] * lamp[1] + n[2] * lamp[2]));
    const mirrored = Math.max(0, unit * (n[0] * halfway[0] + n[1] * halfway[1] + n[2] * halfway[2]));
    const diffuse = AMBIENT + HEADLIGHT * unit * facing + LAMPLIGHT * lit;
    // exp(s (cos - 1)) is close to cos^s, and several times cheaper.
    const highlight = GLOSS * Math.exp(SHININESS * (mirrored - 1));
    for (let i = 0; i < 3; i++) shaded[3 * pixel + i] = 255 * (albedo[i] * diffuse + highlight);
  }
  return shaded;
}
