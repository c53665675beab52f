import { InputError } from '../errors.js';
import type { CubatureRule } from '../fem/reduced/elasticity.js';
import type { ReducedState } from '../fem/reduced/space.js';
import type { BasisField } from '../fields/basis-field.js';
import type { Encoder } from '../fields/encoder.js';
import type { LatentKind, LatentMap } from '../fields/latent-map.js';
import type { Layer } from '../fields/layers.js';
import type { MeshBasis } from '../fields/mesh-basis.js';
import type { ModelFrame } from '../fields/model.js';
import type { Quaternion } from '../geometry/pose.js';
import { rowOf, type Matrix } from '../numerics/matrix.js';
import { range } from '../numerics/statistics.js';
import { pointAt } from '../numerics/vec3.js';
import { DESCRIPTION, type Description } from './model-description.js';
import type { Tensor } from './safetensors.js';

/** Takes the networks out of a file's tensors, checking that each fits the one before. */
export class TensorReader {
  constructor(
    private readonly tensors: Record<string, Tensor | undefined>,
    private readonly file: string,
  ) {}

  description(text: string): Description {
    try {
      return DESCRIPTION.parse(JSON.parse(text));
    } catch {
      throw this.damaged('its description cannot be read');
    }
  }

  field(placement: Omit<BasisField, 'hidden' | 'output'>, basisSize: number): BasisField {
    const { hidden, width } = this.hiddenLayers('field', 3);
    return { ...placement, hidden, output: this.layer('field.output', width, 3 * basisSize) };
  }

  meshBasis(placement: Pick<MeshBasis, 'center' | 'radius' | 'support'>, basisSize: number): MeshBasis {
    const { rows: vertexCount, data: positions } = this.matrix('mesh.positions', undefined, 3);
    const corners = this.matrix('mesh.tetrahedra', undefined, 4).data;
    if (!corners.every((vertex) => Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount))
      throw this.damaged('its tetrahedra name vertices that it does not have');
    const [values, projection] = ['mesh.basis', 'mesh.projection'].map((name) =>
      this.matrix(name, positions.length, basisSize),
    );
    return { ...placement, volume: { positions, tetrahedra: Uint32Array.from(corners) }, values, projection };
  }

  encoder(basisSize: number, latentSize: number): Encoder {
    const { hidden, width } = this.hiddenLayers('encoder', basisSize);
    return {
      whitening: this.matrix('encoder.whitening', basisSize, basisSize),
      linear: this.matrix('encoder.linear', basisSize, latentSize),
      hidden,
      output: this.matrix('encoder.output', width, latentSize),
    };
  }

  latentMap(kind: LatentKind): LatentMap {
    const map: LatentMap = { kind, linear: this.matrix('latent.linear'), hidden: [] };
    if (kind === 'linear') return map;
    let width = 0;
    for (const name of this.hiddenNames('latent')) {
      const layer = this.layer(name, map.linear.rows);
      map.hidden.push(
        width > 0 ? { ...layer, carry: this.matrix(`${name}.carry`, width, layer.weights.columns) } : layer,
      );
      width = layer.weights.columns;
    }
    map.output = this.matrix('latent.output', width, map.linear.columns);
    if (kind === 'odd-even') map.even = this.matrix('latent.even', width, map.linear.columns);
    return map;
  }

  frames(latentSize: number): ModelFrame[] {
    const clock = this.matrix('frames.clock', undefined, 2);
    return this.states('frames', clock.rows, latentSize).map((state, i) => {
      const [frame, time] = rowOf(clock, i);
      return { frame, time, ...state };
    });
  }

  states(name: string, count: number, latentSize: number): ReducedState[] {
    const latents = this.matrix(`${name}.latent`, count, latentSize);
    const poses = this.matrix(`${name}.pose`, count, 7);
    return range(count).map((i) => {
      const pose = rowOf(poses, i);
      return {
        latent: rowOf(latents, i),
        pose: { rotation: [...pose.subarray(3)] as Quaternion, translation: pointAt(pose, 0) },
      };
    });
  }

  cubature(): CubatureRule {
    const points = this.matrix('cubature.points', undefined, 3);
    const weights = this.matrix('cubature.weights', points.rows, 1).data;
    if (weights.some((weight) => weight < 0)) throw this.damaged('a cubature weight is negative');
    return { points: points.data, weights };
  }

  private hiddenNames(network: string): string[] {
    const names = [`${network}.hidden.0`];
    while (this.tensors[`${network}.hidden.${names.length}.weights`]) names.push(`${network}.hidden.${names.length}`);
    return names;
  }

  private hiddenLayers(network: string, inputs: number): { hidden: Layer[]; width: number } {
    let width = inputs;
    const hidden = this.hiddenNames(network).map((name) => {
      const layer = this.layer(name, width);
      width = layer.weights.columns;
      return layer;
    });
    return { hidden, width };
  }

  private layer(name: string, inputs: number, outputs?: number): Layer {
    const weights = this.matrix(`${name}.weights`, inputs, outputs);
    return { weights, bias: this.matrix(`${name}.bias`, 1, weights.columns) };
  }

  private matrix(name: string, expectedRows?: number, expectedColumns?: number): Matrix {
    const tensor = this.tensors[name];
    if (!tensor) throw this.damaged(`the tensor ${name} is missing`);
    const [rows, columns] = tensor.shape;
    const fits = rows === (expectedRows ?? rows) && columns === (expectedColumns ?? columns);
    if (tensor.shape.length !== 2 || !fits || tensor.data.length === 0)
      throw this.damaged(`the tensor ${name} has the wrong shape`);
    const data = new Float64Array(tensor.data);
    if (!data.every(Number.isFinite)) throw this.damaged(`the tensor ${name} is not finite`);
    return { rows, columns, data };
  }

  private damaged(cause: string): InputError {
    return new InputError(`The model ${this.file} is damaged: ${cause}. Copy it again, or repeat the run.`);
  }
}
