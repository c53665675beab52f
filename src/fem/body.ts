import { boundsOf, diagonalOf, type Volume } from '../geometry/mesh.js';
import { tetrahedronCenters } from '../geometry/volume.js';
import { BlockMatrix, type Pattern } from '../numerics/block-matrix.js';
import { cofactorOf, turnToRotation } from '../numerics/mat3.js';
import { mean, range, sum } from '../numerics/statistics.js';
import { addScaled } from '../numerics/vector.js';
import { couplingOf, tetrahedralElements, type Elements } from './elements.js';
import { deformationAt, NeoHookean, type Material } from './neo-hookean.js';
import { ResidentMesh } from './resident-mesh.js';
import { stiffenedVolumes } from './stiffness-field.js';
import type { Viscosity } from './viscosity.js';

/** What an `ElasticBody` is made from, as plain data. */
export interface BodyData {
  volume: Volume;
  material: Material;
}

export function bodyOf({ volume, material }: BodyData): ElasticBody {
  return new ElasticBody(volume, material);
}

/**
 * An elastic solid of linear elements: E(u) = sum_e volume_e psi(F_e), with F_e = I + sum_a u_a g_a^T, where g_a is
 * the gradient of corner a's shape function. Displacements u are laid out like the mesh's positions.
 */
export class ElasticBody {
  readonly vertexCount: number;
  readonly elementCount: number;
  /** Lumped, in kilograms, one for each vertex. */
  readonly masses: Float64Array;
  readonly totalVolume: number;
  /** The diagonal of the bounding box, in metres. */
  readonly size: number;
  /** About how far apart the vertices are. */
  readonly spacing: number;
  readonly restVolumes: Float64Array;
  /** Times the factor on the modulus. */
  readonly volumes: Float64Array;
  /** g_0 to g_3 of each element. */
  readonly shapeGradients: Float64Array;
  readonly resident: ResidentMesh;
  private readonly law: NeoHookean;

  constructor(
    readonly volume: Volume,
    readonly material: Material,
    elements: Elements = tetrahedralElements(volume, material.density),
  ) {
    const { positions, tetrahedra } = volume;
    this.vertexCount = positions.length / 3;
    this.elementCount = tetrahedra.length / 4;
    this.size = diagonalOf(boundsOf(positions));
    this.law = new NeoHookean(material);
    this.masses = elements.masses;
    this.restVolumes = elements.volumes;
    this.volumes = material.variation
      ? stiffenedVolumes(material.variation, tetrahedronCenters(volume, range(this.elementCount)), this.restVolumes)
      : this.restVolumes;
    this.shapeGradients = elements.shapeGradients;
    this.resident = new ResidentMesh(tetrahedra, this.shapeGradients, this.volumes, this.vertexCount);
    this.totalVolume = sum(this.restVolumes);
    this.spacing = Math.cbrt(this.totalVolume / this.vertexCount);
  }

  get pattern(): Pattern {
    return couplingOf(this.volume).pattern;
  }

  /** `spacing` where some marked vertices meet the others, which on a graded mesh may be much less. */
  spacingAround(marked: Uint8Array): number {
    const { tetrahedra } = this.volume;
    const straddling = this.restVolumes.filter(
      (_, e) => sum(range(4).map((corner) => marked[tetrahedra[4 * e + corner]])) % 4 > 0,
    );
    return straddling.length > 0 ? Math.cbrt((mean(straddling) * this.elementCount) / this.vertexCount) : this.spacing;
  }

  /** Returns E(u), in joules, and adds its gradient to `gradient`. */
  energy(u: Float64Array, gradient: Float64Array, viscosity?: Viscosity): number {
    const { energy, forces } = this.resident.energy(u, this.law, viscosity);
    addScaled(gradient, 1, forces);
    return energy;
  }

  /** The gradient of E: the forces under which u is in equilibrium. */
  forcesHolding(u: Float64Array): Float64Array {
    const forces = new Float64Array(u.length);
    this.energy(u, forces);
    return forces;
  }

