import { InputError } from '../../errors.js';
import type { Hand } from '../../vision/hands/landmarks.js';
import type { RgbImage } from '../../vision/image.js';
import type { RgbaImage } from './canvas.js';
import { loadMediaPipe } from './sandbox.js';
import { bundledTask, readTask, TASK_ADVICE } from './task.js';

/** Finds the hands in a picture, with no memory of earlier ones. */
export type HandDetector = (image: RgbImage) => Hand[];

/** Two people's. */
const MOST_HANDS = 4;
const BLANK: RgbImage = { width: 16, height: 16, data: new Uint8Array(3 * 16 * 16) };

/**
 * MediaPipe's hand landmarker, on the CPU and without the network. It holds nothing that needs closing.
 *
 * @param taskFile a `hand_landmarker.task`, in place of the bundled models
 * @example
 * const detect = await loadHandDetector();
 * const wrists = detect(image).map(({ landmarks }) => landmarks[0]);
 */
export async function loadHandDetector(taskFile?: string): Promise<HandDetector> {
  const task = taskFile === undefined ? await bundledTask() : await readTask(taskFile);
  const start = await loadMediaPipe();
  try {
    const landmarker = await start(task, { runningMode: 'IMAGE', numHands: MOST_HANDS });
    const detect: HandDetector = (image) => {
      const { landmarks, handedness } = landmarker.detect(withAlpha(image) as unknown as ImageData);
      return Array.from(landmarks, (points, i) => ({
        landmarks: Array.from(points, ({ x, y }) => ({ x: x * image.width, y: y * image.height })),
        side: handedness[i][0].categoryName === 'Left' ? 'left' : 'right',
      }));
    };
    // Some faults in a model show only once it runs.
    if (taskFile !== undefined) detect(BLANK);
    return detect;
  } catch (cause) {
    if (taskFile === undefined) throw cause;
    throw new InputError(
      `MediaPipe cannot load the hand model ${taskFile}: it is damaged or of another kind. ${TASK_ADVICE}`,
      { cause },
    );
  }
}

function withAlpha({ width, height, data }: RgbImage): RgbaImage {
  const rgba = new Uint8Array(4 * width * height).fill(255);
  for (let pixel = 0; pixel < width * height; pixel++) {
    rgba[4 * pixel] = data[3 * pixel];
    rgba[4 * pixel + 1] = data[3 * pixel + 1];
    rgba[4 * pixel + 2] = data[3 * pixel + 2];
  }
  return { width, height, data: rgba };
}
