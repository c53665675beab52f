import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { boundsOf, type Volume } from '../../../src/geometry/mesh.js';
import { dihedralAngles } from '../../../src/geometry/meshing/dihedral.js';
import { MAX_DIHEDRAL_ANGLE, MIN_DIHEDRAL_ANGLE, stuffIsosurface } from '../../../src/geometry/meshing/stuffing.js';
import { boundaryTriangles, tetrahedronVolumes } from '../../../src/geometry/volume.js';
import type { Random } from '../../../src/numerics/random.js';
import { dot, pointAt } from '../../../src/numerics/vec3.js';
import { forRandom, randomPoint, UNIT_BOUNDS } from '../solids.js';

/** Waves, some shorter than a cell, in a ball: every stencil comes up. */
function randomSolid(random: Random) {
  const waves = Array.from({ length: 4 }, () => ({
    vector: randomPoint(random, random.uniform(2, 25)),
    phase: random.uniform(0, 7),
  }));
  return (x: number, y: number, z: number) =>
    Math.max(
      Math.hypot(x, y, z) - 0.95,
      waves.reduce((sum, { vector, phase }) => sum + Math.sin(dot(vector, [x, y, z]) + phase), -0.5),
    );
}

const totalVolume = (volume: Volume) => tetrahedronVolumes(volume).reduce((a, b) => a + b, 0);

describe('stuffIsosurface', () => {
  it('makes positive tetrahedra within the angle bounds, and no unused vertex', () => {
    forRandom(25, (random) => {
      const volume = stuffIsosurface(randomSolid(random), UNIT_BOUNDS, random.uniform(0.2, 0.4));
      const { positions, tetrahedra } = volume;
      const angles = Array.from({ length: tetrahedra.length / 4 }, (_, t) =>
        dihedralAngles([0, 1, 2, 3].map((corner) => pointAt(positions, tetrahedra[4 * t + corner]))),
      ).flat();
      expect(angles.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(MIN_DIHEDRAL_ANGLE);
      expect(angles.reduce((a, b) => Math.max(a, b))).toBeLessThan(MAX_DIHEDRAL_ANGLE);
      expect(tetrahedronVolumes(volume).every((size) => size > 0)).toBe(true);
      expect(new Set(tetrahedra).size).toBe(positions.length / 3);
    });
  });

  it('conforms: unshared faces lie on the surface, and shared ones are seen from both sides', () => {
    forRandom(25, (random) => {
      const solid = randomSolid(random);
      const volume = stuffIsosurface(solid, UNIT_BOUNDS, random.uniform(0.2, 0.4));
      const offSurface = [...boundaryTriangles(volume)].filter(
        (v) => Math.abs(solid(...pointAt(volume.positions, v))) > 0.005,
      );
      expect(offSurface).toEqual([]);

      const faces = new Set<string>();
      for (let t = 0; t < volume.tetrahedra.length; t += 4) {
        const [a, b, c, d] = volume.tetrahedra.subarray(t, t + 4);
        for (const face of [
          [b, c, d],
          [a, d, c],
          [a, b, d],
          [a, c, b],
        ]) {
          const first = face.indexOf(Math.min(...face));
          faces.add([...face.slice(first), ...face.slice(0, first)].join());
        }
      }
      expect(faces.size).toBe(volume.tetrahedra.length);
    });
  });

  it('converges to the volume of a ball at second order', () => {
    const [coarse, fine] = [0.25, 0.125].map(
      (spacing) =>
        (4 / 3) * Math.PI - totalVolume(stuffIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, UNIT_BOUNDS, spacing)),
    );
    expect(fine).toBeGreaterThan(0);
    expect(coarse / fine).toBeGreaterThan(3);
  });

  it('needs only the sign of the function', () => {
    const volume = stuffIsosurface((x, y, z) => (Math.hypot(x, y, z) < 0.9 ? -1 : Infinity), UNIT_BOUNDS, 0.2);
    for (const vertex of new Set(boundaryTriangles(volume))) {
      expect(Math.hypot(...pointAt(volume.positions, vertex))).toBeCloseTo(0.9, 4);
    }
  });

  it('cuts the solid to the bounds', () => {
    const volume = stuffIsosurface((x) => x, UNIT_BOUNDS, 0.25);
    const { min, max } = boundsOf(volume.positions);
    [-1, -1, -1, 0, 1, 1].forEach((side, i) => expect([...min, ...max][i]).toBeCloseTo(side, 3));
  });

  it('gives an empty mesh for an empty solid', () => {
    expect(stuffIsosurface(() => 1, UNIT_BOUNDS, 0.5).tetrahedra).toHaveLength(0);
  });

  it('refuses a spacing that is not positive or would exhaust memory', () => {
    expect(() => stuffIsosurface(() => 1, UNIT_BOUNDS, 0)).toThrow(RangeError);
    expect(() => stuffIsosurface(() => 1, UNIT_BOUNDS, 1e-4)).toThrow(InputError);
  });
});
