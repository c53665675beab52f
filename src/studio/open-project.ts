import { existsSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { MARKS_FOLDER, marksPaths, readMarksIndex } from '../formats/marks.js';
import { openVideo, type Video } from '../formats/video/read.js';
import { usualRunFolder } from '../pipeline/store/earlier-run.js';
import { checkRunTarget, loadModel, runPaths, WORK_FOLDER } from '../pipeline/store/run-folder.js';
import { readStoredReport } from '../pipeline/store/stored-report.js';
import { FrameCache } from './frame-cache.js';
import { Job } from './job.js';
import { MarksStore } from './marks-store.js';
import { givenMesh, seedOf } from './seed.js';

export interface ProjectOptions {
  /** A video, or a run folder. */
  source?: string;
  /** A video's run folder. */
  out?: string;
  /** Paths of input files. */
  annotations?: string;
  mesh?: string;
  camera?: string;
  config?: string;
}

/** A video, and what can be done with one. */
export interface Footage {
  video: Video;
  frames: FrameCache;
  marks: MarksStore;
  job: Job;
}

/** A run folder, which need not exist yet, with its video if it has one. */
export interface Project {
  name: string;
  folder: string;
  footage?: Footage;
  notes: string[];
}

/** Undefined without a source. Nothing is written, unless a mesh is given. */
export async function openProject(options: ProjectOptions): Promise<Project | undefined> {
  const { source, out, annotations, mesh, camera } = options;
  if (camera !== undefined && mesh === undefined)
    throw new InputError('--camera places a mesh. Give that with --mesh.');
  if (source === undefined) {
    if ((out ?? annotations ?? mesh) === undefined) return undefined;
    throw new InputError('--out, --annotations and --mesh belong to a video. Name it: pipeline studio VIDEO.');
  }
  if (extname(source) === '.safetensors')
    throw new InputError(`${source} is a model without its mesh. Give the run folder that holds it.`);
  const { index } = marksPaths(join(source, MARKS_FOLDER));
  if (![index, runPaths(source).model, join(source, WORK_FOLDER)].some(existsSync))
    return openFootage(source, out ?? (await usualRunFolder(source)), options);
  if (out !== undefined) throw new InputError(`${source} is a run folder already. Leave out --out.`);

  const named = existsSync(index)
    ? resolve(source, MARKS_FOLDER, (await readMarksIndex(index)).video.path)
    : (await readStoredReport(source))?.video?.path;
  // A report's path is from where the run was started, which is usually two folders up.
  const video = named && [named, resolve(source, '..', '..', named)].find(existsSync);
  if (video) return openFootage(video, source, options);
  const missing = `The video ${named} was not found. To use it, run: pipeline studio VIDEO --out ${source}`;
  if (named && (!existsSync(runPaths(source).model) || (annotations ?? mesh) !== undefined))
    throw new InputError(missing);
  await loadModel(source);
  return { name: basename(resolve(source)), folder: source, notes: named ? [missing] : [] };
}

export async function openFootage(path: string, folder: string, options: ProjectOptions): Promise<Project> {
  const notes: string[] = [];
  const note = (message: string): void => void notes.push(message);
  const video = await openVideo(path, note);
  if (video.times.length < 2)
    throw new InputError(`${path} has only one frame. Give a video in which the object moves.`);
  await checkRunTarget(folder, [path]);
  const mesh = await givenMesh(options, video);
  const marks = new MarksStore(join(folder, MARKS_FOLDER), video, await seedOf(video, folder, options, note));
  // A fault in the saved marks is better told in the terminal, before the page opens.
  const { landmarks, hold } = (await marks.read()).marks;
  if (mesh) {
    if ((landmarks.length > 0 || typeof hold === 'object') && (await marks.holdsOtherMesh(mesh)))
      note(
        `The landmarks and the support were marked on another mesh. Check that they are in place on ${options.mesh}.`,
      );
    await marks.setMesh(mesh);
  }
  const config = options.config === undefined ? [] : [`--config=${options.config}`];
  const job = new Job([`--out=${folder}`, `--marks=${marks.folder}`, ...config, '--', path]);
  return { name: basename(path), folder, notes, footage: { video, frames: new FrameCache(video), marks, job } };
}
