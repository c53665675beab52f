/** The steps to four of a pixel's eight neighbours. The other four are their opposites. */
export const GRID_STEPS: [x: number, y: number][] = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
];

const [FREE, SOURCE, SINK] = [0, 1, 2];
/** A parent is one of the eight directions, or one of these. */
const [TERMINAL, ORPHAN] = [8, 9];

/**
 * The labels, 0 or 1, that maximise the gains of the pixels labelled 1 less the links between unlike neighbours: a
 * minimum cut, by Boykov and Kolmogorov's (2004) two search trees.
 *
 * @param links for each pixel, its link along each of `GRID_STEPS`. Those that leave the grid are ignored.
 */
export function cutGrid(width: number, gains: Float32Array, links: Float32Array): Uint8Array {
  const flow = new GridFlow(width, gains, links);
  flow.saturate();
  return flow.tree.map((tree) => Number(tree === SOURCE));
}

class GridFlow {
  readonly tree: Uint8Array;
  private readonly offsets: Int32Array;
  /** What can still flow from the source into a pixel, or if negative, from it into the sink. */
  private readonly supply: Float32Array;
  /** What can still flow along each of a pixel's eight arcs. Direction d ^ 4 is the opposite of d. */
  private readonly room: Float32Array;
  /** Bit d is set if a pixel has a neighbour in direction d. */
  private readonly ways: Uint8Array;
  private readonly parent: Uint8Array;
  /** A pixel's distance from its terminal, and the augmentation at which that was known to hold. */
  private readonly depth: Int32Array;
  private readonly checked: Int32Array;
  private readonly isActive: Uint8Array;
  private active: number[] = [];
  private readonly orphans: number[] = [];
  private augmentations: number = 0;

  constructor(width: number, gains: Float32Array, links: Float32Array) {
    const count = gains.length;
    this.offsets = Int32Array.from([1, -1].flatMap((sign) => GRID_STEPS.map(([x, y]) => sign * (y * width + x))));
    this.supply = gains.slice();
    this.room = new Float32Array(8 * count);
    this.ways = new Uint8Array(count);
    this.tree = new Uint8Array(count);
    this.parent = new Uint8Array(count).fill(TERMINAL);
    this.depth = new Int32Array(count);
    this.checked = new Int32Array(count);
    this.isActive = new Uint8Array(count);
    const { room, ways } = this;
    GRID_STEPS.forEach(([dx], way) => {
      const offset = this.offsets[way];
      for (let row = 0; row < count; row += width) {
        const end = Math.min(row + width - Math.max(0, dx), count - offset);
        for (let pixel = row + Math.max(0, -dx); pixel < end; pixel++) {
          room[8 * pixel + way] = room[8 * (pixel + offset) + (way ^ 4)] = links[4 * pixel + way];
          ways[pixel] |= 1 << way;
          ways[pixel + offset] |= 1 << (way ^ 4);
        }
      }
    });
    for (let pixel = 0; pixel < count; pixel++) {
      if (gains[pixel] === 0) continue;
      this.tree[pixel] = gains[pixel] > 0 ? SOURCE : SINK;
      this.activate(pixel);
    }
  }

  saturate(): void {
    while (this.active.length > 0) {
      const pixels = this.active;
      this.active = [];
      for (const pixel of pixels) {
        this.isActive[pixel] = 0;
        while (this.tree[pixel] !== FREE && this.grow(pixel)) this.adoptOrphans();
      }
    }
  }

  private activate(pixel: number): void {
    if (this.isActive[pixel]) return;
    this.isActive[pixel] = 1;
    this.active.push(pixel);
  }

  /** The arc that carries the flow if a pixel of this tree has its child in this direction. */
  private arc(tree: number, pixel: number, way: number): number {
    return tree === SOURCE ? 8 * pixel + way : 8 * (pixel + this.offsets[way]) + (way ^ 4);
  }

