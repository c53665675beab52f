import type { Surface } from '../../geometry/mesh.js';
import { areaVector, cornersOf } from '../../geometry/surface/facets.js';
import { add, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';

/** A vertex is near the contour if its normal is this near to square with the view: a cosine. */
const GRAZING = 0.35;

/** Finds which of some vertices lie where a surface turns away from the eye, as it moves. */
export class Contour {
  /** The triangles about each of those vertices. */
  private readonly fans: number[][];

  constructor(
    private readonly vertices: number[],
    triangles: Uint32Array,
  ) {
    const fans = new Map(vertices.map((vertex): [number, number[]] => [vertex, []]));
    triangles.forEach((vertex, corner) => fans.get(vertex)?.push(Math.floor(corner / 3)));
    this.fans = vertices.map((vertex) => fans.get(vertex) ?? []);
  }

  /** For each vertex, the unit vector that points out across the contour; undefined if it is not near that. */
  outwardIn(surface: Surface, eye: Vec3): (Vec3 | undefined)[] {
    return this.vertices.map((vertex, i) => {
      const ray = normalize(subtract(pointAt(surface.positions, vertex), eye));
      const sides: Vec3[] = [
        [0, 0, 0],
        [0, 0, 0],
      ];
      for (const triangle of this.fans[i]) {
        const area = areaVector(cornersOf(surface, triangle));
        const side = Number(dot(area, ray) > 0);
        sides[side] = add(sides[side], area);
      }
      const [near, far] = sides;
      const normal = normalize(add(near, far));
      if (Math.abs(dot(normal, ray)) <= GRAZING) return normal;
      // At a sharp rim, such as a fin's, the normals pass from one side to the other with none between.
      const [toward, away] = [-dot(near, ray), dot(far, ray)];
      return toward > 0 && away > 0 ? normalize(add(scale(near, away), scale(far, toward))) : undefined;
    });
  }
}
