import { applyPose, rotationMatrix, type Pose } from '../geometry/pose.js';
import { cofactorOf } from '../numerics/mat3.js';
import { matrixOf, multiply, times, type Matrix } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import { pointAt } from '../numerics/vec3.js';

/** A material point seen at a pixel. */
export interface Observation {
  /** Its place in a list of points. */
  point: number;
  x: number;
  y: number;
  /** The expected error, in pixels. */
  deviation: number;
  /** For a point of the outline, which may slide along it: the unit vector across it. */
  normal?: { x: number; y: number };
}

/** What one frame shows. */
export interface View {
  /** 3 x 4: from (x, y, z, 1) to (pixel x, pixel y, 1) times the depth. */
  projection: Matrix;
  observations: Observation[];
  /** Points of the outline and of markings, each seen only across its edge. */
  edges?: Observation[];
}

/** Some of these points as a camera sees them, each with a deviation of one pixel. */
export function exactView(projection: Matrix, positions: Float64Array, seen: number[]): View {
  const observations = seen.map((point) => {
    const [x, y, depth] = times(projection, [...pointAt(positions, point), 1]);
    return { point, x: x / depth, y: y / depth, deviation: 1 };
  });
  return { projection, observations };
}

/** The same view with Gaussian noise of so many pixels along each axis. */
export function withNoise(view: View, pixels: number, random: Random): View {
  const noisy = (at: number): number => at + pixels * random.normal();
  return { ...view, observations: view.observations.map((seen) => ({ ...seen, x: noisy(seen.x), y: noisy(seen.y) })) };
}

export function isBlank({ observations, edges = [] }: View): boolean {
  return observations.length + edges.length === 0;
}

/** The same frame, for points given in the coordinates of a body that has been moved by `pose`. */
export function viewOfBody({ projection, ...seen }: View, pose: Pose): View {
  const R = rotationMatrix(pose.rotation);
  const origin = [...applyPose(pose, [0, 0, 0]), 1];
  const motion = matrixOf(4, 4, (i, j) => (j === 3 ? origin[i] : i === 3 ? 0 : R[3 * i + j]));
  return { projection: multiply(projection, motion), ...seen };
}

/**
 * What an encoder of version 1 is given for a frame: each observed point's motion in the picture, lifted at its rest depth, with
 * a mass of 1. Points that are not observed get a mass of 0.
 */
export function liftAtRestDepth(
  { projection, observations }: View,
  restPoints: Float64Array,
): { displacements: Float64Array; masses: Float64Array } {
  const cofactors = new Float64Array(9);
  const determinant = cofactorOf(matrixOf(3, 3, (i, j) => projection.data[4 * i + j]).data, cofactors);
  const displacements = new Float64Array(restPoints.length);
  const masses = new Float64Array(restPoints.length / 3);
  for (const { point, x, y } of observations) {
    const [restX, restY, depth] = times(projection, [...pointAt(restPoints, point), 1]);
    for (let axis = 0; axis < 3; axis++) {
      displacements[3 * point + axis] =
        (cofactors[axis] * (x * depth - restX) + cofactors[3 + axis] * (y * depth - restY)) / determinant;
    }
    masses[point] = 1;
  }
  return { displacements, masses };
}
