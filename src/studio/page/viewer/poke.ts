import { boundsOf } from '../../../geometry/mesh.js';
import type { ViewerModel } from '../../../pipeline/report/page/viewer-model.js';
import { button, notice } from '../controls.js';
import { element, fill, setText } from '../dom.js';
import type { View } from '../view.js';
import { startSimulator, type Simulator } from '../worker/client.js';
import type { SampledMesh, Tick } from '../worker/protocol.js';
import { conditionControls, STARTING_CONDITIONS } from './conditions.js';
import { Figure, type Shape } from './figure.js';
import { addFloor } from './floor.js';
import { Hand } from './hand.js';
import { meshSwitch } from './mesh-switch.js';
import { orientationOf } from './orientation.js';
import { Pace } from './pace.js';
import { PhysicsLayer } from './physics-layer.js';
import { Recorder } from './recorder.js';
import { Stage } from './stage.js';

/** Radians round from the filmed side: enough to show that the toy is solid. */
const TURN = 0.3;

/** The toy that can be dragged, with its controls. The studio and the report both show it. */
export class PokeView implements View {
  readonly root: HTMLElement;
  private readonly stage: Stage;
  private readonly simulator: Simulator;
  private readonly hand: Hand;
  private readonly physics: PhysicsLayer;
  private readonly recorder: Recorder;
  private readonly status: HTMLElement = element(
    'span',
    { className: 'chip', role: 'status' },
    'Preparing the solver…',
  );
  private readonly caption: HTMLElement = element('p', 'caption');
  private readonly pace: Pace = new Pace();
  private figure?: Figure;
  private shape?: Shape;
  /** The settling at the start is not play, so it is not recorded. */
  private played: boolean = false;

  /** @param name the stem of an exported file's name */
  constructor(toy: ViewerModel, name: string) {
    const orientation = orientationOf(toy.camera);
    this.stage = new Stage(boundsOf(toy.surface.positions), orientation, TURN, 'The toy, which can be dragged');
    const floor = addFloor(this.stage, toy.surface.positions);
    this.simulator = startSimulator(
      (tick) => this.hear(tick),
      (message) => {
        setText(this.status, 'Stopped');
        fill(this.caption, notice('error', `The simulation stopped: ${message} Reload the page to start again.`));
      },
    );
    const send: Simulator['send'] = (command) => {
      this.played = true;
      if (command.kind === 'grab') this.explain();
      this.simulator.send(command);
    };
    this.simulator.send({ kind: 'start', toy, up: orientation.up, conditions: STARTING_CONDITIONS });
    this.hand = new Hand(this.stage, send);
    this.physics = new PhysicsLayer(this.stage, toy);
    this.recorder = new Recorder(name, () => this.figure?.mesh);

    const reset = button('Reset', () => {
      this.simulator.send({ kind: 'reset' });
      this.stage.controls.reset();
    });
    this.root = element(
      'div',
      'workspace',
      element(
        'div',
        'viewport',
        this.stage.canvas,
        this.physics.root,
        element('div', 'corners', this.status, element('div', 'row', this.physics.switch, reset)),
        this.caption,
      ),
      element(
        'aside',
        'panel',
        ...conditionControls(toy, (conditions) => {
          floor.visible = conditions.floor;
          send({ kind: 'change', conditions });
        }),
        meshSwitch(
          toy,
          (mesh, edges) => this.use(mesh, edges),
          (edges) => {
            this.figure?.showEdges(edges);
            this.stage.redraw();
          },
        ),
        this.recorder.root,
        this.pace.root,
      ),
    );
  }

  show(): void {
    this.simulator.send({ kind: 'resume' });
  }

  hide(): void {
    this.simulator.send({ kind: 'pause' });
  }

  dispose(): void {
    this.simulator.stop();
    this.stage.dispose();
  }

  private use(mesh: SampledMesh, edges: boolean): void {
    this.hand.release();
    this.figure?.discard();
    this.figure = new Figure(mesh);
    this.figure.showEdges(edges);
    this.physics.use(this.figure);
    this.stage.scene.add(this.figure);
    this.draw();
  }

  private hear(tick: Tick): void {
    if (tick.kind === 'ready') this.explain();
    else if (tick.kind === 'reset') {
      this.hand.release();
      setText(this.caption, tick.reason);
    } else {
      this.shape = tick.frame;
      this.hand.isStill = tick.still;
      this.pace.add(tick.milliseconds);
      if (this.played) this.recorder.add(tick.frame);
      setText(this.status, this.hand.isHolding ? 'In your hand' : tick.still ? 'At rest' : 'Moving');
      this.draw();
    }
  }

  private explain(): void {
    setText(this.caption, 'Drag the toy and let go. Drag beside it to look around.');
  }

  private draw(): void {
    if (this.shape) {
      this.figure?.show(this.shape);
      this.physics.show(this.shape);
      this.hand.figure = this.figure;
      this.hand.follow();
    }
    this.stage.redraw();
  }
}
