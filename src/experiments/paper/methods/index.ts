import type { ReducedElasticity } from '../../../fem/reduced/elasticity.js';
import type { Coordinates } from '../../../fields/coordinates.js';
import type { LatentKind } from '../../../fields/latent-map.js';
import type { Objective, Parameter } from '../../../fields/training/adam.js';
import { reconstructionLoss, type Autoencoder } from '../../../fields/training/autoencoder.js';
import { onTape } from '../../../fields/training/tape.js';
import type { Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import { hessianPenalty } from './acclip.js';
import { keptConvex, plainAutoencoder } from './baselines.js';
import { withLipschitzBounds } from './lipschitz.js';
import type { Optimiser } from './schedules.js';

/** What a method trains, and with what. */
interface Training {
  autoencoder: Autoencoder;
  coordinates: Coordinates;
  optimise: Optimiser;
  random: Random;
  /** The specimen's elastic energy over the coordinates, at so many cubature points. */
  elasticityAt: (points: number) => ReducedElasticity;
}

export interface Architecture {
  latent: LatentKind;
  /** Changes the starting weights, and says which are trained. */
  prepare?: (autoencoder: Autoencoder, random: Random) => Parameter[];
  /** Gives the loss before each epoch. By default, that is the reconstruction loss alone. */
  train?: (training: Training) => number[];
}

/** All have the same widths, and PCA in their first and last layers. */
export const METHODS = {
  'odd-DC': { latent: 'odd-dc' },
  'odd-even': { latent: 'odd-even' },
  autoencoder: { latent: 'mlp', prepare: plainAutoencoder },
  'ICNN alone': { latent: 'mlp', prepare: ({ latentMap, parameters }) => keptConvex(latentMap, parameters) },
  'Lipschitz MLP': { latent: 'mlp', prepare: plainAutoencoder, train: trainWithLipschitzBounds },
  AccLip: { latent: 'mlp', prepare: plainAutoencoder, train: trainWithHessianPenalty },
} satisfies Record<string, Architecture>;
export type Method = keyof typeof METHODS;

/** AccLip's cubature, and the weight of its penalty beside the logarithm of the reconstruction loss. */
const ACCLIP = { points: 64, weight: 1 };

export function trainToReconstruct(training: Training): number[] {
  return training.optimise(training.autoencoder.parameters, reconstructionObjective(training));
}

function trainWithLipschitzBounds(training: Training): number[] {
  const { parameters, latentMap } = training.autoencoder;
  const matrices = [...latentMap.hidden.map(({ weights, carry }) => carry ?? weights), latentMap.output as Matrix];
  const bounded = withLipschitzBounds(matrices, parameters, reconstructionObjective(training));
  const history = training.optimise(bounded.parameters, bounded.objective);
  // The last step has changed only the raw weights.
  bounded.objective();
  return history;
}

function trainWithHessianPenalty({ autoencoder, coordinates, optimise, random, elasticityAt }: Training): number[] {
  const elasticity = elasticityAt(ACCLIP.points);
  const objective = onTape(autoencoder.parameters, (tape) => {
    const { loss, codes } = reconstructionLoss(tape, autoencoder, coordinates);
    return loss + hessianPenalty(tape, autoencoder, tape.read(codes), elasticity, ACCLIP.weight * loss, random);
  });
  return optimise(autoencoder.parameters, objective);
}

function reconstructionObjective({ autoencoder, coordinates }: Training): Objective {
  return onTape(autoencoder.parameters, (tape) => reconstructionLoss(tape, autoencoder, coordinates).loss);
}
