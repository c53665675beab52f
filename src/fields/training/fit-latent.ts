import * as tf from '@tensorflow/tfjs';
import { solveSymmetric, whitening } from '../../numerics/decompositions.js';
import { multiply, reshape, selectRows, sliceColumns, transposedMultiply, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range } from '../../numerics/statistics.js';
import { norm } from '../../numerics/vector.js';
import type { Coordinates } from '../coordinates.js';
import { createEncoder, type Encoder } from '../encoder.js';
import type { LatentMap } from '../latent-map.js';
import { encoderParameters, latentMapParameters, minimizeLoss, type Schedule } from './adam.js';
import type { Graph } from './graph.js';
import { toTensor, type Ops, type Tensor } from './ops.js';

const MAP_RATE = 1e-2;
const CODE_RATE = 3e-3;
const ENCODER_RATE = 5e-3;
const ENCODER_BATCH = 128;
/** Features this much weaker than the strongest are mostly tracking noise, and are not amplified further. */
const WHITENING_FLOOR = 1e-6;

/** The mean over the rows of the squared miss, with each column weighted by its share of the amplitudes. */
export function weightedMiss(graph: Graph, miss: Tensor, amplitudes: Float64Array): tf.Scalar {
  const scale = norm(amplitudes) * Math.sqrt(miss.shape[0]);
  return tf.sum(
    tf.square(
      tf.mul(
        miss,
        graph.tensor(
          reshape(
            amplitudes.map((amplitude) => amplitude / scale),
            amplitudes.length,
          ),
        ),
      ),
    ),
  );
}

/** Each snapshot's first k coordinates, which are its code under an untrained map. */
export function startingCodes(map: LatentMap, { values }: Coordinates): Matrix {
  return sliceColumns(values, 0, map.linear.rows);
}

/** Trains the map in place, together with a code for each snapshot. */
export function fitLatentMap(
  ops: Ops,
  map: LatentMap,
  coordinates: Coordinates,
  schedule: Schedule,
): { codes: Matrix; history: number[] } {
  const { values, amplitudes } = coordinates;
  const codes = startingCodes(map, coordinates);
  const history = minimizeLoss(
    ops,
    [...latentMapParameters(map, MAP_RATE), { matrix: codes, rate: CODE_RATE }],
    (graph) => weightedMiss(graph, tf.sub(graph.decode(map, graph.tensor(codes)), graph.tensor(values)), amplitudes),
    schedule,
  );
  return { codes, history };
}

/** Projected features, and the codes that they should encode to, row by row. */
export interface EncoderExamples {
  features: Matrix;
  codes: Matrix;
  /** The displacement that a unit of each latent coordinate stands for. */
  amplitudes: Float64Array;
}

/** An encoder that starts as the best linear one and is trained on from there. */
export function fitEncoder(
  ops: Ops,
  { features, codes, amplitudes }: EncoderExamples,
  widths: number[],
  random: Random,
  schedule: Schedule,
): { encoder: Encoder; history: number[] } {
  const moments = transposedMultiply(features, features);
  const white = whitening({ ...moments, data: moments.data.map((moment) => moment / features.rows) }, WHITENING_FLOOR);
  const whitened = multiply(features, white);
  const linear = solveSymmetric(transposedMultiply(whitened, whitened), transposedMultiply(whitened, codes), 1e-3);
  const encoder = createEncoder(white, linear, widths, random);
  const history = minimizeLoss(
    ops,
    encoderParameters(encoder, ENCODER_RATE),
    (graph) => {
      const batch = range(ENCODER_BATCH).map(() => random.index(features.rows));
      const encoded = graph.encode(encoder, toTensor(selectRows(features, batch)));
      return weightedMiss(graph, tf.sub(encoded, toTensor(selectRows(codes, batch))), amplitudes);
    },
    schedule,
  );
  return { encoder, history };
}
