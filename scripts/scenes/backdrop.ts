import { add, scale, subtract, type Vec3 } from '../../src/numerics/vec3.js';
import { cameraCenter, unproject, type Camera } from '../../src/vision/camera.js';
import type { Shadow } from './shadow.js';

/** What a pixel shows when no toy is before it. */
export interface Sight {
  /** As shares of the picture's width and height. */
  across: number;
  down: number;
  eye: Vec3;
  ray: Vec3;
  /** Where the ray meets the plane y = 0, unless it passes above the horizon. */
  onTable?: Vec3;
}

/** Writes linear red, green and blue. */
export type Room = (sight: Sight, color: Float64Array) => void;

/** The share of red, green and blue that full shadow takes away, in sRGB. */
const SHADOW_DEPTH = [0.8, 0.7, 0.58];
const SUBPIXELS = [0.25, 0.75].flatMap((x) => [0.25, 0.75].map((y) => [x, y]));

/** A room, as a camera sees it. */
export class Backdrop {
  private readonly colors: Float32Array;
  /** x and z of the table at each pixel; NaN above the horizon. */
  private readonly table: Float32Array;

  constructor(camera: Camera, room: Room) {
    const { width, height } = camera;
    this.colors = new Float32Array(3 * width * height);
    this.table = new Float32Array(2 * width * height).fill(NaN);
    const eye = cameraCenter(camera);
    const sightAt = (x: number, y: number): Sight => {
      const ray = subtract(unproject(camera, x, y, 1), eye);
      const onTable = ray[1] < 0 ? add(eye, scale(ray, -eye[1] / ray[1])) : undefined;
      return { across: x / width, down: y / height, eye, ray, onTable };
    };
    const color = new Float64Array(3);
    for (let pixel = 0; pixel < width * height; pixel++) {
      const [x, y] = [pixel % width, Math.floor(pixel / width)];
      const { onTable, across, down } = sightAt(x + 0.5, y + 0.5);
      if (onTable) this.table.set([onTable[0], onTable[2]], 2 * pixel);
      const vignette = 1.06 - 0.6 * (across - 0.5) ** 2 - 0.25 * (down - 0.55) ** 2;
      for (const [dx, dy] of SUBPIXELS) {
        room(sightAt(x + dx, y + dy), color);
        for (let i = 0; i < 3; i++) this.colors[3 * pixel + i] += (vignette * color[i]) / SUBPIXELS.length;
      }
    }
  }

  /** Linear red, green and blue of each pixel. */
  under(shadow: Shadow): Float32Array {
    const { table } = this;
    const colors = this.colors.slice();
    for (let pixel = 0; 2 * pixel < table.length; pixel++) {
      const blocked = shadow.at(table[2 * pixel], table[2 * pixel + 1]);
      for (let i = 0; i < 3; i++) colors[3 * pixel + i] *= (1 - blocked * SHADOW_DEPTH[i]) ** 2;
    }
    return colors;
  }
}
