/** Below this many cells, testing them all is quicker than testing more boxes. */
const LEAF_SIZE = 6;

/** Past this depth a node is split by count and not by position, which adds at most 32 more levels. */
const MAX_SPATIAL_DEPTH = 48;

/** Enough room for the nodes that wait during a depth-first walk. */
export const STACK_SIZE = MAX_SPATIAL_DEPTH + 34;

/** A hierarchy of axis-aligned boxes over triangles or tetrahedra. Node 0 is the root. */
export class BoxTree {
  /** The cells' numbers, in an order that gives every node one run of them. */
  readonly order: Uint32Array;
  /** Where each node's run starts and ends. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Each node's second child, or 0 for a leaf. Its first child is the next node. */
  readonly secondChildren: number[] = [];
  /** Lowest x, y, z, then highest x, y, z of each node. */
  readonly boxes: Float64Array;

  constructor(positions: ArrayLike<number>, cells: ArrayLike<number>, cornerCount: number) {
    const centers = new Float64Array((3 * cells.length) / cornerCount);
    for (let i = 0; i < cells.length; i++) {
      const cell = Math.floor(i / cornerCount);
      for (let axis = 0; axis < 3; axis++) centers[3 * cell + axis] += positions[3 * cells[i] + axis] / cornerCount;
    }
    this.order = new Uint32Array(centers.length / 3).map((_, cell) => cell);
    this.addNode(centers, 0, this.order.length, 0);
    this.boxes = new Float64Array(6 * this.starts.length);
    for (let node = this.starts.length - 1; node >= 0; node--) this.fitBox(node, positions, cells, cornerCount);
  }

  /** Zero for a point in the node's box. */
  squaredDistance(node: number, x: number, y: number, z: number): number {
    const { boxes } = this;
    const i = 6 * node;
    const dx = positivePart(boxes[i] - x) + positivePart(x - boxes[i + 3]);
    const dy = positivePart(boxes[i + 1] - y) + positivePart(y - boxes[i + 4]);
    const dz = positivePart(boxes[i + 2] - z) + positivePart(z - boxes[i + 5]);
    return dx * dx + dy * dy + dz * dz;
  }

  private addNode(centers: Float64Array, start: number, end: number, depth: number): number {
    const node = this.starts.push(start) - 1;
    this.ends.push(end);
    this.secondChildren.push(0);
    if (end - start <= LEAF_SIZE) return node;
    let middle = depth < MAX_SPATIAL_DEPTH ? this.partition(centers, start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >>> 1;
    this.addNode(centers, start, middle, depth + 1);
    this.secondChildren[node] = this.addNode(centers, middle, end, depth + 1);
    return node;
  }

  /** Splits a run at the middle of its widest axis, and returns where the upper half starts. */
  private partition(centers: Float64Array, start: number, end: number): number {
    const { order } = this;
    let widest = -1;
    let splitAxis = 0;
    let split = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i++) {
        const center = centers[3 * order[i] + axis];
        if (center < low) low = center;
        if (center > high) high = center;
      }
      if (high - low <= widest) continue;
      widest = high - low;
      splitAxis = axis;
      split = (low + high) / 2;
    }
    let middle = start;
    for (let i = start; i < end; i++) {
      const cell = order[i];
      if (centers[3 * cell + splitAxis] >= split) continue;
      order[i] = order[middle];
      order[middle++] = cell;
    }
    return middle;
  }

  private fitBox(node: number, positions: ArrayLike<number>, cells: ArrayLike<number>, cornerCount: number): void {
    const { boxes, order } = this;
    const second = this.secondChildren[node];
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      if (second) {
        low = Math.min(boxes[6 * (node + 1) + axis], boxes[6 * second + axis]);
        high = Math.max(boxes[6 * (node + 1) + 3 + axis], boxes[6 * second + 3 + axis]);
      } else {
        for (let i = this.starts[node]; i < this.ends[node]; i++) {
          for (let corner = 0; corner < cornerCount; corner++) {
            const coordinate = positions[3 * cells[cornerCount * order[i] + corner] + axis];
            low = Math.min(low, coordinate);
            high = Math.max(high, coordinate);
          }
        }
      }
      boxes[6 * node + axis] = low;
      boxes[6 * node + 3 + axis] = high;
    }
  }
}

/** max(value, 0), without a branch that the processor would often guess wrong. */
function positivePart(value: number): number {
  return (value + Math.abs(value)) / 2;
}
