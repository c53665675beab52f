import { Camera as Eye, Vector3 } from 'three';
import { fromRows, multiply, reshape } from '../../../numerics/matrix.js';
import type { Vec3 } from '../../../numerics/vec3.js';
import { project, type Camera } from '../../../vision/camera.js';
import { slider } from '../controls.js';
import { element } from '../dom.js';
import { addLights } from '../viewer/lights.js';
import { Screen } from '../viewer/screen.js';

const OPACITY = 55;
/** The depths that are drawn, in units of the object's own. */
const [NEAR, FAR] = [0.1, 100];
const STEADY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** A frame of the video, with a scene drawn over it through the run's camera. */
export class Overlay {
  readonly root: HTMLElement;
  readonly screen: Screen;
  readonly opacity: HTMLElement;
  private readonly eye: Eye = new Eye();
  private image: HTMLElement = element('span');
  private aspect: number = 1;
  private shake: number[] = STEADY;

  constructor(
    private readonly camera: Camera,
    private readonly center: Vec3,
  ) {
    const { eye } = this;
    this.screen = new Screen(eye, 'The model over the video', (aspect) => {
      this.aspect = aspect;
      this.aim();
    });
    // three.js has y up and z backward.
    const [right, down, forward] = camera.rotation.map((row, i) => [...row, camera.translation[i]]);
    const rows = [...right, ...[...down, ...forward].map((entry) => -entry), 0, 0, 0, 1];
    eye.applyMatrix4(eye.matrix.clone().fromArray(rows).transpose().invert());
    addLights(this.screen.scene, eye, new Vector3(...camera.rotation[1]).negate());

    const fade = (percent: number): string => (this.screen.canvas.style.opacity = `${percent}%`);
    fade(OPACITY);
    this.opacity = slider(
      'Model over the video',
      { min: 0, max: 100, step: 5, value: OPACITY },
      (value) => `${value}%`,
      fade,
    ).root;
    this.root = element('div', 'viewport picture', this.image, this.screen.canvas);
  }

  /** @param shake from the stabilized camera's pixels to this frame's */
  show(image: HTMLImageElement, shake: number[] = STEADY): void {
    this.image.replaceWith(image);
    this.image = image;
    this.shake = shake;
    this.aim();
    this.screen.redraw();
  }

  /** Clip coordinates = letterbox . shake . intrinsics . view coordinates, with the usual row for depth. */
  private aim(): void {
    const { width, height, fx, fy, cx, cy } = this.camera;
    const wider = this.aspect / (width / height);
    const [across, up] = [Math.min(1, 1 / wider), Math.min(1, wider)];
    const letterbox = fromRows([
      [(2 * across) / width, 0, -across],
      [0, (-2 * up) / height, up],
      [0, 0, 1],
    ]);
    const intrinsics = fromRows([
      [fx, 0, -cx, 0],
      [0, -fy, -cy, 0],
      [0, 0, -1, 0],
    ]);
    const shake = reshape(
      Float64Array.from(this.shake, (entry) => entry / this.shake[8]),
      3,
    );
    const { data } = multiply(multiply(letterbox, shake), intrinsics);
    const depth = project(this.camera, this.center)[2];
    const depthRow = [0, 0, (FAR + NEAR) / (NEAR - FAR), (2 * depth * FAR * NEAR) / (NEAR - FAR)];
    this.eye.projectionMatrix.fromArray([...data.subarray(0, 8), ...depthRow, ...data.subarray(8)]).transpose();
  }
}