  /** Adds the Hessian of E at u: made positive semi-definite element by element, or exact. */
  addHessian(u: Float64Array, matrix: BlockMatrix, kind: 'definite' | 'exact' = 'definite'): void {
    const table = this.resident.gradients(u);
    const { entries } = couplingOf(this.volume);
    const [F, hessian, half] = [new Float64Array(9), new Float64Array(81), new Float64Array(27)];
    for (let e = 0; e < this.elementCount; e++) {
      if (kind === 'definite') this.law.definiteHessian(deformationAt(table, e, F), hessian);
      else this.law.hessian(deformationAt(table, e, F), hessian);
      this.addElementHessian(e, hessian, half, entries, matrix.values);
    }
  }

  /** sum_e volume_e g_a . g_b, with one number for each entry of the pattern. */
  laplacian(): Float64Array {
    const { shapeGradients: g, volumes } = this;
    const { pattern, entries } = couplingOf(this.volume);
    const values = new Float64Array(pattern.columns.length);
    for (let at = 0; at < entries.length; at++) {
      const a = 3 * (at >> 2);
      const b = 3 * (4 * (at >> 4) + (at & 3));
      values[entries[at]] += volumes[at >> 4] * (g[a] * g[b] + g[a + 1] * g[b + 1] + g[a + 2] * g[b + 2]);
    }
    return values;
  }

  /** The stiffness matrix K of small displacements. */
  restStiffness(): BlockMatrix {
    const stiffness = new BlockMatrix(this.pattern);
    this.addHessian(new Float64Array(3 * this.vertexCount), stiffness, 'exact');
    return stiffness;
  }

  /** The share of the rest volume that u turns inside out. */
  invertedShare(u: Float64Array): number {
    const table = this.resident.gradients(u);
    const [F, cofactor] = [new Float64Array(9), new Float64Array(9)];
    let inverted = 0;
    for (let e = 0; e < this.elementCount; e++)
      if (cofactorOf(deformationAt(table, e, F), cofactor) <= 0) inverted += this.restVolumes[e];
    return inverted / this.totalVolume;
  }

  /** How each vertex is turned: the rotation nearest to the mean F around it, as nine numbers by rows. */
  vertexRotations(u: Float64Array): Float64Array {
    const sums = this.resident.sumsAround(u);
    const [F, rotations] = [new Float64Array(9), new Float64Array(9 * this.vertexCount)];
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      const share = 1 / (sums[10 * vertex + 9] || 1);
      for (let i = 0; i < 9; i++) F[i] = share * sums[10 * vertex + i] + (i % 4 === 0 ? 1 : 0);
      turnToRotation(F);
      for (let i = 0; i < 9; i++) rotations[9 * vertex + i] = F[i];
    }
    return rotations;
  }

  /** F - I of each element, as nine numbers by rows. */
  displacementGradients(u: Float64Array): Float64Array {
    return this.resident.gradients(u).slice();
  }

  /** Block (a, b) gains K[i, k] = volume sum_jl g_a[j] H[ij, kl] g_b[l]. `half` takes the sums over l. */
  private addElementHessian(
    element: number,
    H: Float64Array,
    half: Float64Array,
    entries: Uint32Array,
    values: Float64Array,
  ): void {
    const { shapeGradients: g } = this;
    const volume = this.volumes[element];
    for (let b = 0, from = 12 * element; b < 4; b++, from += 3) {
      // prettier-ignore
      const bx = volume * g[from], by = volume * g[from + 1], bz = volume * g[from + 2];
      for (let at = 0; at < 27; at++) half[at] = H[3 * at] * bx + H[3 * at + 1] * by + H[3 * at + 2] * bz;
      for (let a = 0, at = 12 * element; a <= b; a++, at += 3) {
        const block = 9 * entries[16 * element + 4 * a + b];
        const mirror = 9 * entries[16 * element + 4 * b + a];
        // prettier-ignore
        const x = g[at], y = g[at + 1], z = g[at + 2];
        for (let i = 0; i < 3; i++) {
          for (let k = 0; k < 3; k++) {
            const entry = x * half[9 * i + k] + y * half[9 * i + 3 + k] + z * half[9 * i + 6 + k];
            values[block + 3 * i + k] += entry;
            if (a !== b) values[mirror + 3 * k + i] += entry;
          }
        }
      }
    }
  }
}
