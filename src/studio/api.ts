// What the server and the page say to each other. Types only, so that the page can import them.
import type { Landmark } from '../formats/landmarks.js';
import type { Choices } from '../formats/marks.js';
import type { Surface } from '../geometry/mesh.js';
import type { FitSummary } from '../pipeline/assess/headline.js';
import type { FrameRecord } from '../pipeline/report/frame-records.js';
import type { FactTable } from '../pipeline/report/page/physics-facts.js';
import type { Score } from '../pipeline/report/page/scores.js';
import type { ViewerModel } from '../pipeline/report/page/viewer-model.js';
import type { Camera } from '../vision/camera.js';
import type { Size } from '../vision/image.js';
import type { Keypoint } from '../vision/keypoints.js';

export interface VideoInfo extends Size {
  /** Seconds, one for each frame. */
  times: number[];
}

export interface ProjectInfo {
  name: string;
  folder: string;
  video?: VideoInfo;
  /** What the user should know about how the project was opened. */
  notes: string[];
}

/** Everything that the page edits. The mask is the run lengths of one of the video's size. */
export interface Marks extends Choices {
  keypoints: Keypoint[];
  landmarks: Landmark[];
  mask?: number[];
}

/** The revision changes whenever a file does, so that a save cannot undo an edit made elsewhere. */
export interface SavedMarks {
  marks: Marks;
  revision: string;
}

/** The user's mesh. With a camera it needs no landmarks. */
export interface GivenMesh {
  surface: Surface;
  camera?: Camera;
}

export interface JobStatus {
  state: 'idle' | 'running' | 'done' | 'failed' | 'cancelled';
  /** Those that have started. One that has finished has its seconds, unless an earlier run's result was reused. */
  stages: { name: string; share?: number; seconds?: number; reused?: boolean }[];
  messages: { kind: 'note' | 'warning'; message: string }[];
  error?: string;
}

/** The finished run in the folder. */
export interface Outcome {
  /** Differs from one run to the next. */
  stamp: string;
  verdict?: FitSummary;
  /** Prediction, replay and reduction; and the contacts and the material. Only for a run that identified its physics. */
  scores?: Score[];
  physics?: FactTable[];
  warnings: string[];
  /** Those that can be fetched. */
  files: string[];
}

export interface RunStatus {
  job: JobStatus;
  outcome?: Outcome;
}

export interface Result {
  toy: ViewerModel;
  records: FrameRecord[];
}
