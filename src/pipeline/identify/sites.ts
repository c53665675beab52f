import { normalEquations, type Measurements, type NormalEquations } from '../../fields/measurements.js';
import { symmetricProduct, type Matrix } from '../../numerics/matrix.js';
import { leastBy, mean, range } from '../../numerics/statistics.js';
import { addScaled, innerProduct } from '../../numerics/vector.js';

/** In the logarithm of a squared residual: for each unknown of a frame, and for each site of the clip. */
const PRICE = { unknown: 0.05, site: 0.025 };
/** A shape's motion costs as much as a residual of this share of it, which keeps what the picture does not show small. */
const UNSEEN_SHARE = 0.03;

/** Each frame's least squares by itself, in the coordinates of some shapes at the measured points. */
export function staticEquations(
  frames: { measurements: Measurements; weights: Float64Array }[],
  shapes: Matrix,
  offsets: Float64Array[],
): NormalEquations[] {
  const squares = symmetricProduct(shapes, shapes);
  return frames.map(({ measurements, weights }, t) => {
    const equations = normalEquations(measurements, weights, shapes, offsets[t]);
    const perSquareMetre = mean(weights) * innerProduct(measurements.slopes, measurements.slopes);
    addScaled(equations.H.data, (UNSEEN_SHARE ** 2 * perSquareMetre) / (shapes.rows / 3), squares.data);
    return equations;
  });
}

/**
 * Adds the most useful site while one is worth its price. Each frame uses none of them, one or two. The cost is the mean
 * logarithm of the squared residuals, with the prices.
 * @param frames whose unknowns are some modes, and then a force at each site
 * @param further the price of each site after the first
 * @param doubts what each site must gain over others to be chosen before them
 */
export function chooseSites(
  frames: NormalEquations[],
  modeCount: number,
  most: number,
  further: number = PRICE.site,
  doubts: number[] = [],
): { cost: number; chosen: number[] } {
  const modes = range(modeCount);
  const sites = range((frames[0].b.length - modeCount) / 3);
  const costWith = (frame: NormalEquations, some: number[]): number =>
    leastCost(
      frame,
      some.flatMap((site) => range(3).map((axis) => modeCount + 3 * site + axis)),
      modes,
    );
  const alone = sites.map((site) => frames.map((frame) => costWith(frame, [site])));
  const chosen: number[] = [];
  let costs = frames.map((frame) => costWith(frame, []));
  while (chosen.length < Math.min(most, sites.length)) {
    const partners = frames.map((_, t) => (chosen.length > 0 ? [leastBy(chosen, (other) => alone[other][t])] : []));
    const trials = sites
      .filter((site) => !chosen.includes(site))
      .map((site) => ({
        site,
        costs: frames.map((frame, t) => Math.min(costs[t], alone[site][t], costWith(frame, [...partners[t], site]))),
      }));
    const best = leastBy(trials, (trial) => mean(trial.costs) + (doubts[trial.site] ?? 0));
    if (!(mean(best.costs) < mean(costs) - (chosen.length > 0 ? further : PRICE.site))) break;
    chosen.push(best.site);
    costs = best.costs;
  }
  return { cost: mean(costs) + PRICE.site * chosen.length, chosen };
}

/** The lesser cost of two fits: with the `first` unknowns, and with `more` besides. Elimination gives both in one pass. */
function leastCost({ H, b, c }: NormalEquations, first: number[], more: number[]): number {
  const unknowns = [...first, ...more];
  const size = unknowns.length;
  const L = new Float64Array(size * size);
  const reduced = new Float64Array(size);
  const priced = (residual: number, count: number): number =>
    Math.log(Math.max(residual, 1e-12 * c)) + PRICE.unknown * count;
  let residual = c;
  let cost = Infinity;
  for (let i = 0; i < size; i++) {
    if (i === first.length) cost = priced(residual, i);
    for (let j = 0; j <= i; j++) {
      const whole = H.data[unknowns[i] * H.columns + unknowns[j]];
      let entry = whole;
      for (let k = 0; k < j; k++) entry -= L[i * size + k] * L[j * size + k];
      // A site within the support moves nothing, and an unknown may repeat others.
      L[i * size + j] = j < i ? entry / L[j * size + j] : entry > 1e-9 * whole ? Math.sqrt(entry) : Infinity;
    }
    let entry = b[unknowns[i]];
    for (let k = 0; k < i; k++) entry -= L[i * size + k] * reduced[k];
    reduced[i] = entry / L[i * size + i];
    residual -= reduced[i] ** 2;
  }
  return Math.min(cost, priced(residual, size));
}
