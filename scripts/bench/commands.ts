import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ENTRY } from './timing.js';

const PRINT_PEAK =
  "data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))";

/** A build of the program, and a folder with this checkout's example to work in. */
interface Side {
  entry: string;
  folder: string;
}

/** Times whole commands by the clock. If `BASELINE` names another built checkout, each is run there too, straight after. */
class Commands {
  private readonly scratch: string = mkdtempSync(join(tmpdir(), 'bench-'));
  private readonly sides: Side[] = ['.', process.env.BASELINE ?? []].flat().map((checkout, i) => {
    const folder = join(this.scratch, String(i));
    mkdirSync(folder);
    for (const name of ['examples', 'annotations']) cpSync(name, join(folder, name), { recursive: true });
    return { entry: resolve(checkout, ENTRY), folder };
  });

  /** For a file that all sides read. */
  pathOf(name: string): string {
    return join(this.scratch, name);
  }

  time(label: string, args: string[]): void {
    const [ours, ...others] = this.sides.map((side) => timeCommand(side, args));
    console.log(`  ${label}: ${ours.summary}`);
    for (const { seconds, summary } of others)
      console.log(`    ${(ours.seconds / seconds).toFixed(2)} times the baseline's ${summary}`);
  }

  remove(): void {
    rmSync(this.scratch, { recursive: true });
  }
}

export function withCommands(work: (commands: Commands) => void): void {
  const commands = new Commands();
  try {
    work(commands);
  } finally {
    commands.remove();
  }
}

function timeCommand({ entry, folder }: Side, args: string[]): { seconds: number; summary: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', PRINT_PEAK, entry, ...args, '--json'], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`pipeline ${args.join(' ')} failed:\n${stderr}`);
  const seconds = (performance.now() - start) / 1000;
  const megabytes = Math.max(...[...stderr.matchAll(/^peak (\d+)$/gm)].map(([, peak]) => Number(peak))) / 1024;
  const stages = Object.entries((JSON.parse(stdout) as { seconds?: Record<string, number> }).seconds ?? {})
    .filter(([stage]) => stage !== 'total')
    .map(([stage, time]) => `${stage} ${time.toFixed(1)}`);
  const summary = `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  return { seconds, summary: stages.length > 0 ? `${summary} (${stages.join(', ')})` : summary };
}
