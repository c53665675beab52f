import { boundsOf, diagonalOf, type Volume } from '../geometry/mesh.js';
import { tetrahedronCenters } from '../geometry/volume.js';
import { BlockMatrix, type Pattern } from '../numerics/block-matrix.js';
import { cofactorOf, turnToRotation } from '../numerics/mat3.js';
import { mean, range, sum } from '../numerics/statistics.js';
import { couplingOf, tetrahedralElements, type Elements } from './elements.js';
import { deformationAt, NeoHookean, type Material } from './neo-hookean.js';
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
  private readonly law: NeoHookean;
  private scratch?: Float64Array;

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
    const table = this.borrowedGradients(u);
    const energy = this.law.energy(table, this.volumes, viscosity);
    this.addForces(table, gradient);
    return energy;
  }

  /** Corner a of each element gains its stress times g_a. The stresses are multiplied by `volumes` already. */
  addForces(stresses: Float64Array, forces: Float64Array): void {
    const { shapeGradients: g } = this;
    const { tetrahedra } = this.volume;
    for (let first = 0, at = 0; first < tetrahedra.length; first += 4, at += 9) {
      // prettier-ignore
      const xx = stresses[at], xy = stresses[at + 1], xz = stresses[at + 2],
        yx = stresses[at + 3], yy = stresses[at + 4], yz = stresses[at + 5],
        zx = stresses[at + 6], zy = stresses[at + 7], zz = stresses[at + 8];
      for (let corner = first; corner < first + 4; corner++) {
        const to = 3 * tetrahedra[corner];
        // prettier-ignore
        const x = g[3 * corner], y = g[3 * corner + 1], z = g[3 * corner + 2];
        forces[to] += xx * x + xy * y + xz * z;
        forces[to + 1] += yx * x + yy * y + yz * z;
        forces[to + 2] += zx * x + zy * y + zz * z;
      }
    }
  }

  /** The gradient of E: the forces under which u is in equilibrium. */
  forcesHolding(u: Float64Array): Float64Array {
    const forces = new Float64Array(u.length);
    this.energy(u, forces);
    return forces;
  }

  /** Adds the Hessian of E at u: made positive semi-definite element by element, or exact. */
  addHessian(u: Float64Array, matrix: BlockMatrix, kind: 'definite' | 'exact' = 'definite'): void {
    const table = this.borrowedGradients(u);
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
    const table = this.borrowedGradients(u);
    const [F, cofactor] = [new Float64Array(9), new Float64Array(9)];
    let inverted = 0;
    for (let e = 0; e < this.elementCount; e++)
      if (cofactorOf(deformationAt(table, e, F), cofactor) <= 0) inverted += this.restVolumes[e];
    return inverted / this.totalVolume;
  }

  /** How each vertex is turned: the rotation nearest to the mean F around it, as nine numbers by rows. */
  vertexRotations(u: Float64Array): Float64Array {
    const { tetrahedra } = this.volume;
    const table = this.borrowedGradients(u);
    const sums = new Float64Array(9 * this.vertexCount);
    const counts = new Float64Array(this.vertexCount);
    for (let corner = 0; corner < tetrahedra.length; corner++) {
      for (let i = 0, from = 9 * (corner >> 2), to = 9 * tetrahedra[corner]; i < 9; i++)
        sums[to + i] += table[from + i];
      counts[tetrahedra[corner]]++;
    }
    const F = new Float64Array(9);
    for (let vertex = 0; vertex < counts.length; vertex++) {
      for (let i = 0; i < 9; i++) sums[9 * vertex + i] /= counts[vertex] || 1;
      turnToRotation(deformationAt(sums, vertex, F));
      for (let i = 0; i < 9; i++) sums[9 * vertex + i] = F[i];
    }
    return sums;
  }

  /** F - I of each element, as nine numbers by rows. */
  displacementGradients(u: Float64Array, table: Float64Array = new Float64Array(9 * this.elementCount)): Float64Array {
    const { shapeGradients: g } = this;
    const { tetrahedra } = this.volume;
    for (let first = 0, to = 0; first < tetrahedra.length; first += 4) {
      // prettier-ignore
      const a = 3 * tetrahedra[first], b = 3 * tetrahedra[first + 1], c = 3 * tetrahedra[first + 2], d = 3 * tetrahedra[first + 3];
      const at = 3 * first;
      // prettier-ignore
      const bx = g[at + 3], by = g[at + 4], bz = g[at + 5],
        cx = g[at + 6], cy = g[at + 7], cz = g[at + 8],
        dx = g[at + 9], dy = g[at + 10], dz = g[at + 11];
      for (let i = 0; i < 3; i++, to += 3) {
        const ab = u[b + i] - u[a + i];
        const ac = u[c + i] - u[a + i];
        const ad = u[d + i] - u[a + i];
        table[to] = ab * bx + ac * cx + ad * dx;
        table[to + 1] = ab * by + ac * cy + ad * dy;
        table[to + 2] = ab * bz + ac * cz + ad * dz;
      }
    }
    return table;
  }

  /** The same, in a table that the body's next call overwrites. */
  borrowedGradients(u: Float64Array): Float64Array {
    return (this.scratch = this.displacementGradients(u, this.scratch));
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
