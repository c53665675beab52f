import type { BasisField } from '../../fields/basis-field.js';
import { FeatureSpace, type Continuum } from '../../fields/training/feature-space.js';
import type { Matrix } from '../../numerics/matrix.js';
import { defineTask } from '../workers/task.js';

const spaces = new WeakMap<Continuum, { field: BasisField; space: FeatureSpace }>();

/** For a field whose hidden layers are trained. The thread that hands out the batches has made it already. */
export function featureSpaceOf(field: BasisField, continuum: Continuum): FeatureSpace {
  const known = spaces.get(continuum);
  const space = known?.field === field ? known.space : new FeatureSpace(field, continuum);
  spaces.set(continuum, { field, space });
  return space;
}

/** Brings batches of shapes to their equilibrium among a field's features. A batch is the arguments of `relax`. */
export const relaxTask = defineTask(
  import.meta.url,
  'relaxTask',
  (shared: { field: BasisField; continuum: Continuum; closeness: number }) => {
    const space = featureSpaceOf(shared.field, shared.continuum);
    return ([start, displacements, forces]: Matrix[]) => space.relax(start, displacements, forces, shared.closeness);
  },
);
