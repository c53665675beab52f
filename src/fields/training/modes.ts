import { BlockMatrix } from '../../numerics/block-matrix.js';
import { symmetricEigen } from '../../numerics/decompositions.js';
import { matrixOf, multiply, rowOf, transpose, transposedMultiply, type Matrix } from '../../numerics/matrix.js';
import { quantile, range } from '../../numerics/statistics.js';
import { innerProduct } from '../../numerics/vector.js';

/** Modes whose mean square is below this share of the largest hold only rounding errors. */
const NEGLIGIBLE = 1e-10;
/** sigma, as a multiple of the stiffness over the mass of the softer snapshots. */
const MASS_SHARE = 1;

/**
 * K + sigma M, which is positive definite for a free body too, and in whose norm the softest motions are not
 * overlooked. `springs` is sigma times each mass. The snapshots are columns.
 * @param forcesHolding the true forces, where the snapshots turn so far that K would overstate their stiffness
 */
export function stiffnessWithMass(
  stiffness: BlockMatrix,
  masses: Float64Array,
  snapshots: Matrix,
  forcesHolding: (u: Float64Array) => Float64Array = (u) => stiffness.times(u),
): { metric: BlockMatrix; springs: Float64Array } {
  const shapes = transpose(snapshots);
  const ratios = range(shapes.rows).map((i) => {
    const u = rowOf(shapes, i);
    return (
      innerProduct(u, forcesHolding(u)) / u.reduce((total, x, at) => total + masses[Math.floor(at / 3)] * x * x, 0)
    );
  });
  const sigma =
    MASS_SHARE *
    quantile(
      ratios.filter((ratio) => ratio > 0),
      0.25,
    );
  const springs = masses.map((mass) => sigma * mass);
  const metric = new BlockMatrix(stiffness.pattern);
  metric.values.set(stiffness.values);
  metric.addDiagonal(springs, 1);
  return { metric, springs };
}

/**
 * The leading principal components of some snapshots, orthonormal in a metric A, and the snapshots' root sum of squares
 * along each.
 * @param weighted A times the snapshots
 */
export function principalModes(
  snapshots: Matrix,
  weighted: Matrix,
  most: number,
): { modes: Matrix; amplitudes: Float64Array } {
  const { values, vectors } = symmetricEigen(transposedMultiply(snapshots, weighted));
  const amplitudes = values.filter((value, i) => i < most && value > NEGLIGIBLE * values[0]).map(Math.sqrt);
  const mix = matrixOf(
    vectors.rows,
    amplitudes.length,
    (i, j) => vectors.data[i * vectors.columns + j] / amplitudes[j],
  );
  return { modes: multiply(snapshots, mix), amplitudes };
}
