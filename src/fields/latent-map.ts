import {
  identity,
  matrixOf,
  multiply,
  reshape,
  scaleColumns,
  scaleRows,
  symmetricProduct,
  times,
  transpose,
  transposedTimes,
  zeros,
  type Matrix,
} from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import { addScaled } from '../numerics/vector.js';
import { ACTIVATIONS, randomLayer, type Layer } from './layers.js';

export const LATENT_KINDS = ['odd-dc', 'odd-even', 'mlp', 'linear'] as const;
/** What a user may ask for: `auto` keeps the kind that simulates held-out pokes best. */
export const LATENT_CHOICES = [...LATENT_KINDS, 'auto'] as const;
export type LatentKind = (typeof LATENT_KINDS)[number];

/** h_next = softplus(q weights + h carry + bias). The first layer has no h to carry. */
export interface HiddenLayer extends Layer {
  carry?: Matrix;
}

/**
 * The map f from a latent code q in R^k to the coordinates in R^r that weight the basis. With h(q) the last hidden
 * layer, and g(q) = q linear / 2 + h(q) output:
 *
 *   odd-dc     f(q) = g(q) - g(-q), where `carry` and `output` are non-negative, so that g is convex
 *   odd-even   the same, plus (h(q) + h(-q) - 2 h(0)) even
 *   mlp        f(q) = q linear + (h(q) - h(0)) output, with weights of any sign
 *   linear     f(q) = q linear
 */
export interface LatentMap {
  kind: LatentKind;
  /** k x r */
  linear: Matrix;
  hidden: HiddenLayer[];
  output?: Matrix;
  even?: Matrix;
}

/** One nonlinear part of f: factor h(sign q) weights. */
export interface Term {
  sign: -1 | 0 | 1;
  factor: number;
  weights: Matrix;
}

/** With zero biases softplus(x) - softplus(-x) = x, and f would be exactly linear. */
const BIAS_SPREAD = 2;

/** A map that starts as the embedding of q in the first k coordinates. */
export function createLatentMap(
  kind: LatentKind,
  latentSize: number,
  basisSize: number,
  widths: number[],
  random: Random,
): LatentMap {
  const linear = identity(latentSize, basisSize);
  if (kind === 'linear') return { kind, linear, hidden: [] };
  const hidden = widths.map((width, i): HiddenLayer => {
    const layer = randomLayer(random, latentSize, width, 1.5, BIAS_SPREAD);
    return i === 0
      ? layer
      : { ...layer, carry: matrixOf(widths[i - 1], width, () => random.uniform() / widths[i - 1]) };
  });
  const last = widths[widths.length - 1];
  return {
    kind,
    linear,
    hidden,
    output: zeros(last, basisSize),
    ...(kind === 'odd-even' && { even: zeros(last, basisSize) }),
  };
}

/** The matrices that must stay non-negative for g to be convex (Amos, Xu and Kolter 2017). */
export function convexWeights({ kind, hidden, output }: LatentMap): Matrix[] {
  if (kind === 'mlp') return [];
  return [...hidden.map((layer) => layer.carry), output].filter((matrix) => matrix !== undefined);
}

export function termsOf({ kind, output, even }: LatentMap): Term[] {
  const terms: Term[] = [];
  if (output) {
    terms.push({ sign: 1, factor: 1, weights: output }, { sign: kind === 'mlp' ? 0 : -1, factor: -1, weights: output });
  }
  if (even) {
    terms.push(
      { sign: 1, factor: 1, weights: even },
      { sign: -1, factor: 1, weights: even },
      { sign: 0, factor: -2, weights: even },
    );
  }
  return terms;
}

/** f(q) */
export function decode(map: LatentMap, q: Float64Array): Float64Array {
  return new Decoding(map, q).value();
}

/** f and its derivatives at one code, which share the hidden layers' states. */
export class Decoding {
  private readonly q: Float64Array;
  private readonly branches: Branch[];

  constructor(
    private readonly map: LatentMap,
    q: Float64Array,
  ) {
    this.q = q.slice();
    const terms = termsOf(map);
    this.branches = [...new Set(terms.map(({ sign }) => sign))].map((sign) => ({
      sign,
      terms: terms.filter((term) => term.sign === sign),
      ...hiddenState(map, q, sign),
    }));
  }

  isAt(q: Float64Array): boolean {
    return this.q.every((value, i) => value === q[i]);
  }

  value(): Float64Array {
    const nonlinear = new Float64Array(this.map.linear.columns);
    for (const { terms, values } of this.branches)
      for (const { factor, weights } of terms) addScaled(nonlinear, factor, transposedTimes(weights, values));
    return addScaled(nonlinear, 1, transposedTimes(this.map.linear, this.q));
  }

