import { solveSymmetric, symmetricEigen } from '../../numerics/decompositions.js';
import {
  fromRows,
  multiply,
  reshape,
  rowOf,
  transpose,
  transposedMultiply,
  type Matrix,
} from '../../numerics/matrix.js';
import { dampedSineBasis, findDampedSine, type DampedSine } from '../../numerics/oscillation.js';
import { mean, range, spread } from '../../numerics/statistics.js';
import { norm } from '../../numerics/vector.js';
import { firstFrameOf, framesSeen, type Track } from '../../vision/tracking/track.js';

/** A stretch of a clip in which the object vibrates freely. */
export interface FreeVibration extends DampedSine {
  /** Whether its middle swings to and fro, which a body that nothing holds cannot do. */
  sways: boolean;
}

const MOST_TRACKS = 60;
const COMPONENTS = 3;
/** The root mean square over the points, in pixels. */
const LEAST_AMPLITUDE = 0.5;
/** The share of the vibration that is common to all points, above which the body sways. */
const SWAY_SHARE = 0.5;

/** The best-followed tracks' x and y, one row for each frame. A lost point stays where it was last seen. */
export function trackPositions(tracks: Track[]): Matrix {
  const presence = (track: Track): number => track.sightings.filter(Boolean).length;
  const best = tracks.filter((track) => presence(track) > 0).sort((a, b) => presence(b) - presence(a));
  const columns = spread(best.slice(0, Math.ceil(0.7 * best.length)), MOST_TRACKS).flatMap((track) => {
    let latest = track.sightings[firstFrameOf(track)];
    const path = track.sightings.map((sighting) => (latest = sighting ?? latest));
    return [path.map((pixel) => pixel?.x ?? 0), path.map((pixel) => pixel?.y ?? 0)];
  });
  return transpose(fromRows(columns));
}

/** Looks for free vibration in the tracks' principal components. Tracks that skip frames could alias, and give none. */
export function findFreeVibration(tracks: Track[], times: Float64Array): FreeVibration | undefined {
  if (tracks.length === 0 || framesSeen(tracks).length < times.length) return undefined;
  const columns = transpose(trackPositions(tracks));
  for (let i = 0; i < columns.rows; i++) {
    const average = mean(rowOf(columns, i));
    rowOf(columns, i).forEach((value, frame, row) => (row[frame] = value - average));
  }
  const positions = transpose(columns);
  const signals = transposedMultiply(symmetricEigen(multiply(columns, positions)).vectors, columns);
  const fits = range(Math.min(COMPONENTS, signals.rows)).flatMap(
    (i) => findDampedSine(times, rowOf(signals, i), LEAST_AMPLITUDE * Math.sqrt(columns.rows / 2)) ?? [],
  );
  if (fits.length === 0) return undefined;
  const fit = fits.reduce((best, other) => (other.energy > best.energy ? other : best));

  const patterns = vibrationPatterns(
    fit,
    times.subarray(fit.start, fit.end),
    range(fit.end - fit.start).map((i) => rowOf(positions, fit.start + i)),
  );
  const common = patterns.flatMap((pattern) =>
    range(2).map((axis) => mean(rowOf(transpose(reshape(pattern, 2)), axis))),
  );
  const overall = Math.hypot(...patterns.map(norm)) / Math.sqrt(columns.rows / 2);
  return { ...fit, sways: norm(common) > SWAY_SHARE * overall };
}

/** The parts of some samples that go with the vibration's cosine and with its sine. */
function vibrationPatterns(
  { frequency, decay }: DampedSine,
  times: ArrayLike<number>,
  samples: Float64Array[],
): Float64Array[] {
  const basis = dampedSineBasis(times, frequency, decay);
  const coefficients = solveSymmetric(
    transposedMultiply(basis, basis),
    transposedMultiply(basis, fromRows(samples)),
    1e-12,
  );
  return [rowOf(coefficients, 1), rowOf(coefficients, 2)];
}
