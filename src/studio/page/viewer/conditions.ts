import type { Conditions } from '../../../fem/reduced/playground.js';
import { isFree } from '../../../geometry/support.js';
import { kilopascals, rounded } from '../../../pipeline/report/page/units.js';
import type { ViewerModel } from '../../../pipeline/report/page/viewer-model.js';
import { checkbox, group, slider } from '../controls.js';
import { youngRange } from './physics-colors.js';

/** In powers of ten. */
const FACTORS = { min: -1, max: 1, step: 0.05, value: 0 };

/** The toy starts as it was filmed, with its weight already in its shape. */
export const STARTING_CONDITIONS: Conditions = { gravity: false, floor: true, held: true, stiffness: 1, damping: 1 };

export function conditionControls(
  { model, volume }: ViewerModel,
  onChange: (conditions: Conditions) => void,
): HTMLElement[] {
  let conditions = STARTING_CONDITIONS;
  const change = (changes: Partial<Conditions>): void => onChange((conditions = { ...conditions, ...changes }));
  const moduli = youngRange(model.material, volume.positions);
  return [
    group(
      'World',
      checkbox('Gravity', conditions.gravity, (gravity) => change({ gravity })).root,
      checkbox('Floor', conditions.floor, (floor) => change({ floor })).root,
      checkbox(isFree(model.field.support) ? 'Tied to its place' : 'Held at its support', conditions.held, (held) =>
        change({ held }),
      ).root,
    ),
    group(
      'Material',
      slider(
        'Stiffness',
        FACTORS,
        (power) => kilopascals(...moduli.map((pascals) => 10 ** power * pascals)),
        (power) => change({ stiffness: 10 ** power }),
      ).root,
      slider(
        'Damping',
        FACTORS,
        (power) => `× ${rounded(10 ** power, 2)}`,
        (power) => change({ damping: 10 ** power }),
      ).root,
    ),
  ];
}
