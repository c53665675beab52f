import type { DampedSine } from '../../numerics/oscillation.js';
import { clamp, leastBy, median, quantile, range } from '../../numerics/statistics.js';

/** The frames from `start` up to, but not including, `end`, counted among those that were fitted. */
export interface Episode {
  start: number;
  end: number;
}

/** When the tracks show a free swing, and the frames in half of its period. */
interface Swinging extends Episode {
  halfPeriod: number;
}

/** As shares of the largest motion: a touch reaches the first, and lasts while it is above the second. */
const TOUCH = { peak: 0.2, edge: 0.06 };
/** A force that falls to this share of the peaks on both sides is two touches. */
const DIP = 0.25;
const FEWEST_FRAMES = 3;
/** A vibration whose frequency is a little off seems to need this share of its own size as a force. */
const MISTUNING = 0.5;
/** A free swing fades, so one that grows by this factor from one cycle to the next is being pushed. */
const GROWTH = 1.5;

/**
 * When something pushes the body.
 * @param pushes in each frame, how far the force that the motion needs would move the body by itself
 * @param moves how far the body has moved
 * @param swinging when the tracks show it swinging freely
 */
export function findEpisodes(pushes: number[], moves: number[], swinging?: Swinging): Episode[] {
  const largest = quantile(moves, 0.98);
  const last = pushes.length - 1;
  // The first and the last frame have no acceleration, and are taken to be like their neighbours.
  const inner = pushes.map((_, t) => pushes[clamp(t, 1, last - 1)]);
  const sizes = inner.map((_, t) => median(inner.slice(Math.max(0, t - 1), t + 2)));
  const runs: Episode[] = [];
  sizes.forEach((size, t) => {
    const latest = runs.at(-1);
    if (size < TOUCH.edge * largest) return;
    if (latest?.end === t) latest.end++;
    else runs.push({ start: t, end: t + 1 });
  });
  const splitAtDips = ({ start, end }: Episode): Episode[] => {
    const depth = (t: number): number => sizes[t] / Math.min(peakOf(sizes, start, t), peakOf(sizes, t + 1, end));
    const inside = range(end - 1).slice(start + 1);
    const dip = inside.length > 0 ? leastBy(inside, depth) : undefined;
    return dip !== undefined && depth(dip) < DIP
      ? [
          { start, end: dip },
          { start: dip + 1, end },
        ].flatMap(splitAtDips)
      : [{ start, end }];
  };
  return runs.flatMap(splitAtDips).filter(({ start, end }) => {
    if (swinging && isPartOf(swinging, { start, end }) && !growsIn(swinging, { start, end }, moves)) return false;
    const push = peakOf(sizes, start, end);
    return end - start >= FEWEST_FRAMES && push > TOUCH.peak * largest && push > MISTUNING * peakOf(moves, start, end);
  });
}

export function isDuring({ start, end }: Episode, t: number): boolean {
  return t >= start && t < end;
}

export function swingingOf({ start, end, frequency }: DampedSine, times: number[]): Swinging {
  return { start, end, halfPeriod: (Math.PI * (end - 1 - start)) / (frequency * (times[end - 1] - times[start])) };
}

/** Whether an episode lies mostly within a swing, or is no more than its first half cycle, which is often less regular. */
function isPartOf(swinging: Swinging, { start, end }: Episode): boolean {
  const within = Math.min(end, swinging.end) - Math.max(start, swinging.start);
  return within > (end - start) / 2 || (start >= swinging.start - swinging.halfPeriod && end <= swinging.end);
}

/** A sine that has faded fits any frames that follow, so a swing may seem to last through the next touch. */
function growsIn(swinging: Swinging, { start, end }: Episode, moves: number[]): boolean {
  const before = Math.max(swinging.start, start - Math.ceil(2 * swinging.halfPeriod));
  // Less than half a cycle might hold none of its peaks.
  return start - before >= swinging.halfPeriod && peakOf(moves, start, end) > GROWTH * peakOf(moves, before, start);
}

function peakOf(values: number[], start: number, end: number): number {
  return Math.max(...values.slice(start, end));
}
