import { createLatentMap, decode, Decoding, type LatentMap } from '../../../fields/latent-map.js';
import { latentMapParameters } from '../../../fields/training/adam.js';
import { onTape } from '../../../fields/training/tape.js';
import { decodeOn, weightedMiss } from '../../../fields/training/taped-networks.js';
import { symmetricEigen } from '../../../numerics/decompositions.js';
import { fromRows } from '../../../numerics/matrix.js';
import { Random } from '../../../numerics/random.js';
import { mean, range } from '../../../numerics/statistics.js';
import { difference, innerProduct, norm } from '../../../numerics/vector.js';
import type { Column, Row } from '../../results.js';
import { keptConvex, withoutSkips } from '../methods/baselines.js';
import { optimiserFor } from '../methods/schedules.js';
import type { Study } from '../study.js';
import { casesTable, firstCase, METHOD, SPREAD_NOTE, summaryOf } from '../summary.js';

const FIGURES: Column[] = [
  { key: 'inside', label: 'Error within radius 2', format: 'percent' },
  { key: 'outside', label: 'Error from 2 to 4', format: 'percent' },
  { key: 'concave', label: 'Not convex there', format: 'percent' },
];
const RADIUS = 2;
const RATE = 1e-2;
const TEST_POINTS = 500;
const ONE = Float64Array.of(1);

const height = (point: Float64Array): number => innerProduct(point, point);

/** The paper's illustration: an input-convex network and a plain one learn z = x^2 + y^2 on a disc. */
export const bowl: Study = {
  measure({ effort, seed }) {
    const random = new Random(seed);
    const ring = (count: number, from: number, to: number): Float64Array[] =>
      range(count).map(() => {
        const [radius, angle] = [Math.sqrt(random.uniform(from ** 2, to ** 2)), random.uniform(0, 2 * Math.PI)];
        return Float64Array.of(radius * Math.cos(angle), radius * Math.sin(angle));
      });
    const samples = ring(effort.poses, 0, RADIUS);
    const [inputs, wanted] = [fromRows(samples), fromRows(samples.map((point) => [height(point)]))];
    const [inside, outside] = [ring(TEST_POINTS, 0, RADIUS), ring(TEST_POINTS, RADIUS, 2 * RADIUS)];

    const networks = ['ICNN', 'MLP'].flatMap((method) => {
      const map = createLatentMap('mlp', 2, 1, effort.widths, random);
      const all = latentMapParameters(map, RATE);
      const parameters = method === 'ICNN' ? keptConvex(map, all) : withoutSkips(map, all, random);
      optimiserFor(effort)(
        parameters,
        onTape(parameters, (tape) => weightedMiss(tape, decodeOn(tape, map, tape.of(inputs)), wanted, ONE)),
      );
      const concave = mean(
        outside.map((q) => Number(symmetricEigen(new Decoding(map, q).curvature(ONE)).values[1] < 0)),
      );
      const scores = { method, inside: errorOf(map, inside), outside: errorOf(map, outside), concave };
      return [scores, ...sectionOf(method, (point) => decode(map, point)[0])];
    });
    return [...sectionOf('x² + y²', height), ...networks];
  },

  present(all) {
    const rows = all.filter((row) => !('x' in row));
    const [x, y] = ['x', 'z'].map((key) => ({ key, label: key }));
    return {
      title: 'The convex bowl',
      notes: [
        'Both networks have the same softplus layers. Errors are root-mean-square, over that of z. The plot shows the first seed.',
        SPREAD_NOTE,
      ],
      tables: [summaryOf(rows, 'Trained within radius 2', [METHOD], FIGURES), casesTable(rows, [METHOD, ...FIGURES])],
      charts: [{ title: 'Along y = 0', kind: 'line', x, y, series: METHOD.key, rows: firstCase(all) }],
    };
  },
};

function errorOf(map: LatentMap, points: Float64Array[]): number {
  const wanted = Float64Array.from(points, height);
  return (
    norm(
      difference(
        Float64Array.from(points, (point) => decode(map, point)[0]),
        wanted,
      ),
    ) / norm(wanted)
  );
}

function sectionOf(method: string, heightAt: (point: Float64Array) => number): Row[] {
  return range(49).map((i) => {
    const x = RADIUS * (i / 8 - 3);
    return { method, x, z: heightAt(Float64Array.of(x, 0)) };
  });
}
