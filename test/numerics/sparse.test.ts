import { describe, expect, it } from 'vitest';
import { ElasticBody } from '../../src/fem/body.js';
import { BlockMatrix } from '../../src/numerics/block-matrix.js';
import { NotPositiveDefiniteError } from '../../src/numerics/decompositions.js';
import { reshape, rowOf, transpose } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { SparseCholesky } from '../../src/numerics/sparse-cholesky.js';
import { randomMatrix, relativeError } from '../checks.js';
import { bar, gridVolume, RUBBER } from '../fem/bar.js';
import { forRandom } from '../geometry/solids.js';

function expectSolves(body: ElasticBody, random: Random) {
  const solver = new SparseCholesky(body.pattern, body.volume.positions);
  for (const shift of [1e4, 1e6]) {
    const A = body.restStiffness();
    A.addDiagonal(body.masses, shift);
    solver.factor(A);
    const x = random.normals(3 * body.vertexCount);
    expect(relativeError(solver.solve(A.times(x)), x)).toBeLessThan(1e-9);
    const X = randomMatrix(random, 3 * body.vertexCount, 1 + random.index(40));
    expect(relativeError(solver.solve(A.times(x), 'rough'), x)).toBeLessThan(1e-4);
    expect(relativeError(solver.solveAll(A.multiply(X), 'rough').data, X.data)).toBeLessThan(1e-4);
    expect(relativeError(solver.solveAll(A.multiply(X)).data, X.data)).toBeLessThan(1e-9);
  }
}

describe('sparse Cholesky', () => {
  it('solves, and solves again with another matrix, on meshes of any shape', () =>
    forRandom(12, (random) =>
      expectSolves(bar([1 + random.index(14), 1 + random.index(7), 1 + random.index(7)]).body, random),
    ));

  it('solves on a mesh in two pieces', () => {
    const { positions, tetrahedra } = gridVolume([3, 3, 3], [0.1, 0.1, 0.1]);
    const volume = {
      positions: Float64Array.from([...positions, ...positions.map((x) => x + 1)]),
      tetrahedra: Uint32Array.from([...tetrahedra, ...tetrahedra.map((v) => v + positions.length / 3)]),
    };
    expectSolves(new ElasticBody(volume, RUBBER), new Random(1));
  });

  it('solves a matrix with one unknown at each vertex, as three of them side by side would be', () =>
    forRandom(5, (random) => {
      const { body } = bar([1 + random.index(14), 1 + random.index(7), 1 + random.index(7)]);
      const A = new BlockMatrix(body.pattern);
      body.laplacian().forEach((value, at) => [0, 4, 8].forEach((entry) => (A.values[9 * at + entry] = value)));
      A.addDiagonal(body.masses, 1);
      const solver = new SparseCholesky(body.pattern, body.volume.positions, 1);
      solver.factor({ values: A.values.filter((_, i) => i % 9 === 0) });
      const x = random.normals(3 * body.vertexCount);
      expect(relativeError(solver.solveAll(reshape(A.times(x), 3)).data, x)).toBeLessThan(1e-9);
    }));

  it('refuses an indefinite matrix', () => {
    const { body } = bar();
    const A = body.restStiffness();
    A.addDiagonal(body.masses, -1e4);
    expect(() => new SparseCholesky(body.pattern, body.volume.positions).factor(A)).toThrow(NotPositiveDefiniteError);
  });
});

it('multiplies a block matrix by many columns as by one', () =>
  forRandom(8, (random) => {
    const A = bar().body.restStiffness();
    const X = randomMatrix(random, 3 * A.vertexCount, 1 + random.index(20));
    const [columns, products] = [transpose(X), transpose(A.multiply(X))];
    for (let j = 0; j < X.columns; j++)
      expect(relativeError(rowOf(products, j), A.times(rowOf(columns, j)))).toBeLessThan(1e-13);
  }));
