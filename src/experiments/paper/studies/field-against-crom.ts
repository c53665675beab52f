import { evaluateField, unsealed, type BasisField } from '../../../fields/basis-field.js';
import { reconstructionLoss, type Fit } from '../../../fields/training/autoencoder.js';
import { onTape } from '../../../fields/training/tape.js';
import { rowOf } from '../../../numerics/matrix.js';
import { Random } from '../../../numerics/random.js';
import { relativeError } from '../../../pipeline/assess/reconstruction-error.js';
import { trainFieldModel } from '../../../pipeline/learn/snapshots/models.js';
import type { Column, Row } from '../../results.js';
import { designOf } from '../contest.js';
import { Contestant } from '../contestant.js';
import { fullFem } from '../loadings.js';
import { settleDecoder, trainCrom } from '../methods/crom.js';
import { optimiserFor } from '../methods/schedules.js';
import { growingPoke, poke, Pusher } from '../pushes.js';
import type { Specimen } from '../specimens.js';
import type { Bench } from '../study.js';

const TESTS = [
  { key: 'training', label: 'Training poke', factor: 1 },
  { key: 'larger', label: '1.5-fold poke', factor: 1.5 },
  { key: 'reversed', label: 'Reversed poke', factor: -1 },
];
export const POKE_COLUMNS: Column[] = TESTS.map(({ key, label }) => ({ key, label, format: 'percent' }));

/** One poke is a curve, which two coordinates follow with one to spare. */
const LATENT_SIZE = 2;
const SNAPSHOTS = 20;

/** The errors of the two continuous models of one poke, under that poke and others. */
export async function fieldAgainstCrom({ effort, seed }: Bench, specimen: Specimen): Promise<Row[]> {
  const { volume } = specimen.body;
  const pusher = new Pusher(specimen, [specimen.top]);
  const displacements = [new Float64Array(volume.positions.length), ...pusher.shapes(growingPoke(1, SNAPSHOTS))];
  const training = { ...effort, ...designOf(effort, 'odd-dc', LATENT_SIZE) };
  const fit: Fit = (autoencoder, coordinates) => {
    const { parameters } = autoencoder;
    optimiserFor(effort)(
      parameters,
      onTape(parameters, (tape) => reconstructionLoss(tape, autoencoder, coordinates).loss),
    );
  };
  const model = await trainFieldModel({ ...specimen, displacements }, training, new Random(seed), fit);
  // Both are solved through the mesh's elements, as full FEM is. By its own derivative a field is softer than so coarse a mesh.
  const values = evaluateField(unsealed(model.field as BasisField), volume.positions);
  const onMesh = { ...model, field: { ...model.field, volume, values, projection: values } };
  const field = new Contestant('odd-DC field', onMesh, specimen, displacements);
  const snapshots = displacements.map((displacement, i) => ({
    displacement,
    code: rowOf(model.coordinates.values, i).slice(0, field.latentSize),
  }));
  const crom = trainCrom(specimen, snapshots, training, new Random(seed))(volume.positions);

  const rows: Row[] = [{ method: field.method }, { method: 'CROM' }];
  for (const { key, factor } of TESTS) {
    const scene = pusher.scene(poke(factor));
    const truth = fullFem(specimen, scene);
    rows[0][key] = field.attempt(scene, truth).error;
    rows[1][key] = relativeError(specimen.body, [settleDecoder(crom, field.latentSize, specimen, scene)], truth);
  }
  return rows;
}
