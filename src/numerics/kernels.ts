import { KERNELS_BASE64 } from './kernels.generated.js';

type Gemm = (
  rows: number,
  columns: number,
  depth: number,
  alpha: number,
  a: number,
  aRow: number,
  aStep: number,
  b: number,
  bRow: number,
  c: number,
  cRow: number,
) => void;
type Gemv = (rows: number, columns: number, alpha: number, a: number, aRow: number, x: number, y: number) => void;
type Substitute = (
  bytes: 4 | 8,
  panel: number,
  pivots: number,
  width: number,
  unknowns: number,
  x: number,
  sides: number,
  work: number,
) => void;
type Activate = (values: number, slopes: number, count: number) => void;

/** The SIMD kernels, documented in `assembly/`. Addresses and strides are in bytes. */
export interface Kernels {
  gemm32: Gemm;
  gemm64: Gemm;
  addUpperProduct: (
    side: number,
    depth: number,
    alpha: number,
    a: number,
    aRow: number,
    b: number,
    bRow: number,
    c: number,
    cRow: number,
  ) => void;
  times: Gemv;
  transposedTimes: Gemv;
  sparseProduct: (
    rows: number,
    width: number,
    rowStart: number,
    columns: number,
    values: number,
    valueStep: number,
    x: number,
    xRow: number,
    y: number,
    yRow: number,
  ) => void;
  factorPanel: (panel: number, pivots: number, width: number) => number;
  extendAdd: (
    child: number,
    side: number,
    places: number,
    panel: number,
    pivots: number,
    width: number,
    update: number,
  ) => void;
  forwardSubstitute: Substitute;
  backSubstitute: Substitute;
  demote: (from: number, to: number, count: number) => void;
  displacementGradients: (count: number, corners: number, shapes: number, u: number, table: number) => void;
  addCornerForces: (count: number, corners: number, shapes: number, table: number, forces: number) => void;
  sumAtCorners: (count: number, corners: number, table: number, sums: number) => void;
  missingTurns: (count: number, table: number, start: number, volumes: number) => void;
  materialEnergy: (
    count: number,
    table: number,
    weights: number,
    mu: number,
    lambda: number,
    base: number,
    viscousMu: number,
    viscousLambda: number,
  ) => number;
  elu: Activate;
  softplus: Activate;
  sine: Activate;
  sine64: Activate;
  multiplyEntries: Activate;
}

const PAGE_BYTES = 65_536;
/** Of the numbers that a move makes room for beyond those asked. */
const MOST_SPARE = 4_000_000;
let compiled: WebAssembly.Module | undefined;

/** A memory, and the kernels that work in it. */
export interface Room {
  heap: Float64Array<ArrayBuffer>;
  kernels: Kernels;
}

function roomFor(count: number): Room {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (letter) => letter.charCodeAt(0)));
  const memory = new WebAssembly.Memory({ initial: Math.max(1, Math.ceil((8 * count) / PAGE_BYTES)) });
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { heap: new Float64Array(memory.buffer), kernels: exports as unknown as Kernels };
}

/**
 * The kernels with a memory of their own. It moves to a larger one instead of growing: growth detaches a buffer, and once
 * any has been detached, V8 checks every typed array's every access in that thread, which costs a third more time.
 */
export class Workspace {
  private room?: Room;

  /** Room for at least `count` numbers, with what it held before. An earlier room may then be out of date. */
  reserve(count: number): Room {
    const { room } = this;
    if (room && count <= room.heap.length) return room;
    this.room = roomFor(Math.max(count, Math.min(2 * (room?.heap.length ?? 0), count + MOST_SPARE)));
    if (room) this.room.heap.set(room.heap);
    return this.room;
  }
}

/** For operations that copy their operands in and their result out, and keep nothing there between calls. */
export const sharedWorkspace: Workspace = new Workspace();
