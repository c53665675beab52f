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
  elu: Activate;
  softplus: Activate;
  sine: Activate;
  sine64: Activate;
  multiplyEntries: Activate;
}

const PAGE_BYTES = 65_536;
let compiled: WebAssembly.Module | undefined;

/** The kernels, working on the given memory. */
function kernelsOn(memory: WebAssembly.Memory): Kernels {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (letter) => letter.charCodeAt(0)));
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
}

/** The kernels with a memory of their own. */
export class Workspace {
  private readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 1 });
  readonly kernels: Kernels = kernelsOn(this.memory);
  private heap: Float64Array = new Float64Array(this.memory.buffer);

  /** The memory, grown to hold at least `count` numbers. Growing empties the views handed out before. */
  reserve(count: number): Float64Array {
    if (count > this.heap.length) {
      this.memory.grow(Math.ceil((8 * (count - this.heap.length)) / PAGE_BYTES));
      this.heap = new Float64Array(this.memory.buffer);
    }
    return this.heap;
  }
}

let shared: Workspace | undefined;

/** For operations that copy their operands in and their result out, and keep nothing there between calls. */
export function sharedWorkspace(): Workspace {
  return (shared ??= new Workspace());
}
