import { decode } from '../../../fields/latent-map.js';
import type { Model, ModelFrame } from '../../../fields/model.js';
import { boundsOf } from '../../../geometry/mesh.js';
import { isActing } from '../../../pipeline/report/page/reenacted.js';
import type { Result, VideoInfo } from '../../api.js';
import type { Alerts } from '../alerts.js';
import { button, group } from '../controls.js';
import { element } from '../dom.js';
import { frameLoader } from '../frame-loader.js';
import { Timeline } from '../timeline.js';
import type { View } from '../view.js';
import { Figure } from '../viewer/figure.js';
import { addFloor } from '../viewer/floor.js';
import { meshSwitch } from '../viewer/mesh-switch.js';
import { orientationOf } from '../viewer/orientation.js';
import { PhysicsLayer } from '../viewer/physics-layer.js';
import type { Screen } from '../viewer/screen.js';
import { Stage } from '../viewer/stage.js';
import type { SampledMesh } from '../worker/protocol.js';
import { shadeContacts } from './contact-bands.js';
import { plotErrors } from './errors.js';
import { latentPanel } from './latent-panel.js';
import { motionSwitch } from './motion-switch.js';
import { Overlay } from './overlay.js';

/** Radians round from the filmed side: far enough to show depth, near enough to recognise. */
const TURN = 0.2 * Math.PI;
/** Against any video, and unlike most toys. */
const OVERLAY_COLOR = 0x40ccff;

/** The model over the video, beside a view that orbits it, on one timeline. Without a video, only the latter. */
export class InspectView implements View {
  readonly root: HTMLElement;
  private readonly model: Model;
  private readonly timeline: Timeline;
  private readonly screens: Screen[];
  private readonly physics: PhysicsLayer;
  private figures: Figure[] = [];
  /** The replay's, or the simulation's. */
  private frames: ModelFrame[];
  /** The frame shown, and the code shown in it, which the sliders may have changed. */
  private index: number = 0;
  private latent: Float64Array;

  constructor({ toy, records }: Result, video: VideoInfo | undefined, alerts: Alerts) {
    const { model, surface, camera } = toy;
    const { frames } = model;
    this.model = model;
    this.frames = frames;
    this.latent = frames[0].latent;
    const stage = new Stage(boundsOf(surface.positions), orientationOf(camera), TURN, 'The model, from any side');
    addFloor(stage, surface.positions);
    this.physics = new PhysicsLayer(stage, toy);
    const isFilmed =
      video &&
      camera?.width === video.width &&
      camera.height === video.height &&
      frames.every(({ frame }) => frame < video.times.length);
    const overlay = isFilmed ? new Overlay(camera, model.field.center) : undefined;
    this.screens = overlay ? [stage, overlay.screen] : [stage];

    const showFrame = (index: number): void => {
      this.index = index;
      latents.show(this.frames[index].latent);
      errors?.show(index);
      this.pose(this.frames[index].latent);
    };
    // The model waits for its frame, so that the two never disagree.
    const load = frameLoader((image, frame) => {
      const index = frames.findIndex((each) => each.frame === frame);
      overlay?.show(image, records.at(index)?.shake);
      showFrame(index);
    }, alerts.fail);
    this.timeline = new Timeline(frames, (index) => (overlay ? load(frames[index].frame) : showFrame(index)));
    const errors = records.length === frames.length ? plotErrors(this.timeline.strip, records) : undefined;
    shadeContacts(this.timeline.strip, model);
    if (model.reenactment?.contacts.length) errors?.root.append(element('span', 'key touch', 'Touched'));
    const motions =
      model.reenactment &&
      motionSwitch(model, model.reenactment, (chosen) => {
        this.frames = chosen;
        showFrame(this.index);
      });
    const latents = latentPanel(
      frames,
      (latent) => {
        this.timeline.pause();
        this.pose(latent);
      },
      () => showFrame(this.index),
    );
    const meshes = meshSwitch(
      toy,
      (mesh, edges) => this.use(mesh, edges),
      (edges) => {
        for (const figure of this.figures) figure.showEdges(edges);
        this.pose(this.latent);
      },
    );
    const corners = element(
      'div',
      'corners',
      this.physics.switch,
      button('Reset view', () => stage.controls.reset()),
    );
    const orbit = element(
      'div',
      'viewport',
      stage.canvas,
      this.physics.root,
      corners,
      element('p', 'caption', 'Drag to look around.'),
    );
    const panes = element('div', 'panes', overlay?.root, orbit);
    if (video) panes.style.setProperty('--aspect', `${video.width / video.height}`);
    this.root = element(
      'div',
      'workspace',
      element('div', 'bench', panes, errors?.root, this.timeline.root),
      element('aside', 'panel', motions, overlay && group('Overlay', overlay.opacity), meshes, latents.root),
    );
    this.timeline.seek(0);
  }

  hide(): void {
    this.timeline.pause();
  }

  onKey(event: KeyboardEvent): boolean {
    return this.timeline.onKey(event);
  }

  dispose(): void {
    this.timeline.pause();
    for (const screen of this.screens) screen.dispose();
  }

  private use(mesh: SampledMesh, edges: boolean): void {
    for (const figure of this.figures) figure.discard();
    this.figures = this.screens.map(({ scene }, i) => {
      const figure = new Figure(mesh);
      if (i > 0) figure.tint(OVERLAY_COLOR);
      figure.showEdges(edges);
      scene.add(figure);
      return figure;
    });
    this.physics.use(this.figures[0]);
    this.pose(this.latent);
  }

  private pose(latent: Float64Array): void {
    this.latent = latent;
    const shape = { weights: decode(this.model.latentMap, latent), pose: this.frames[this.index].pose };
    for (const figure of this.figures) figure.show(shape);
    this.physics.show(shape, (contact) => isActing(contact, this.frames, this.index));
    for (const screen of this.screens) screen.redraw();
  }
}
