import type { ElasticBody } from '../../fem/body.js';
import type { Cubature } from '../../fem/reduced/elasticity.js';
import type { ReducedSpace } from '../../fem/reduced/space.js';
import { sampleByWeight } from '../../geometry/sampling.js';
import { tetrahedronCenters } from '../../geometry/volume.js';
import { columnsOf, selectRows, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { pointAt } from '../../numerics/vec3.js';

/*
 * A basis that is known at a body's vertices, and strained through its elements as full FEM is. Nothing here looks for a
 * point inside an element, so triangles serve as tetrahedra do.
 */

/** So many elements at random, by their volume; or all. */
export function cubatureOnElements(body: ElasticBody, basis: Matrix, count: number, random: Random): Cubature {
  const { chosen, weights } = sampleByWeight(body.restVolumes, count, random);
  const gradients = zeros(9 * chosen.length, basis.columns);
  columnsOf(basis).forEach((shape, column) => {
    const table = body.displacementGradients(shape);
    chosen.forEach((element, point) => {
      for (let i = 0; i < 9; i++) gradients.data[(9 * point + i) * basis.columns + column] = table[9 * element + i];
    });
  });
  return { points: tetrahedronCenters(body.volume, chosen), weights, gradients };
}

/** The basis at any of the body's vertices, given by their positions. */
export function basisAtVertices({ volume, vertexCount }: ElasticBody, basis: Matrix): ReducedSpace['basisAt'] {
  const vertices = new Map(range(vertexCount).map((vertex) => [pointAt(volume.positions, vertex).join(), vertex]));
  return (points) =>
    selectRows(
      basis,
      range(points.length / 3).flatMap((i) => {
        const vertex = vertices.get(pointAt(points, i).join()) as number;
        return [3 * vertex, 3 * vertex + 1, 3 * vertex + 2];
      }),
    );
}
