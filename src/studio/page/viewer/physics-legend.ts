import type { Model } from '../../../fields/model.js';
import { isFree } from '../../../geometry/support.js';
import type { Vec3 } from '../../../numerics/vec3.js';
import { kilopascals, rounded } from '../../../pipeline/report/page/units.js';
import { element } from '../dom.js';
import { colorAt, CONTACT_COLOR, cssColor, HELD_COLOR, STIFFNESS_COLORS } from './physics-colors.js';

/** What the physics colours mean. The scale's ends are in pascals. */
export function physicsLegend({ material, field, reenactment }: Model, [low, high]: [number, number]): HTMLElement {
  const ramp = element('div', 'ramp');
  ramp.style.background = `linear-gradient(90deg, ${STIFFNESS_COLORS.map(cssColor).join(', ')})`;
  const ticks = [low, Math.sqrt(low * high), high].map((pascals) => element('span', {}, rounded(pascals / 1000, 3)));
  const stiffness = material.variation
    ? element('div', {}, "Young's modulus, kPa", ramp, element('div', 'ticks', ...ticks))
    : key(colorAt(0.5), `Young's modulus: ${kilopascals(material.young)} throughout`);
  return element(
    'div',
    { className: 'physics-legend', role: 'group', ariaLabel: 'Legend' },
    stiffness,
    element(
      'div',
      'row',
      !isFree(field.support) && key(HELD_COLOR, 'Held'),
      !!reenactment?.contacts.length && key(CONTACT_COLOR, 'Touch, with its peak force'),
    ),
  );
}

function key(color: Vec3, text: string): HTMLElement {
  const dot = element('span', 'dot');
  dot.style.background = cssColor(color);
  return element('span', {}, dot, text);
}
