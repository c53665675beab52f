import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readCheckpoint, writeCheckpoint } from '../../formats/checkpoint.js';
import { digestOf, digestOfFiles } from '../../formats/digest.js';
import { writePng } from '../../formats/images.js';
import type { RgbImage } from '../../vision/image.js';
import type { Progress, Reporter } from '../reporter.js';

interface Kept<T> {
  result: T;
  warnings: string[];
}

/** Runs a run's stages, and keeps each result under a digest of all that it was made from. */
export class StageCache {
  private readonly written: string[] = [];

  private constructor(
    private readonly folder: string,
    private readonly program: Buffer,
    readonly reporter: Reporter,
  ) {}

  static async keptIn(folder: string, reporter: Reporter): Promise<StageCache> {
    // Other code might give other results, so it shares no checkpoints. They need no format version for that reason.
    const root = fileURLToPath(new URL('../..', import.meta.url));
    const sources = (await readdir(root, { recursive: true })).filter((name) => /(?<!\.d)\.[jt]s$/.test(name)).sort();
    return new StageCache(
      folder,
      digestOf([process.versions.v8, await digestOfFiles(sources.map((name) => join(root, name)))]),
      reporter,
    );
  }

  /**
   * One timed stage.
   * @param sources everything that `work` reads, as plain data. Its result must be plain data too.
   */
  async run<T>(stage: string, sources: unknown[], work: (progress: Progress) => T | Promise<T>): Promise<T> {
    return (await this.start(stage, sources, () => Promise.resolve(work)))();
  }

  /**
   * A stage that goes on beside others. Unless its result is kept, `begin` sets it going and gives the rest of its work,
   * which is done, and timed, when the result is asked for.
   */
  async start<T>(
    stage: string,
    sources: unknown[],
    begin: () => Promise<(progress: Progress) => T | Promise<T>>,
  ): Promise<() => Promise<T>> {
    const { reporter } = this;
    const path = join(this.folder, `${stage.replaceAll(' ', '-')}.checkpoint`);
    const key = digestOf([this.program, stage, sources]);
    const kept = (await readCheckpoint(path, key)) as Kept<T> | undefined;
    if (kept) {
      return () => {
        reporter.reuse(stage);
        kept.warnings.forEach(reporter.warn);
        return Promise.resolve(kept.result);
      };
    }
    const work = await begin();
    return async () => {
      const earlier = reporter.warnings.length;
      const result = await reporter.stage(stage, work);
      await writeCheckpoint(path, key, { result, warnings: reporter.warnings.slice(earlier) } satisfies Kept<T>);
      this.written.push(path);
      return result;
    };
  }

  /** Saves a picture that the user should see before the run ends, and gives its path. */
  async show(name: string, picture: RgbImage): Promise<string> {
    const path = join(this.folder, `${name}.png`);
    await writePng(path, picture);
    this.written.push(path);
    return path;
  }

  /** Removes the checkpoints that this run has written. */
  async discard(): Promise<void> {
    for (const path of this.written) await rm(path, { force: true });
  }
}
