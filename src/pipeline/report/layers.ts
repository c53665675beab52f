import type { Surface } from '../../geometry/mesh.js';
import { positionsAt, type Motion, type MotionFrame } from '../../geometry/motion.js';
import type { Vec3 } from '../../numerics/vec3.js';
import type { Camera } from '../../vision/camera.js';
import { layerOf, type Layer } from '../../vision/render/draw.js';
import { inBatches, type Pending, type WorkerPool } from '../workers/pool.js';
import { defineTask } from '../workers/task.js';

/** Two rounds of so many frames are in memory at a time. */
const ROUND_FRAMES = 20;

interface Scene {
  surface: Surface;
  motion: Motion;
  /** A `color` replaces the surface's own. */
  views: { camera: Camera; color?: Vec3 }[];
}

/**
 * Shades a moving surface, with other threads working ahead from now on. Each call of the result gives the next frame's
 * layers, one for each view.
 */
export function layersAhead({ motion, ...scene }: Scene, pool: WorkerPool): () => Promise<Layer[]> {
  const rounds = inBatches(motion.frames, ROUND_FRAMES);
  const startRound = (): Pending<Layer[]> | undefined => {
    const frames = rounds.shift();
    return frames && pool.start(layersTask, { ...scene, motion: { ...motion, frames: [] } }, frames);
  };
  let next = startRound();
  let ready: Layer[][] = [];
  return async () => {
    if (ready.length === 0 && next) {
      const round = next;
      next = startRound();
      ready = await round();
    }
    const layers = ready.shift();
    if (!layers) throw new RangeError('The motion has no more frames.');
    return layers;
  };
}

export const layersTask = defineTask(
  import.meta.url,
  'layersTask',
  ({ surface, motion, views }: Scene) =>
    (frame: MotionFrame): Layer[] => {
      const moved = { ...surface, positions: positionsAt({ ...motion, frames: [frame] }, 0) };
      return views.map(({ camera, color }) => layerOf(camera, moved, { color }));
    },
);
