import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { lstat, rm } from 'node:fs/promises';
import { basename, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { readKeypoints } from '../formats/annotations/index.js';
import { writeKeypoints } from '../formats/annotations/plain-csv.js';
import { readCamera, writeCamera } from '../formats/camera.js';
import { writeAtomically } from '../formats/files.js';
import { readMask, writeMask } from '../formats/images.js';
import { readLandmarks, writeLandmarks } from '../formats/landmarks.js';
import { checkMarkedVideo, marksPaths, writeMarksIndex, type MarksPaths } from '../formats/marks.js';
import { decodeMesh, readSurface } from '../formats/meshes/index.js';
import { encodeObj } from '../formats/meshes/obj.js';
import type { Video } from '../formats/video/read.js';
import { drawable } from '../pipeline/report/page/viewer-model.js';
import { maskOfRuns, runsOf } from '../vision/masks/runs.js';
import type { GivenMesh, Marks, SavedMarks } from './api.js';
import { Refusal } from './http.js';

/** What a folder without marks starts from. None of it is written until the user changes something, or runs. */
export interface Seed {
  marks?: Partial<Marks>;
  mesh?: GivenMesh;
}

const NO_MARKS: Marks = { points: [], hidden: [], keypoints: [], landmarks: [] };
/** A row that was left out in reading would be lost in the next save. */
const AS_WRITTEN = { format: 'csv', minConfidence: 0 } as const;
const ignore = (): void => undefined;

/** The marks folder of one video. Its files are the only record: each call reads them afresh, one call at a time. */
export class MarksStore {
  private readonly paths: MarksPaths;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly folder: string,
    private readonly video: Video,
    private readonly seed: Seed,
  ) {
    this.paths = marksPaths(folder);
  }

  read(): Promise<SavedMarks> {
    return this.inTurn(async () => {
      const marks = await this.load();
      return { marks, revision: revisionOf(marks) };
    });
  }

  /** Returns the new revision. */
  save({ marks, revision }: SavedMarks): Promise<string> {
    return this.inTurn(async () => {
      const before = await this.load();
      if (revision !== revisionOf(before)) {
        throw new Refusal(409, 'The marks were changed in another tab or program. Reload the page to see them.');
      }
      await this.begin();
      await this.write(marks, before);
      return revisionOf(await this.load());
    });
  }

  /** Sees to it that the folder holds what `read` gives. */
  commit(): Promise<void> {
    return this.inTurn(() => this.begin());
  }

  mesh(): Promise<GivenMesh | undefined> {
    return this.inTurn(async () => {
      const { index, mesh, camera } = this.paths;
      const given = !existsSync(index)
        ? this.seed.mesh
        : await ifSaved(mesh, async () => ({
            surface: await readSurface(mesh),
            camera: await ifSaved(camera, readCamera),
          }));
      return given && { ...given, surface: drawable(given.surface) };
    });
  }

  /** Compares the two as they are written, since saving rounds the colours. */
  async holdsOtherMesh({ surface }: GivenMesh): Promise<boolean> {
    const saved = await this.mesh();
    return saved !== undefined && encodeObj(saved.surface) !== encodeObj(drawable(surface));
  }

  /** `name` gives the format, and stands for the file in messages. */
  async importMesh(name: string, bytes: Buffer): Promise<void> {
    // The files that a mesh names are looked for beside it, so it is given a place that has none.
    await this.setMesh({ surface: (await decodeMesh(bytes, `${this.paths.index}/${basename(name)}`)).surface });
  }

  setMesh(given: GivenMesh | undefined): Promise<void> {
    return this.inTurn(async () => {
      await this.begin();
      await this.writeMesh(given);
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() => this.check()).then(work);
    this.queue = result.catch(ignore);
    return result;
  }

  /** Refuses files that are not ours, and links, through which a write would leave the run folder. */
  private async check(): Promise<void> {
    for (const path of [this.folder, ...Object.values(this.paths)]) {
      const status = await lstat(path).catch(ignore);
      if (status?.isSymbolicLink())
        throw new InputError(`${path} is a link, and the studio keeps to its run folder. Put a copy in its place.`);
      if (status && path !== this.folder && !existsSync(this.paths.index))
        throw new InputError(`${path} exists, and the studio did not write it. Move it, or choose another --out.`);
    }
  }

  private async load(): Promise<Marks> {
    const { paths, video } = this;
    if (!existsSync(paths.index)) return withAllNames({ ...NO_MARKS, ...this.seed.marks });
    const { choices } = await checkMarkedVideo(this.folder, video, ignore);
    return withAllNames({
      ...choices,
      keypoints: (await ifSaved(paths.annotations, (path) => readKeypoints(path, ignore, AS_WRITTEN))) ?? [],
      landmarks: (await ifSaved(paths.landmarks, (path) => readLandmarks(path, ignore))) ?? [],
      mask: await ifSaved(paths.mask, async (path) => runsOf(await readMask(path, video))),
    });
  }

  private async begin(): Promise<void> {
    if (existsSync(this.paths.index)) return;
    await this.write(await this.load(), NO_MARKS);
    await this.writeMesh(this.seed.mesh);
  }

  /** A file whose content stays the same is left as it is, with whatever the user did to it. */
  private async write({ keypoints, landmarks, mask, ...choices }: Marks, before: Marks): Promise<void> {
    const { paths, video } = this;
    const pixels = mask && maskOfRuns(mask, video);
    if (pixels && !(pixels.data.includes(0) && pixels.data.includes(1)))
      throw new InputError('A mask must cover a part of the picture, and not all of it.');
    const { width, height, times } = video;
    const path = relative(this.folder, video.path);
    // The index is first, since it is what makes the other files ours.
    await writeMarksIndex(paths.index, { path, width, height, frames: times.length }, choices);
    if (!isDeepStrictEqual(keypoints, before.keypoints)) {
      const ordered = keypoints.toSorted((a, b) => a.frame - b.frame);
      await (keypoints.length > 0 ? writeKeypoints(paths.annotations, ordered) : remove(paths.annotations));
    }
    if (!isDeepStrictEqual(landmarks, before.landmarks))
      await (landmarks.length > 0 ? writeLandmarks(paths.landmarks, landmarks) : remove(paths.landmarks));
    if (!isDeepStrictEqual(mask, before.mask)) await (pixels ? writeMask(paths.mask, pixels) : remove(paths.mask));
  }

  private async writeMesh(given: GivenMesh | undefined): Promise<void> {
    const { mesh, camera } = this.paths;
    await (given ? writeAtomically(mesh, encodeObj(given.surface)) : remove(mesh));
    await (given?.camera ? writeCamera(camera, given.camera) : remove(camera));
  }
}

/** A digest of what the marks say, and not of their files, so that writing the seed does not change it. */
function revisionOf({ keypoints, ...others }: Marks): string {
  const rows = keypoints.map(({ frame, point, x, y, confidence }) => JSON.stringify([frame, point, x, y, confidence]));
  const entries = Object.entries(others).flatMap((entry) => (entry[1] === undefined ? [] : JSON.stringify(entry)));
  return createHash('sha256')
    .update([...rows, ...entries].sort().join('\n'))
    .digest('hex');
}

/** The files may name points that the index does not, if they were edited by hand. */
function withAllNames(marks: Marks): Marks {
  const named = [...marks.keypoints, ...marks.landmarks].map(({ point }) => point);
  return { ...marks, points: [...new Set([...marks.points, ...named])] };
}

async function ifSaved<T>(path: string, read: (path: string) => Promise<T>): Promise<T | undefined> {
  return existsSync(path) ? read(path) : undefined;
}

function remove(path: string): Promise<void> {
  return rm(path, { force: true });
}
