import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PRINTED_DUCK } from '../../scripts/example/duck.js';
import { filmTake } from '../../scripts/scenes/film.js';
import { writeFilm } from '../../scripts/scenes/write-film.js';

/** Enough for every stage to run, and no more. */
export const TINY_SETTINGS = {
  volumeVertices: 200,
  surfaceVertices: 300,
  trackCount: 30,
  pokes: 4,
  basisSize: 8,
  latentSize: 4,
  fieldWidths: [16, 16],
  latentWidths: [8, 8],
  encoderWidths: [8],
  fieldSteps: 10,
  latentSteps: 30,
  jointSteps: 5,
};

export const TINY_RUN = 'run duck.mp4 --mesh duck.obj --camera camera.json --config tiny.json --no-hands'.split(' ');

/** Writes the files that `TINY_RUN` reads. */
export async function writeTinyDuck(folder: string) {
  const film = filmTake(PRINTED_DUCK, {
    size: { width: 320, height: 180 },
    frames: 16,
    simulationVertices: 250,
    surfaceVertices: 300,
  });
  const at = (name: string) => join(folder, name);
  await writeFilm(film, {
    video: at('duck.mp4'),
    keypoints: at('duck.csv'),
    mesh: at('duck.obj'),
    camera: at('camera.json'),
  });
  writeFileSync(at('tiny.json'), JSON.stringify(TINY_SETTINGS));
}
