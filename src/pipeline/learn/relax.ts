import type { BasisField } from '../../fields/basis-field.js';
import { FeatureSpace, type Continuum } from '../../fields/training/feature-space.js';
import type { Matrix } from '../../numerics/matrix.js';
import { defineTask } from '../workers/task.js';

/** Brings batches of shapes to their equilibrium among a field's features. A batch is the arguments of `relax`. */
export const relaxTask = defineTask(
  import.meta.url,
  'relaxTask',
  (shared: { field: BasisField; continuum: Continuum; closeness: number }) => {
    const space = new FeatureSpace(shared.field, shared.continuum);
    return ([start, displacements, forces]: Matrix[]) => space.relax(start, displacements, forces, shared.closeness);
  },
);
