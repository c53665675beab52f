import { ElasticBody } from '../../src/fem/body.js';
import { readSurface } from '../../src/formats/meshes/index.js';
import { tetrahedralize } from '../../src/geometry/meshing/tetrahedralize.js';
import { SparseCholesky } from '../../src/numerics/sparse-cholesky.js';
import { USUAL_MATERIAL } from '../../src/pipeline/identify/defaults.js';
import { compareWithPeer, milliseconds, processorSeconds } from './timing.js';

const VERTICES = 10_000;
const STEP = 1 / 60;

/** The numeric factorisation of an implicit step's matrix. Neither side's ordering is timed. */
export async function benchFactor(): Promise<void> {
  const body = new ElasticBody(
    tetrahedralize(await readSurface('examples/toy.obj'), { vertices: VERTICES }),
    USUAL_MATERIAL,
  );
  const matrix = body.restStiffness();
  matrix.addDiagonal(body.masses, STEP ** -2);
  const cholesky = new SparseCholesky(body.pattern, body.volume.positions);
  const ours = processorSeconds(3, () => cholesky.factor(matrix));
  console.log(`  ours, ${3 * body.vertexCount} unknowns: ${milliseconds(ours)}`);
  const { rowStart, columns } = body.pattern;
  const input = JSON.stringify({ rowStart: [...rowStart], columns: [...columns], values: [...matrix.values] });
  compareWithPeer({ name: 'CHOLMOD', module: 'cvxopt.cholmod', script: 'cholmod_peer.py' }, ours, input);
}
