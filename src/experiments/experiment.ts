import type { Mesher } from '../pipeline/commands/remesh.js';
import type { Reporter } from '../pipeline/reporter.js';
import type { Results } from './results.js';

/** The flags that only `resolution` takes. */
export interface ResolutionFlags {
  /** The sizes of the meshes to make. */
  vertices?: number[];
  mesher?: Mesher;
  /** The user's own mesh files. */
  mesh?: string[];
  scene?: string;
  femVertices?: number;
}

/** What every experiment gets from `pipeline evaluate`. */
export interface ExperimentOptions extends ResolutionFlags {
  /** A run folder or a model file. */
  run?: string;
  /** A small version, which shows that the experiment works but measures little. */
  quick: boolean;
  seed: number;
  reporter: Reporter;
}

export type Experiment = (options: ExperimentOptions) => Promise<Results>;
