import { pointAt, type Vec3 } from '../../numerics/vec3.js';
import type { Volume } from '../mesh.js';
import { boundaryFaces, signedVolume } from '../volume.js';
import { BoxTree, STACK_SIZE } from './box-tree.js';
import { TriangleTree } from './triangle-tree.js';

/** Points, as weighted sums of a volume's vertices. */
export interface Embedding {
  /** Four vertex numbers for each point. */
  corners: Uint32Array;
  /** Four weights for each point, which sum to 1. Some are negative for a point outside the volume. */
  weights: Float64Array;
}

/** A weight may be this far below zero, so that rounding loses no point on a face between two tetrahedra. */
const WEIGHT_TOLERANCE = 1e-9;

/**
 * Ties each point to the tetrahedron that contains it or, outside the volume, to the nearest one. The weights are
 * barycentric in both cases, so `interpolate` reproduces a linear field exactly.
 */
export function embedPoints(volume: Volume, points: Float64Array): Embedding {
  const count = points.length / 3;
  const corners = new Uint32Array(4 * count);
  const weights = new Float64Array(4 * count);
  const locator = new Locator(volume);
  for (let point = 0; point < count; point++) {
    const tetrahedron = locator.locate(points, point);
    for (let corner = 0; corner < 4; corner++) {
      corners[4 * point + corner] = volume.tetrahedra[4 * tetrahedron + corner];
      weights[4 * point + corner] = locator.weights[corner];
    }
  }
  return { corners, weights };
}

/** Carries x, y, z at each of the volume's vertices to x, y, z at each embedded point. */
export function interpolate({ corners, weights }: Embedding, vertexVectors: ArrayLike<number>): Float64Array {
  const vectors = new Float64Array((3 * corners.length) / 4);
  for (let first = 0, at = 0; first < corners.length; first += 4, at += 3) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let i = first; i < first + 4; i++) {
      const vertex = 3 * corners[i];
      x += weights[i] * vertexVectors[vertex];
      y += weights[i] * vertexVectors[vertex + 1];
      z += weights[i] * vertexVectors[vertex + 2];
    }
    vectors[at] = x;
    vectors[at + 1] = y;
    vectors[at + 2] = z;
  }
  return vectors;
}

class Locator {
  /** The weights of the point that was last located. */
  readonly weights: Float64Array = new Float64Array(4);
  private readonly tree: BoxTree;
  /** Made for the first point that is outside. */
  private boundary?: { tree: TriangleTree; owners: Uint32Array };
  private readonly stack: Uint32Array = new Uint32Array(STACK_SIZE);
  /** A tetrahedron's four corners, then the point. */
  private readonly local: Float64Array = new Float64Array(15);

  constructor(private readonly volume: Volume) {
    this.tree = new BoxTree(volume.positions, volume.tetrahedra, 4);
  }

  locate(points: Float64Array, point: number): number {
    const { tree, stack, local } = this;
    for (let axis = 0; axis < 3; axis++) local[12 + axis] = points[3 * point + axis];
    let waiting = 1;
    stack[0] = 0;
    while (waiting > 0) {
      const node = stack[--waiting];
      if (tree.squaredDistance(node, local[12], local[13], local[14]) > 0) continue;
      if (tree.secondChildren[node]) {
        stack[waiting++] = node + 1;
        stack[waiting++] = tree.secondChildren[node];
        continue;
      }
      for (let i = tree.starts[node]; i < tree.ends[node]; i++) {
        if (this.weigh(tree.order[i]) >= -WEIGHT_TOLERANCE) return tree.order[i];
      }
    }
    const nearest = this.nearestTo(pointAt(points, point));
    this.weigh(nearest);
    return nearest;
  }

  private nearestTo(outside: Vec3): number {
    if (!this.boundary) {
      const { triangles, owners } = boundaryFaces(this.volume);
      this.boundary = { tree: new TriangleTree({ positions: this.volume.positions, triangles }), owners };
    }
    return this.boundary.owners[this.boundary.tree.closestPoint(outside).triangle];
  }

  /** Sets the point's weights in a tetrahedron, and returns the least of them. */
  private weigh(tetrahedron: number): number {
    const { local, weights } = this;
    const { positions, tetrahedra } = this.volume;
    for (let corner = 0; corner < 4; corner++) {
      const vertex = tetrahedra[4 * tetrahedron + corner];
      for (let axis = 0; axis < 3; axis++) local[3 * corner + axis] = positions[3 * vertex + axis];
    }
    const whole = signedVolume(local, 0, 1, 2, 3);
    weights[1] = signedVolume(local, 0, 4, 2, 3) / whole;
    weights[2] = signedVolume(local, 0, 1, 4, 3) / whole;
    weights[3] = signedVolume(local, 0, 1, 2, 4) / whole;
    weights[0] = 1 - weights[1] - weights[2] - weights[3];
    return Math.min(weights[0], weights[1], weights[2], weights[3]);
  }
}
