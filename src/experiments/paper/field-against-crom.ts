import { evaluateField, unsealed, type BasisField } from '../../fields/basis-field.js';
import { rowOf } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { relativeError } from '../../pipeline/assess/reconstruction-error.js';
import { trainFieldModel } from '../../pipeline/learn/snapshots/models.js';
import type { Column, Row } from '../results.js';
import { Contestant } from './contestants.js';
import { settleDecoder, trainCrom } from './crom.js';
import type { Bench, Case } from './effort.js';
import { fullFem, poke, TRAJECTORIES } from './loadings.js';

const TESTS = [
  { key: 'training', label: 'Training poke', factor: 1 },
  { key: 'larger', label: '1.5-fold poke', factor: 1.5 },
  { key: 'reversed', label: 'Reversed poke', factor: -1 },
];
export const POKE_COLUMNS: Column[] = TESTS.map(({ key, label }) => ({ key, label, format: 'percent' }));

/** The errors of the two continuous models of one poke, under that poke and others. */
export async function fieldAgainstCrom({ ops, effort: { training } }: Bench, { seed, specimen }: Case): Promise<Row[]> {
  const displacements = fullFem(specimen, TRAJECTORIES.poke(specimen));
  const model = await trainFieldModel(ops, { ...specimen, displacements }, training, new Random(seed));
  // Both are solved through the mesh's elements, as full FEM is. By its own derivative a field is softer than so coarse a mesh.
  const { volume } = specimen.body;
  const values = evaluateField(unsealed(model.field as BasisField), volume.positions);
  const field = new Contestant(
    'odd-DC field',
    { ...model, field: { ...model.field, volume, values, projection: values } },
    specimen,
    displacements,
  );
  const snapshots = displacements.map((displacement, i) => ({
    displacement,
    code: rowOf(model.coordinates.values, i).slice(0, field.latentSize),
  }));
  const crom = trainCrom(ops, specimen, snapshots, training, new Random(seed));

  const rows: Row[] = [
    { seed, method: field.method },
    { seed, method: 'CROM' },
  ];
  for (const { key, factor } of TESTS) {
    const scene = poke(specimen, factor);
    const truth = fullFem(specimen, scene);
    rows[0][key] = field.attempt(scene, truth).error;
    rows[1][key] = relativeError(specimen.body, [settleDecoder(crom, field.latentSize, specimen, scene)], truth);
  }
  return rows;
}
