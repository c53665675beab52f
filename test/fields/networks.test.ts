import { describe, expect, it } from 'vitest';
import { createField, evaluateField, evaluateFieldGradient, THINNEST_SEAL } from '../../src/fields/basis-field.js';
import { encode, projectedFeatures } from '../../src/fields/encoder.js';
import { decode, Decoding, LATENT_KINDS } from '../../src/fields/latent-map.js';
import { selectRows, times, transposedTimes } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { pointAt } from '../../src/numerics/vec3.js';
import { difference, norm } from '../../src/numerics/vector.js';
import { relativeError, slopeAlong } from '../checks.js';
import { forRandom } from '../geometry/solids.js';
import { BASIS_SIZE, convexPrimitive, LATENT_SIZE, randomModel, randomPoints } from './networks.js';

const negated = (x: Float64Array) => x.map((value) => -value);

describe('the latent map', () => {
  it('is g(q) - g(-q), which is odd but not linear', () =>
    forRandom(30, (random) => {
      const map = randomModel(random).latentMap;
      const q = random.normals(LATENT_SIZE, 2);
      expect(relativeError(decode(map, negated(q)), negated(decode(map, q)))).toBeLessThan(1e-14);
      expect(
        relativeError(decode(map, q), difference(convexPrimitive(map, q), convexPrimitive(map, negated(q)))),
      ).toBeLessThan(1e-13);
      expect(
        relativeError(
          decode(
            map,
            q.map((x) => 2 * x),
          ),
          decode(map, q).map((x) => 2 * x),
        ),
      ).toBeGreaterThan(1e-5);
    }));

  it.each(LATENT_KINDS)(
    'of the kind %s is 0 at rest, with the Jacobian and the Hessian that finite differences give',
    (kind) =>
      forRandom(10, (random) => {
        const map = randomModel(random, kind).latentMap;
        expect(norm(decode(map, new Float64Array(LATENT_SIZE)))).toBeLessThan(1e-14);
        const [q, direction] = [random.normals(LATENT_SIZE), random.normals(LATENT_SIZE)];
        const slope = slopeAlong((x) => decode(map, x), q, direction, 1e-5);
        expect(relativeError(transposedTimes(new Decoding(map, q).jacobian(), direction), slope)).toBeLessThan(1e-8);
        const outer = random.normals(BASIS_SIZE);
        expect(
          relativeError(new Decoding(map, q).slope(outer), times(new Decoding(map, q).jacobian(), outer)),
        ).toBeLessThan(1e-12);
        const bend = slopeAlong((x) => times(new Decoding(map, x).jacobian(), outer), q, direction, 1e-5);
        expect(relativeError(times(new Decoding(map, q).curvature(outer), direction), bend)).toBeLessThan(1e-6);
      }),
  );
});

describe('the field', () => {
  const { field } = randomModel(new Random(1));

  it('strains as deep into a ball, wherever the vertices lie in it', () => {
    const support = { boxes: [], balls: [{ center: [0, 0, 0], radius: 1.25 }] };
    const seatWith = (x: number) =>
      createField(Float64Array.of(x, 0, 0, 0, x, 0, 5, 5, 5), 1, support, [4], 1, new Random(1)).seat;
    expect(seatWith(1.24)).toBe(seatWith(0.1));
    expect(seatWith(1.24)).toBeGreaterThan(0.3);
  });

  it('is zero on the support, and rises smoothly from it', () => {
    const sizeAt = (y: number) => norm(evaluateField(field, Float64Array.of(0.2, y, 0.3)).data);
    expect(sizeAt(-0.9)).toBe(0);
    expect(sizeAt(-0.8 + 1e-6)).toBeLessThan(1e-4 * sizeAt(0));
    expect(sizeAt(0)).toBeGreaterThan(0.01);
  });

  it('has the gradient that finite differences give, near the support too', () =>
    forRandom(20, (random) => {
      // Strains leave out the seal, so the points stay clear of it.
      const unsealed = { ...field, seal: THINNEST_SEAL * field.fade };
      const point = Float64Array.of(random.uniform(-1, 1), -0.75 + random.uniform() ** 2, random.uniform(-1, 1));
      const gradient = evaluateFieldGradient(field, point);
      for (const axis of [0, 1, 2]) {
        const slope = slopeAlong(
          (x) => evaluateField(unsealed, x).data,
          point,
          point.map((_, i) => Number(i === axis)),
          1e-6,
        );
        expect(relativeError(selectRows(gradient, [axis, 3 + axis, 6 + axis]).data, slope)).toBeLessThan(1e-6);
      }
    }));

  it('gives a point the same basis in any company', () => {
    const points = randomPoints(new Random(2), 5000);
    const alone = evaluateField(field, points.subarray(-3)).data;
    expect(relativeError(evaluateField(field, points).data.subarray(-alone.length), alone)).toBeLessThan(1e-13);
  });
});

describe('the encoder', () => {
  const { field, encoder } = randomModel(new Random(3));
  const coordinates = new Random(4).normals(BASIS_SIZE, 10);
  const codeFrom = (points: Float64Array) => {
    const basis = evaluateField(field, points);
    return encode(
      encoder,
      projectedFeatures(basis, times(basis, coordinates), new Float64Array(points.length / 3).fill(1)),
    );
  };

  it('encodes rest to 0', () => expect(norm(encode(encoder, new Float64Array(BASIS_SIZE)))).toBe(0));

  it('ignores the order of the points', () =>
    forRandom(5, (random) => {
      const points = randomPoints(random, 40);
      const shuffled = Float64Array.from(random.permutation(40).flatMap((i) => pointAt(points, i)));
      expect(relativeError(codeFrom(shuffled), codeFrom(points))).toBeLessThan(1e-12);
    }));

  it('nearly ignores their number', () =>
    forRandom(3, (random) => {
      expect(relativeError(codeFrom(randomPoints(random, 2000)), codeFrom(randomPoints(random, 20_000)))).toBeLessThan(
        0.1,
      );
    }));
});
