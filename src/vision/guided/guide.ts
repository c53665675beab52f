import type { Surface } from '../../geometry/mesh.js';
import { add, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { cameraCenter, project, type Camera } from '../camera.js';
import { isInside, type Pixel, type Rectangle } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { rasterizeCropped, silhouette, type CroppedRaster } from '../render/rasterize.js';
import { uncropped } from '../segmentation/rectangles.js';
import { composeLinear, type Linear, type Warp } from '../tracking/warp.js';

/** A material point, and how its triangle lay in the picture where the point was chosen. */
export interface SurfacePoint {
  triangle: number;
  barycentric: Vec3;
  /** From an offset in that picture to the triangle's two edges. */
  toEdges: Linear;
}

/** A point this far behind the front surface, as a share of its depth, is hidden. */
const HIDDEN_DEPTH = 0.015;
/** A patch that has shrunk to this share of its area is seen too obliquely to match. */
const LEAST_AREA = 0.2;

/** What the camera should see in one frame, going by a rough 3D shape. */
export class Guide {
  readonly eye: Vec3;
  private readonly raster: CroppedRaster;

  constructor(
    readonly camera: Camera,
    readonly surface: Surface,
  ) {
    this.eye = cameraCenter(camera);
    this.raster = rasterizeCropped(camera, surface);
  }

  /** A part of the picture that holds the whole silhouette. */
  get bounds(): Rectangle {
    return this.raster;
  }

  covers(pixel: Pixel): boolean {
    const index = this.indexOf(pixel);
    return index >= 0 && this.raster.triangle[index] >= 0;
  }

  /** The pixels that show the surface, or only some of its triangles. */
  mask(isChosen?: (triangle: number) => boolean): Mask {
    const part = silhouette(this.raster);
    const { triangle } = this.raster;
    if (isChosen)
      for (let i = 0; i < triangle.length; i++) if (part.data[i] && !isChosen(triangle[i])) part.data[i] = 0;
    return uncropped(part, this.raster, this.camera);
  }

  /** The material point seen at a pixel. */
  pointAt(pixel: Pixel): SurfacePoint | undefined {
    if (!this.covers(pixel)) return undefined;
    const index = this.indexOf(pixel);
    const triangle = this.raster.triangle[index];
    const [a, b, c, d] = this.edgesOf(triangle);
    const area = a * d - b * c;
    return {
      triangle,
      barycentric: pointAt(this.raster.barycentric, index),
      toEdges: [d / area, -b / area, -c / area, a / area],
    };
  }

  /** Where a point's patch lies now; undefined if the point is hidden or turned away. */
  warpOf({ triangle, barycentric, toEdges }: SurfacePoint): Warp | undefined {
    const position = barycentric.reduce(
      (sum: Vec3, weight, i) => add(sum, scale(this.corner(triangle, i), weight)),
      [0, 0, 0],
    );
    const [x, y, depth] = project(this.camera, position);
    const linear = composeLinear(this.edgesOf(triangle), toEdges);
    const facing = linear[0] * linear[3] - linear[1] * linear[2] > LEAST_AREA;
    return facing && this.shows({ x, y }, depth) ? { x, y, linear } : undefined;
  }

  /** Whether something at this pixel and depth is in the picture, with nothing in front of it. */
  shows(pixel: Pixel, depth: number): boolean {
    const index = this.indexOf(pixel);
    return index < 0 ? isInside(pixel, this.camera) : depth * (1 - HIDDEN_DEPTH) <= this.raster.depth[index];
  }

  corner(triangle: number, corner: number): Vec3 {
    return pointAt(this.surface.positions, this.surface.triangles[3 * triangle + corner]);
  }

  /** The triangle's first two edges in the picture, as columns. */
  private edgesOf(triangle: number): Linear {
    const [a, b, c] = [0, 1, 2].map((corner) => project(this.camera, this.corner(triangle, corner)));
    return [b[0] - a[0], c[0] - a[0], b[1] - a[1], c[1] - a[1]];
  }

  /** -1 for a pixel outside the raster. */
  private indexOf({ x, y }: Pixel): number {
    const column = Math.floor(x) - this.raster.x;
    const row = Math.floor(y) - this.raster.y;
    return isInside({ x: column, y: row }, this.raster) ? row * this.raster.width + column : -1;
  }
}
