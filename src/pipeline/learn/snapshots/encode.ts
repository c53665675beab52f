import type { ElasticBody } from '../../../fem/body.js';
import { evaluateField } from '../../../fields/basis-field.js';
import { encode } from '../../../fields/encoder.js';
import type { Model } from '../../../fields/model.js';
import { scaleRows, transposedTimes } from '../../../numerics/matrix.js';
import { sum } from '../../../numerics/statistics.js';

/** Each coordinate of a displacement's share of the body's mass. */
export function massShares({ masses, volume }: ElasticBody): Float64Array {
  const total = sum(masses);
  return volume.positions.map((_, i) => masses[Math.floor(i / 3)] / total);
}

/** The codes of some displacements of a body. For a mesh-based model, that must be its own. */
export function encodeShapes(
  { field, encoder }: Pick<Model, 'field' | 'encoder'>,
  { body, displacements }: { body: ElasticBody; displacements: Float64Array[] },
): Float64Array[] {
  const projection =
    'volume' in field ? field.projection : scaleRows(evaluateField(field, body.volume.positions), massShares(body));
  return displacements.map((u) => encode(encoder, transposedTimes(projection, u)));
}
