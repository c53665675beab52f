import type { Contact } from '../../../fields/model.js';
import type { ViewerModel } from '../../../pipeline/report/page/viewer-model.js';
import { segmented } from '../controls.js';
import { element } from '../dom.js';
import { ContactMarkers } from './contact-markers.js';
import type { Figure, Shape } from './figure.js';
import { heldPatch, type HeldPatch } from './held-patch.js';
import { heldVertices, physicsColors, stiffnessScale } from './physics-colors.js';
import { physicsLegend } from './physics-legend.js';
import type { Stage } from './stage.js';

const LOOKS = { own: 'Colours', physics: 'Physics' } as const;

/** Shows the stiffness, the support and the contacts on a stage's figure, when its switch says so. */
export class PhysicsLayer {
  /** The legend and the labels, to lie over the stage's canvas. */
  readonly root: HTMLElement;
  readonly switch: HTMLElement;
  private readonly markers: ContactMarkers;
  private readonly scale: [number, number];
  private isOn: boolean = false;
  private figure?: Figure;
  private patch?: HeldPatch;
  private moment?: { shape: Shape; isActing: (contact: Contact) => boolean };

  constructor(
    private readonly stage: Stage,
    private readonly toy: ViewerModel,
  ) {
    this.scale = stiffnessScale(toy.model.material, toy.volume.positions);
    this.markers = new ContactMarkers(stage, toy.model);
    this.root = element(
      'div',
      { className: 'physics', hidden: true },
      this.markers.labels,
      physicsLegend(toy.model, this.scale),
    );
    const looks = segmented('Look', LOOKS, (look) => {
      looks.show(look);
      this.isOn = look === 'physics';
      this.root.hidden = !this.isOn;
      this.paint();
      this.mark();
      stage.redraw();
    });
    looks.show('own');
    this.switch = looks.root;
  }

  use(figure: Figure): void {
    this.figure = figure;
    this.paint();
  }

  /** @param isActing without a timeline, every contact is shown */
  show(shape: Shape, isActing: (contact: Contact) => boolean = () => true): void {
    this.moment = { shape, isActing };
    this.mark();
  }

  private paint(): void {
    this.patch?.removeFromParent().geometry.dispose();
    this.patch?.material.dispose();
    this.patch = undefined;
    if (!this.figure) return;
    if (!this.isOn) return this.figure.paint(undefined);
    const { material, field } = this.toy.model;
    const { positions } = this.figure.mesh.surface;
    const held = heldVertices(field.support, positions);
    this.figure.paint(physicsColors(material, this.scale, positions, held));
    this.patch = heldPatch(this.figure.mesh.surface, held);
    this.figure.add(this.patch);
  }

  private mark(): void {
    const { moment } = this;
    if (moment) this.markers.show(moment.shape, (contact) => this.isOn && moment.isActing(contact));
  }
}
