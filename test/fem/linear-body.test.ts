import { describe, expect, it } from 'vitest';
import { ArcCorrection } from '../../src/fem/arc.js';
import { ElasticBody } from '../../src/fem/body.js';
import { LinearBody } from '../../src/fem/linear-body.js';
import { lameParameters } from '../../src/fem/neo-hookean.js';
import { blendWeights } from '../../src/fem/stiffness-field.js';
import { heldPoints } from '../../src/geometry/support.js';
import { tetrahedronCenters } from '../../src/geometry/volume.js';
import { columnsOf, diagonalMatrix, fromColumns, matrixOf, transposedMultiply } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/statistics.js';
import { difference, norm } from '../../src/numerics/vector.js';
import { relativeError, slopeAlong } from '../checks.js';
import { gridVolume, RUBBER } from './bar.js';
import { WALL } from './scenes.js';

describe("a cantilever's modes", () => {
  const [length, thickness, width] = [0.2, 0.02, 0.03];
  // With no sideways contraction, the clamp does not stiffen the beam.
  const material = { ...RUBBER, poisson: 0 };
  const body = new LinearBody(gridVolume([60, 5, 3], [length, thickness, width]), material);
  body.hold(WALL);
  const loads = body.inertialLoads(3);
  const modes = body.modesOf(loads);
  const shapes = columnsOf(modes.shapes);
  const arc = new ArcCorrection(body.elastic, heldPoints(WALL, body.volume.positions));

  it("begin with a bend across its thickness, at beam theory's frequency", () => {
    const theory = 1.8751 ** 2 * (thickness / length ** 2) * Math.sqrt(material.young / (12 * material.density));
    expect(Math.abs(modes.frequencies[0] / theory - 1)).toBeLessThan(0.06);
    expect(Math.abs(shapes[0].at(-2)!) / norm(shapes[0].subarray(-3))).toBeGreaterThan(0.98);
  });

  it('are orthonormal in K, with the forces that hold them', () => {
    const products = transposedMultiply(modes.shapes, modes.forces);
    expect(relativeError(products.data, diagonalMatrix([1, 1, 1]).data)).toBeLessThan(1e-8);
    expect(relativeError(columnsOf(body.respond(modes.forces))[1], shapes[1])).toBeLessThan(1e-8);
  });

  it('gain nothing from a repeated load or from none', () => {
    const [first] = columnsOf(loads);
    const { frequencies } = body.modesOf(
      fromColumns([...columnsOf(loads), first.map((force) => 2 * force), first.map(() => 0)]),
    );
    expect(relativeError(frequencies, modes.frequencies)).toBeLessThan(1e-8);
  });

  it('are twice as fast in a material four times as stiff', () => {
    const stiffer = new LinearBody(body.volume, material);
    stiffer.changeMaterial({ ...material, young: 4 * material.young });
    stiffer.hold(WALL);
    expect(stiffer.modesOf(loads).frequencies[0] / modes.frequencies[0]).toBeCloseTo(2, 6);
  });

  it("miss a bend's shortening, which the arc correction gives", () => {
    const sag = 0.002;
    const bend = shapes[0].map((move) => (move * sag) / shapes[0].at(-2)!);
    const tip = range(bend.length / 3).filter((vertex) => body.volume.positions[3 * vertex] > 0.999 * length);
    const missed = arc.ofLinear(bend);
    const shortening = -tip.reduce((total, vertex) => total + missed[3 * vertex], 0) / tip.length;
    // Half the integral of the first mode's squared slope.
    expect(shortening / ((0.581 * sag ** 2) / length)).toBeCloseTo(1, 1);
  });

  it('keep their length in a large bend once they are warped, and are found again in it', () => {
    const bend = shapes[0].map((move) => (move * 0.4 * length) / shapes[0].at(-2)!);
    const energyOf = (u) => body.elastic.energy(u, new Float64Array(u.length));
    const warped = arc.warp(bend);
    expect(energyOf(warped)).toBeLessThan(0.1 * energyOf(bend));
    expect(relativeError(arc.within(warped), arc.ofLinear(bend))).toBeLessThan(0.15);
  });
});

describe('the change of the stiffness, against finite differences', () => {
  const volume = gridVolume([4, 2, 2], [0.12, 0.03, 0.03]);
  const elements = range(volume.tetrahedra.length / 4);
  // So wide that no centre's share is negligible anywhere.
  const variation = { centers: [0, 0.06, 0.12].map((x) => [x, 0, 0]), width: 0.06, logs: [0.5, -0.3, 0.8] };
  const material = { ...RUBBER, variation };
  const body = new LinearBody(volume, material);
  const random = new Random(1);
  const shapes = range(2).map(() => random.normals(volume.positions.length, 0.01));
  const forcesOf = (changes, u) => new ElasticBody(volume, { ...material, ...changes }).restStiffness().times(u);

  it("is right by each of the field's logarithms", () => {
    const weights = blendWeights(variation, tetrahedronCenters(volume, elements));
    const changes = body.stiffnessChanges(fromColumns(shapes), lameParameters(material), weights).map(columnsOf);
    for (const center of range(3)) {
      shapes.forEach((u, shape) => {
        const slope = slopeAlong(
          (logs) => forcesOf({ variation: { ...variation, logs: [...logs] } }, u),
          Float64Array.from(variation.logs),
          Float64Array.from(range(3), (i) => Number(i === center)),
          1e-5,
        );
        expect(relativeError(changes[center][shape], slope)).toBeLessThan(1e-7);
      });
    }
  });

  it("is right by Poisson's ratio", () => {
    const [above, below] = [0.01, -0.01].map((step) => ({ ...material, poisson: material.poisson + step }));
    const [high, low] = [above, below].map(lameParameters);
    const [[change]] = body
      .stiffnessChanges(
        fromColumns(shapes),
        { lambda: high.lambda - low.lambda, mu: high.mu - low.mu },
        matrixOf(elements.length, 1, () => 1),
      )
      .map(columnsOf);
    expect(relativeError(change, difference(forcesOf(above, shapes[0]), forcesOf(below, shapes[0])))).toBeLessThan(
      1e-9,
    );
  });
});