  /** Adds a pixel's free neighbours to its tree. If it meets the other tree, sends flow that way and says so. */
  private grow(pixel: number): boolean {
    const tree = this.tree[pixel];
    for (let way = 0; way < 8; way++) {
      const other = pixel + this.offsets[way];
      if (!(this.ways[pixel] & (1 << way)) || this.tree[other] === tree) continue;
      if (this.room[this.arc(tree, pixel, way)] === 0) continue;
      if (this.tree[other] !== FREE) {
        const amount = Math.min(this.room[this.arc(tree, pixel, way)], this.bottleneck(pixel), this.bottleneck(other));
        this.send(this.arc(tree, pixel, way), amount);
        this.drain(pixel, amount);
        this.drain(other, amount);
        this.augmentations++;
        return true;
      }
      this.tree[other] = tree;
      this.parent[other] = way ^ 4;
      this.depth[other] = this.depth[pixel] + 1;
      this.checked[other] = this.checked[pixel];
      this.activate(other);
    }
    return false;
  }

  private send(arc: number, amount: number): void {
    this.room[arc] -= amount;
    this.room[8 * ((arc >> 3) + this.offsets[arc & 7]) + ((arc & 7) ^ 4)] += amount;
  }

  private bottleneck(start: number): number {
    const tree = this.tree[start];
    let pixel = start;
    let least = Infinity;
    for (let way = this.parent[pixel]; way !== TERMINAL; way = this.parent[pixel]) {
      pixel += this.offsets[way];
      least = Math.min(least, this.room[this.arc(tree, pixel, way ^ 4)]);
    }
    return Math.min(least, Math.abs(this.supply[pixel]));
  }

  /** Sends flow between a pixel and its terminal. A pixel whose arc to its parent fills up is an orphan. */
  private drain(start: number, amount: number): void {
    const tree = this.tree[start];
    let pixel = start;
    for (let way = this.parent[pixel]; way !== TERMINAL; way = this.parent[pixel]) {
      const arc = this.arc(tree, pixel + this.offsets[way], way ^ 4);
      this.send(arc, amount);
      if (this.room[arc] === 0) this.orphan(pixel);
      pixel += this.offsets[way];
    }
    this.supply[pixel] -= tree === SOURCE ? amount : -amount;
    if (this.supply[pixel] === 0) this.orphan(pixel);
  }

  private orphan(pixel: number): void {
    this.parent[pixel] = ORPHAN;
    this.orphans.push(pixel);
  }

  private adoptOrphans(): void {
    for (const pixel of this.orphans) {
      const tree = this.tree[pixel];
      let [nearest, parent] = [Infinity, ORPHAN];
      for (let way = 0; way < 8; way++) {
        const other = pixel + this.offsets[way];
        if (!(this.ways[pixel] & (1 << way)) || this.tree[other] !== tree) continue;
        const depth = this.room[this.arc(tree, other, way ^ 4)] > 0 ? this.depthOf(other) : Infinity;
        if (depth < nearest) [nearest, parent] = [depth, way];
      }
      if (parent === ORPHAN) this.release(pixel);
      else [this.parent[pixel], this.depth[pixel], this.checked[pixel]] = [parent, nearest + 1, this.augmentations];
    }
    this.orphans.length = 0;
  }

  /** Infinite if the pixel descends from an orphan. */
  private depthOf(start: number): number {
    let pixel = start;
    let depth = 0;
    for (; this.parent[pixel] < TERMINAL && this.checked[pixel] !== this.augmentations; depth++)
      pixel += this.offsets[this.parent[pixel]];
    if (this.parent[pixel] === ORPHAN) return Infinity;
    if (this.parent[pixel] !== TERMINAL) depth += this.depth[pixel];
    for (let at = start, left = depth; at !== pixel; at += this.offsets[this.parent[at]]) {
      this.checked[at] = this.augmentations;
      this.depth[at] = left--;
    }
    return depth;
  }

  private release(pixel: number): void {
    const tree = this.tree[pixel];
    for (let way = 0; way < 8; way++) {
      const other = pixel + this.offsets[way];
      if (!(this.ways[pixel] & (1 << way)) || this.tree[other] !== tree) continue;
      if (this.room[this.arc(tree, other, way ^ 4)] > 0) this.activate(other);
      if (this.parent[other] === (way ^ 4)) this.orphan(other);
    }
    this.tree[pixel] = FREE;
  }
}