  /** Row i is df/dq_i. */
  jacobian(): Matrix {
    const { linear } = this.map;
    const jacobian = linear.data.slice();
    for (const branch of this.moving()) {
      const last = branch.slopes.length - 1;
      const slopes = scaleColumns(this.tangentsOf(branch)[last], branch.slopes[last]);
      for (const { factor, weights } of branch.terms)
        addScaled(jacobian, branch.sign * factor, multiply(slopes, weights).data);
    }
    return reshape(jacobian, linear.columns);
  }

  /** The gradient of outer . f(q). */
  slope(outer: Float64Array): Float64Array {
    const gradient = times(this.map.linear, outer);
    for (const branch of this.moving()) {
      const adjoints = this.adjointsOf(branch, outer);
      this.map.hidden.forEach((layer, i) => addScaled(gradient, branch.sign, times(layer.weights, adjoints[i])));
    }
    return gradient;
  }

  /**
   * The Hessian of outer . f(q). All curvature comes from the softplus units. With s the slope of one, its second
   * derivative is s (1 - s), so it adds its input's adjoint, times 1 - s, times the outer product of its input's gradient.
   */
  curvature(outer: Float64Array): Matrix {
    const hessian = zeros(this.q.length, this.q.length);
    for (const branch of this.moving()) {
      const adjoints = this.adjointsOf(branch, outer);
      this.tangentsOf(branch).forEach((tangents, i) => {
        const bends = adjoints[i].map((adjoint, unit) => adjoint * (1 - branch.slopes[i][unit]));
        const byUnit = transpose(tangents);
        addScaled(hessian.data, 1, symmetricProduct(scaleRows(byUnit, bends), byUnit).data);
      });
    }
    return hessian;
  }

  private moving(): Branch[] {
    return this.branches.filter(({ sign }) => sign !== 0);
  }

  private adjointsOf({ terms, slopes }: Branch, outer: Float64Array): Float64Array[] {
    const pulls = new Float64Array(terms[0].weights.rows);
    for (const { factor, weights } of terms) addScaled(pulls, factor, times(weights, outer));
    return sumAdjoints(this.map, slopes, pulls);
  }

  private tangentsOf(branch: Branch): Matrix[] {
    return (branch.tangents ??= sumTangents(this.map, branch.slopes));
  }
}

/** The terms of f that take one sign of q, and the hidden layers there. */
interface Branch extends ReturnType<typeof hiddenState> {
  sign: Term['sign'];
  terms: Term[];
  tangents?: Matrix[];
}

/** For each layer, the derivatives of outer . h(q) with respect to its units' inputs. `outer` is used up. */
function sumAdjoints({ hidden }: LatentMap, slopes: Float64Array[], outer: Float64Array): Float64Array[] {
  const adjoints: Float64Array[] = [];
  for (let i = hidden.length - 1; i >= 0; i--) {
    const carry = hidden.at(i + 1)?.carry;
    adjoints[i] = carry ? times(carry, adjoints[i + 1]) : outer;
    for (let unit = 0; unit < slopes[i].length; unit++) adjoints[i][unit] *= slopes[i][unit];
  }
  return adjoints;
}

/** For each layer, the derivatives of its units' inputs: one row for each latent coordinate. */
function sumTangents({ hidden }: LatentMap, slopes: Float64Array[]): Matrix[] {
  const tangents: Matrix[] = [];
  hidden.forEach(({ weights, carry }, i) => {
    const carried = carry && multiply(scaleColumns(tangents[i - 1], slopes[i - 1]), carry);
    tangents.push(carried ? { ...weights, data: addScaled(carried.data, 1, weights.data) } : weights);
  });
  return tangents;
}

/** h(sign q), and the slope of the softplus at each unit of each layer. */
function hiddenState(map: LatentMap, q: Float64Array, sign: number): { values: Float64Array; slopes: Float64Array[] } {
  let values: Float64Array = new Float64Array(0);
  const slopes = map.hidden.map(({ weights, bias, carry }) => {
    const sums = addScaled(bias.data.slice(), sign, transposedTimes(weights, q));
    if (carry) addScaled(sums, 1, transposedTimes(carry, values));
    values = new Float64Array(sums.length);
    for (let unit = 0; unit < sums.length; unit++) {
      values[unit] = ACTIVATIONS.softplus(sums[unit]);
      // The logistic function is exp(x - softplus(x)).
      sums[unit] = Math.exp(sums[unit] - values[unit]);
    }
    return sums;
  });
  return { values, slopes };
}
