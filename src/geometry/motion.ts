import { addScaled, innerProduct, norm } from '../numerics/vector.js';
import { IDENTITY_POSE, transformPoints, type Pose } from './pose.js';

/**
 * The motion of a set of vertices, as blend shapes under a rigid motion:
 * x(t) = pose_t(rest + sum_i weights_t[i] shapes[i]). Its size grows with frames plus vertices, not their product.
 */
export interface Motion {
  /** x, y, z of each vertex at rest. */
  rest: Float64Array;
  /** Displacement fields, each laid out like `rest`. */
  shapes: Float32Array[];
  frames: MotionFrame[];
}

export interface MotionFrame {
  /** Seconds, increasing from frame to frame. The first need not be 0. */
  time: number;
  /** One for each shape. */
  weights: Float64Array;
  pose: Pose;
}

/** x, y, z of each vertex in one frame, counted from the motion's first. */
export function positionsAt(motion: Motion, frame: number): Float64Array {
  const { weights, pose } = motion.frames[frame];
  const positions = motion.rest.slice();
  const { shapes } = motion;
  // Four shapes at a time save passes over the positions.
  for (let first = 0; first < shapes.length; first += 4) {
    const [a, b = a, c = a, d = a] = shapes.slice(first, first + 4);
    const [wa, wb = 0, wc = 0, wd = 0] = weights.subarray(first, first + 4);
    addFour(positions, [a, b, c, d], Float64Array.of(wa, wb, wc, wd));
  }
  return transformPoints(pose, positions);
}

function addFour(sum: Float64Array, shapes: Float32Array[], weights: Float64Array): void {
  // prettier-ignore
  const a = shapes[0], b = shapes[1], c = shapes[2], d = shapes[3],
        wa = weights[0], wb = weights[1], wc = weights[2], wd = weights[3];
  for (let i = 0; i < sum.length; i++) sum[i] = sum[i] + (wa * a[i] + wb * b[i]) + (wc * c[i] + wd * d[i]);
}

/** Gathers displacements into a motion, adding a shape only for what the earlier shapes cannot express. */
export class MotionRecorder {
  private readonly shapes: Float32Array[] = [];
  private readonly frames: MotionFrame[] = [];

  /** @param tolerance the root mean square, in metres, of what may be left out */
  constructor(
    private readonly rest: Float64Array,
    private readonly tolerance: number,
  ) {}

  record(time: number, displacement: Float64Array): void {
    const remainder = displacement.slice();
    const weights = this.shapes.map((shape) => {
      const weight = innerProduct(shape, remainder) / (innerProduct(shape, shape) || 1);
      addScaled(remainder, -weight, shape);
      return weight;
    });
    if (norm(remainder) > this.tolerance * Math.sqrt(remainder.length / 3) || weights.length === 0) {
      this.shapes.push(Float32Array.from(remainder));
      weights.push(1);
    }
    this.frames.push({ time, weights: Float64Array.from(weights), pose: IDENTITY_POSE });
  }

  motion(): Motion {
    const padded = ({ weights }: MotionFrame): Float64Array =>
      Float64Array.from(this.shapes, (_, i) => weights[i] ?? 0);
    return {
      rest: this.rest,
      shapes: this.shapes,
      frames: this.frames.map((frame) => ({ ...frame, weights: padded(frame) })),
    };
  }
}
