import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { DUCK } from './example/duck.js';
import { filmTake } from './scenes/film.js';
import { writeFilm } from './scenes/write-film.js';

function inProject(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

const paths = {
  video: inProject('examples/toy.mp4'),
  keypoints: inProject('annotations/toy.csv'),
  mesh: inProject('examples/toy.obj'),
  camera: inProject('examples/toy.camera.json'),
};

console.error('Simulating the duck');
const film = filmTake(DUCK);
console.error(`Rendering ${film.positions.length} frames`);
await writeFilm(film, paths);
// The camera file is committed, so `npm run lint` checks its layout.
const layout = { ...(await resolveConfig(paths.camera)), filepath: paths.camera };
await writeFile(paths.camera, await format(await readFile(paths.camera, 'utf8'), layout));
console.log(Object.values(paths).join('\n'));
