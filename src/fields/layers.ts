import { matrixOf, multiply, zeros, type Matrix } from '../numerics/matrix.js';
import type { Random } from '../numerics/random.js';
import { takeSines } from '../numerics/sines.js';

/** y = x weights + bias, for inputs x as rows. The bias is a single row. */
export interface Layer {
  weights: Matrix;
  bias: Matrix;
}

export type Activation = 'elu' | 'sine' | 'softplus';

export const ACTIVATIONS: Record<Exclude<Activation, 'sine'>, (x: number) => number> = {
  elu: (x) => (x > 0 ? x : Math.expm1(x)),
  softplus: (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x))),
};

export function applyLayer({ weights, bias }: Layer, inputs: Matrix, activation?: Activation): Matrix {
  const result = multiply(inputs, weights);
  const { data, columns } = result;
  for (let row = 0; row < data.length; row += columns) for (let j = 0; j < columns; j++) data[row + j] += bias.data[j];
  if (activation === 'sine') takeSines(data);
  else if (activation) {
    const activate = ACTIVATIONS[activation];
    for (let i = 0; i < data.length; i++) data[i] = activate(data[i]);
  }
  return result;
}

/** A layer that gives inputs of variance 1 a standard deviation of `gain`, with biases spread by `biasSpread`. */
export function randomLayer(random: Random, inputs: number, outputs: number, gain: number, biasSpread: number): Layer {
  return {
    weights: matrixOf(inputs, outputs, () => (gain * random.normal()) / Math.sqrt(inputs)),
    bias: matrixOf(1, outputs, () => random.uniform(-biasSpread, biasSpread)),
  };
}

export function zeroLayer(inputs: number, outputs: number): Layer {
  return { weights: zeros(inputs, outputs), bias: zeros(1, outputs) };
}
