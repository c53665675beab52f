import { deformationAt, NeoHookean, type Material } from '../../fem/neo-hookean.js';
import { stiffenedVolumes } from '../../fem/stiffness-field.js';
import type { Volume } from '../../geometry/mesh.js';
import { shapeGradientsOf, tetrahedronCenters, tetrahedronVolumes } from '../../geometry/volume.js';
import { cofactorOf } from '../../numerics/mat3.js';
import { range } from '../../numerics/statistics.js';
import type { Response } from './trial.js';

/** Elements whose shape gradients are held at once. */
const CHUNK = 65_536;

/** What a displacement of the vertices does to the mesh's own linear elements: F = I + sum_a u_a g_a^T in each. */
export function strainOf(
  { positions, tetrahedra }: Volume,
  material: Material,
  u: Float64Array,
): Pick<Response, 'energy' | 'volumeChange' | 'inverted'> {
  const law = new NeoHookean(material);
  const [F, scratch] = [new Float64Array(9), new Float64Array(9)];
  const total = { energy: 0, rest: 0, deformed: 0, inverted: 0 };
  for (let first = 0; first < tetrahedra.length; first += 4 * CHUNK) {
    const chunk = { positions, tetrahedra: tetrahedra.subarray(first, first + 4 * CHUNK) };
    const g = shapeGradientsOf(chunk);
    const volumes = tetrahedronVolumes(chunk);
    const table = new Float64Array(9 * volumes.length);
    volumes.forEach((volume, element) => {
      for (let a = 4 * element; a < 4 * element + 4; a++) {
        for (let i = 0; i < 3; i++)
          for (let j = 0; j < 3; j++) table[9 * element + 3 * i + j] += u[3 * chunk.tetrahedra[a] + i] * g[3 * a + j];
      }
      const J = cofactorOf(deformationAt(table, element, F), scratch);
      total.rest += volume;
      total.deformed += volume * J;
      total.inverted += Number(J <= 0);
    });
    total.energy += law.energy(
      table,
      stiffenedVolumes(material.variation, tetrahedronCenters(chunk, range(volumes.length)), volumes),
    );
  }
  return { energy: total.energy, volumeChange: total.deformed / total.rest - 1, inverted: total.inverted };
}
