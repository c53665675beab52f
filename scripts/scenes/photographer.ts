import { vertexNormals, type Surface } from '../../src/geometry/mesh.js';
import type { Solid } from '../../src/geometry/surface/solids.js';
import { pointAt, type Vec3 } from '../../src/numerics/vec3.js';
import { cameraCenter, resizeCamera, type Camera } from '../../src/vision/camera.js';
import type { RgbImage } from '../../src/vision/image.js';
import { interpolateAt, rasterize } from '../../src/vision/render/rasterize.js';
import { Backdrop, type Room } from './backdrop.js';
import { encode } from './color.js';
import { LAMP, lightRubber, normalOf, openness, RIM_LAMP } from './lighting.js';
import { Shadow } from './shadow.js';

/** Writes linear red, green and blue to `color`, for a rest position. */
export type Paint = (rest: Vec3, color: Float64Array) => void;

/** Something to photograph: a mesh at rest, and the solid that it approximates. */
export interface Figure {
  rest: Surface;
  solid: Solid;
  paint: Paint;
  /** From 0, which is matt, to 1. */
  gloss: number;
}

interface LitFigure extends Figure {
  /** Of the solid, and of the mesh. */
  trueNormals: Float64Array;
  meshNormals: Float64Array;
  /** Toward the sky, the lamp and the rim lamp, at each vertex. */
  open: Float64Array;
}

/** Samples along each side of a pixel. */
const SUPERSAMPLING = 2;
const SMOOTHING_PASSES = 3;

/** Renders figures in any pose, in their room. */
export class Photographer {
  private readonly backdrop: Backdrop;
  private readonly figures: LitFigure[];

  constructor(
    private readonly camera: Camera,
    room: Room,
    figures: Figure[],
  ) {
    this.backdrop = new Backdrop(camera, room);
    this.figures = figures.map(lit);
  }

  /** @param poses x, y, z of each vertex of each figure; one without is left out */
  render(poses: (Float64Array | undefined)[]): RgbImage {
    const { width, height } = this.camera;
    const fine = resizeCamera(this.camera, { width: SUPERSAMPLING * width, height: SUPERSAMPLING * height });
    const eye = cameraCenter(fine);
    const posed = poses.flatMap((positions, i) => {
      if (!positions) return [];
      const figure = this.figures[i];
      const { triangles } = figure.rest;
      return { figure, positions, triangles, raster: rasterize(fine, positions, triangles) };
    });
    const behind = this.backdrop.under(new Shadow(posed));

    const light = behind.slice();
    const [restPoint, normal, view, open, color] = Array.from({ length: 5 }, () => new Float64Array(3));
    for (const { figure, positions, triangles, raster } of posed) {
      const normals = normalsAt(figure, positions);
      const views = positions.map((coordinate, i) => eye[i % 3] - coordinate);
      for (let sample = 0; sample < raster.triangle.length; sample++) {
        if (raster.triangle[sample] < 0) continue;
        if (posed.some((other) => other.raster.depth[sample] < raster.depth[sample])) continue;
        interpolateAt(raster, triangles, sample, figure.rest.positions, restPoint);
        interpolateAt(raster, triangles, sample, normals, normal);
        interpolateAt(raster, triangles, sample, views, view);
        interpolateAt(raster, triangles, sample, figure.open, open);
        figure.paint(pointAt(restPoint, 0), color);
        lightRubber(color, makeUnit(normal), makeUnit(view), open, figure.gloss);
        const row = Math.floor(sample / (fine.width * SUPERSAMPLING));
        const first = 3 * (row * width + Math.floor((sample % fine.width) / SUPERSAMPLING));
        for (let i = 0; i < 3; i++)
          light[first + i] += (Math.min(1, color[i]) - behind[first + i]) / SUPERSAMPLING ** 2;
      }
    }

    const data = new Uint8Array(light.length);
    for (let i = 0; i < data.length; i++) data[i] = 255 * encode(light[i]) + 0.5;
    return { width, height, data };
  }
}

function lit(figure: Figure): LitFigure {
  const { rest, solid } = figure;
  const [trueNormals, open] = [rest.positions.slice(), rest.positions.slice()];
  for (let vertex = 0; 3 * vertex < rest.positions.length; vertex++) {
    const point = pointAt(rest.positions, vertex);
    const normal = normalOf(solid, point);
    trueNormals.set(normal, 3 * vertex);
    open.set(
      [normal, LAMP, RIM_LAMP].map((direction) => openness(solid, point, normal, direction)),
      3 * vertex,
    );
  }
  return { ...figure, trueNormals, meshNormals: vertexNormals(rest.positions, rest.triangles), open };
}

/**
 * The solid's own normals plus the change in the mesh's. The change is smoothed, because linear tetrahedra bend in
 * creases, which gloss would show.
 */
function normalsAt(
  { rest: { triangles }, meshNormals, trueNormals }: LitFigure,
  positions: Float64Array,
): Float64Array {
  let change = vertexNormals(positions, triangles).map((component, i) => component - meshNormals[i]);
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) change = averageOverTriangles(change, triangles);
  return change.map((component, i) => component + trueNormals[i]);
}

/** Gives each vertex the mean of the vectors at the corners of its triangles. */
function averageOverTriangles(vectors: Float64Array, triangles: Uint32Array): Float64Array<ArrayBuffer> {
  const sums = new Float64Array(vectors.length);
  const counts = new Uint32Array(vectors.length / 3);
  for (let corner = 0; corner < triangles.length; corner++) {
    const first = corner - (corner % 3);
    for (let other = first; other < first + 3; other++) {
      for (let i = 0; i < 3; i++) sums[3 * triangles[corner] + i] += vectors[3 * triangles[other] + i];
      counts[triangles[corner]]++;
    }
  }
  return sums.map((sum, i) => sum / counts[Math.floor(i / 3)]);
}

function makeUnit(vector: Float64Array): Float64Array {
  const size = Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2);
  for (let i = 0; i < 3; i++) vector[i] /= size;
  return vector;
}
