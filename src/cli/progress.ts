import { labelOfStage, type RunEvent } from '../pipeline/reporter.js';
import { duration, printable } from './print.js';

/** Seconds between updates: a terminal's line is redrawn, while a log gets a new one each time. */
const INTERVAL = { terminal: 0.2, log: 10 };
const BAR_WIDTH = 24;
const LABEL_WIDTH = 15;
const CLEAR_LINE = '\r\x1b[K';

export interface Output {
  isTTY?: boolean;
  write(text: string): unknown;
}

/** Shows the stages with their progress and the time left. It draws when called, as the stages do not yield. */
export function showProgress(
  output: Output = process.stderr,
  now: () => number = () => performance.now() / 1000,
): (event: RunEvent) => void {
  let started = 0;
  let shown = 0;
  const line = (text: string): unknown => output.write(`${output.isTTY ? CLEAR_LINE : ''}${text}\n`);
  // The cursor goes back to the start, so that an error message overwrites the unfinished line.
  const status = (text: string): unknown => (output.isTTY ? output.write(`${CLEAR_LINE}${text}\r`) : line(text));
  return (event) => {
    switch (event.kind) {
      case 'start':
        started = shown = now();
        if (output.isTTY) status(`${label(event.stage)} ...`);
        break;
      case 'progress': {
        if (event.share <= 0 || now() - shown < INTERVAL[output.isTTY ? 'terminal' : 'log']) break;
        shown = now();
        const bar = '#'.repeat(Math.round(BAR_WIDTH * event.share)).padEnd(BAR_WIDTH, '.');
        const left = ((shown - started) * (1 - event.share)) / event.share;
        status(`${label(event.stage)} ${bar} ${Math.floor(100 * event.share)}%, ${duration(left)} left`);
        break;
      }
      case 'finish':
        line(`${label(event.stage)} done in ${duration(event.seconds)}`);
        break;
      case 'reuse':
        line(`${label(event.stage)} kept from the earlier run`);
        break;
      default:
        line(`${event.kind === 'warning' ? 'warning: ' : ''}${printable(event.message)}`);
    }
  };
}

function label(stage: string): string {
  return labelOfStage(stage).padEnd(LABEL_WIDTH);
}

/** Progress for another program. */
export function printEvent(event: RunEvent): void {
  process.stderr.write(`${JSON.stringify(event)}\n`);
}
