import {
  Color,
  ConeGeometry,
  CylinderGeometry,
  Group,
  Mesh,
  MeshBasicMaterial,
  SphereGeometry,
  SRGBColorSpace,
  Vector3,
} from 'three';
import { resample, type Contact, type Model } from '../../../fields/model.js';
import { positionsAt, type Motion } from '../../../geometry/motion.js';
import { dot, length, subtract } from '../../../numerics/vec3.js';
import { newtons } from '../../../pipeline/report/page/units.js';
import { element } from '../dom.js';
import type { Shape } from './figure.js';
import { CONTACT_COLOR } from './physics-colors.js';
import type { Stage } from './stage.js';

/** In radii of the object. The hardest touch has the longest arrow. */
const [SHORTEST, LONGEST] = [0.2, 0.45];
const [BALL, SHAFT, HEAD_WIDTH, HEAD_LENGTH] = [0.028, 0.012, 0.04, 0.1];
/** Labels nearer than this, in CSS pixels, would cover each other. */
const LABEL = { width: 80, height: 24 };

interface Marker {
  contact: Contact;
  body: Group;
  /** The end of the arrow that is away from the object, in the body's own frame. */
  end: Vector3;
  label: HTMLElement;
}

/** For each contact, a ball at its place, an arrow along its greatest force, and a label with the newtons. */
export class ContactMarkers {
  readonly labels: HTMLElement = element('div', 'contact-labels');
  private readonly markers: Marker[];
  private readonly motion: Motion;

  constructor(
    private readonly stage: Stage,
    model: Model,
  ) {
    const contacts = model.reenactment?.contacts ?? [];
    this.motion = resample({ ...model, frames: [] }, Float64Array.from(contacts.flatMap(({ at }) => at)));
    const hardest = Math.max(...contacts.map((contact) => length(contact.newtons))) || 1;
    this.markers = contacts.map((contact, i) => {
      const reach = stage.radius * (SHORTEST + ((LONGEST - SHORTEST) * length(contact.newtons)) / hardest);
      // A push ends at its place and a pull starts there, so that the arrow stays outside the object.
      const tail = dot(contact.newtons, subtract(contact.at, model.field.center)) < 0 ? -reach : 0;
      const body = markerBody(contact, tail, reach, stage.radius);
      const label = element('span', { className: 'chip', hidden: true }, `${i + 1}: ${newtons(contact.newtons)}`);
      body.visible = false;
      stage.scene.add(body);
      this.labels.append(label);
      return { contact, body, end: new Vector3(0, tail || reach, 0), label };
    });
    stage.onDrawn = (): void => this.placeLabels();
  }

  show(shape: Shape, isShown: (contact: Contact) => boolean): void {
    const places = positionsAt({ ...this.motion, frames: [{ ...shape, time: 0 }] }, 0);
    this.markers.forEach(({ contact, body }, i) => {
      body.visible = isShown(contact);
      body.position.fromArray(places, 3 * i);
    });
  }

  private placeLabels(): void {
    const { canvas, eye } = this.stage;
    const taken: { left: number; top: number }[] = [];
    for (const { body, end, label } of this.markers) {
      const { x, y, z } = body.localToWorld(end.clone()).project(eye);
      label.hidden = !body.visible || Math.abs(z) > 1;
      if (label.hidden) continue;
      const place = { left: ((1 + x) * canvas.clientWidth) / 2, top: ((1 - y) * canvas.clientHeight) / 2 };
      const covers = ({ left, top }: typeof place): boolean =>
        Math.abs(left - place.left) < LABEL.width && Math.abs(top - place.top) < LABEL.height;
      while (taken.some(covers)) place.top--;
      taken.push(place);
      Object.assign(label.style, { left: `${place.left}px`, top: `${place.top}px` });
    }
  }
}

/** Its y axis lies along the force, and the arrow runs on it from `tail`. `unit` is the object's radius. */
function markerBody(contact: Contact, tail: number, reach: number, unit: number): Group {
  const color = new Color().setRGB(...CONTACT_COLOR, SRGBColorSpace);
  // Drawn through the object, so that a touch on the far side shows too.
  const paint = new MeshBasicMaterial({ color, transparent: true, depthTest: false });
  const body = new Group().add(new Mesh(new SphereGeometry(BALL * unit), paint));
  if (length(contact.newtons) === 0) return body;
  const [head, shaft] = [HEAD_LENGTH * unit, reach - HEAD_LENGTH * unit];
  body.add(
    new Mesh(new CylinderGeometry(SHAFT * unit, SHAFT * unit, shaft).translate(0, tail + shaft / 2, 0), paint),
    new Mesh(new ConeGeometry(HEAD_WIDTH * unit, head).translate(0, tail + shaft + head / 2, 0), paint),
  );
  body.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), new Vector3(...contact.newtons).normalize());
  return body;
}
