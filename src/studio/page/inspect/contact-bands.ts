import type { Model } from '../../../fields/model.js';
import { isActing } from '../../../pipeline/report/page/reenacted.js';
import { svgElement } from '../dom.js';

/** Shades the frames of a timeline's strip in which a contact acts. */
export function shadeContacts(strip: SVGElement, { frames, reenactment }: Model): void {
  for (const contact of reenactment?.contacts ?? []) {
    const acting = frames.map((_, index) => isActing(contact, frames, index));
    const [first, last] = [acting.indexOf(true), acting.lastIndexOf(true)];
    if (first >= 0) strip.prepend(svgElement('rect', { class: 'touch', x: first, width: last - first, height: 1 }));
  }
}
