import type { Conditions } from '../../../fem/reduced/playground.js';
import type { Surface } from '../../../geometry/mesh.js';
import type { MotionFrame } from '../../../geometry/motion.js';
import type { Vec3 } from '../../../numerics/vec3.js';
import type { ViewerModel } from '../../../pipeline/report/page/viewer-model.js';

export const STEP_SECONDS = 1 / 60;

export type Resolution = 'coarse' | 'volume' | 'rest' | 'fine';

/** A surface with the basis at its vertices, and the normals' change along each of its columns. */
export interface SampledMesh {
  surface: Surface;
  /** Its texture, decoded. */
  picture?: ImageBitmap;
  shapes: Float32Array[];
  normals: Float32Array;
  derivatives: Float32Array[];
}

/** Work with one answer. */
export type Job =
  | { kind: 'sample'; toy: ViewerModel; resolution: Resolution }
  | { kind: 'export'; mesh: SampledMesh; frames: MotionFrame[] };

export interface Answers {
  sample: SampledMesh;
  export: Uint8Array<ArrayBuffer>;
}

/** What a running simulation is told. */
export type Command =
  | { kind: 'start'; toy: ViewerModel; up: Vec3; conditions: Conditions }
  | { kind: 'change'; conditions: Conditions }
  | { kind: 'grab'; rest: Vec3 }
  | { kind: 'drag'; target: Vec3 }
  | { kind: 'release' | 'reset' | 'pause' | 'resume' };

/** What a running simulation tells. A frame's time counts only the steps taken, and `milliseconds` is what its step cost. */
export type Tick =
  | { kind: 'ready' }
  | { kind: 'frame'; frame: MotionFrame; still: boolean; milliseconds: number }
  | { kind: 'reset'; reason: string };

export type Reply<T> = { value: T } | { error: string };
