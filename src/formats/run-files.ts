import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export const RUN_FILES = {
  model: 'model.safetensors',
  snapshots: 'snapshots.safetensors',
  rest: 'rest.obj',
  texture: 'rest-texture.json',
  volume: 'volume.msh',
  camera: 'camera.json',
  mask: 'mask.png',
  tracks: 'tracks.csv',
  landmarks: 'landmarks.csv',
  overlay: 'overlay.mp4',
  animation: 'animation.glb',
  report: 'report.json',
  page: 'report.html',
  frames: 'frames.json',
  filmed: 'filmed.json',
} as const;

/** The file that marks a folder as a run, and so as ours to write in. */
export const RUN_MARKER = 'run.json';

export function holdsRun(folder: string): boolean {
  return existsSync(join(folder, RUN_MARKER));
}

export function isRunFile(path: string): boolean {
  return Object.values<string>(RUN_FILES).includes(basename(path)) && holdsRun(dirname(path));
}
