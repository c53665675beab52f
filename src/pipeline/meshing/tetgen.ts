import { execFile, type ExecFileException } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../../errors.js';
import { readMesh } from '../../formats/meshes/index.js';
import { encodeSmesh } from '../../formats/meshes/smesh.js';
import { boundsOf, diagonalOf, type Volume } from '../../geometry/mesh.js';
import { dropUnusedVertices } from '../../geometry/surface/compact.js';
import { areaVector, centroidOf, cornersOf, measureSurface } from '../../geometry/surface/facets.js';
import { findShells } from '../../geometry/surface/shells.js';
import { add, normalize, scale, type Vec3 } from '../../numerics/vec3.js';
import type { Solid } from './solid.js';

/** The search ends when the number of vertices is off by less than this share. */
const COUNT_TOLERANCE = 0.08;
const MAX_TRIALS = 6;
/** A first guess: a bound of V / n on the elements' volume gives about 0.4 n vertices. */
const VERTICES_PER_BOUND = 0.4;
/** A trial's count corrects the next one's bound by at most this factor. */
const MAX_CORRECTION = 4;
/** TetGen can go round in circles on a surface that nearly touches itself. */
const TIME_LIMIT_MINUTES = 20;
/** A ray starts this share of the diagonal off its triangle. */
const RAY_OFFSET = 1e-7;

const OTHER_MESHER = 'leave out --mesher to use the built-in one';

/** Meshes with the TetGen on PATH. It keeps every vertex of the surface, so the result cannot have fewer. */
export async function meshByTetgen(solid: Solid, vertices: number): Promise<Volume> {
  const cavities = cavitiesOf(solid);
  const folder = await mkdtemp(join(tmpdir(), 'odd-dc-tetgen-'));
  try {
    await writeFile(join(folder, 'solid.smesh'), encodeSmesh(solid.surface, cavities));
    const spare = vertices - solid.surface.positions.length / 3;
    if (spare <= 0) return await runTetgen(folder, 'Y');
    return await searchBound((switches) => runTetgen(folder, switches), solid.volume, vertices, spare);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/**
 * Searches for the bound on the elements' volume that gives `vertices`, of which `spare` are not the surface's. The count
 * jumps with the bound, and good angles alone may take too many; then a mesh that was too fine is stopped early.
 */
async function searchBound(
  run: (switches: string) => Promise<Volume>,
  volume: number,
  vertices: number,
  spare: number,
): Promise<Volume> {
  const refine = (bound: number, added: number): Promise<Volume> => run(`qa${bound.toExponential(6)}S${added}`);
  let bound = (VERTICES_PER_BOUND * volume) / vertices;
  let tooFine = 0;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const mesh = await refine(bound, MAX_CORRECTION * vertices);
    const ratio = mesh.positions.length / 3 / vertices;
    if (Math.abs(ratio - 1) < COUNT_TOLERANCE) return mesh;
    if (ratio > 1) tooFine = Math.max(tooFine, bound);
    // The surface's own vertices do not follow the bound, so the count responds less than in proportion.
    bound *= Math.min(Math.max(ratio ** 1.5, 1 / MAX_CORRECTION), MAX_CORRECTION);
  }
  return refine(tooFine || bound, spare);
}

/** A point in each cavity: halfway from a triangle of its wall to whatever faces that. */
function cavitiesOf({ surface, tree }: Solid): Vec3[] {
  const shells = findShells(surface);
  if (!shells.every(({ closed }) => closed)) {
    throw new InputError(
      `TetGen needs a closed surface, and this one has holes, or edges with more than two faces. Repair it, or ${OTHER_MESHER}.`,
    );
  }
  const offset = RAY_OFFSET * diagonalOf(boundsOf(surface.positions));
  return shells.flatMap(({ surface: wall }) => {
    if (measureSurface(wall).volume >= 0) return [];
    const corners = cornersOf(wall, 0);
    const normal = normalize(areaVector(corners));
    const start = add(centroidOf(corners), scale(normal, offset));
    return [add(start, scale(normal, (tree.raycast(start, normal)?.distance ?? 0) / 2))];
  });
}

async function runTetgen(folder: string, switches: string): Promise<Volume> {
  try {
    // p meshes a surface, F writes no faces, and Q is quiet.
    const options = { cwd: folder, timeout: TIME_LIMIT_MINUTES * 60_000, windowsHide: true };
    await promisify(execFile)('tetgen', [`-pFQ${switches}`, 'solid.smesh'], options);
  } catch (error) {
    throw explained(error as ExecFileException);
  }
  const { volume } = await readMesh(join(folder, 'solid.1.node')).catch((error: unknown) => {
    throw error instanceof InputError ? failure('left no usable mesh', error) : error;
  });
  if (!volume) throw failure('made no tetrahedra');
  const { positions, cells } = dropUnusedVertices(volume.positions, volume.tetrahedra);
  return { positions, tetrahedra: cells };
}

function explained(error: ExecFileException): InputError {
  if (error.code === 'ENOENT' || error.code === 'EACCES') {
    return new InputError(
      `--mesher tetgen needs the program "tetgen" on PATH, and there is none. Install it (apt install tetgen), or ${OTHER_MESHER}.`,
    );
  }
  return failure(error.killed ? `did not finish in ${TIME_LIMIT_MINUTES} minutes` : 'failed', error);
}

function failure(outcome: string, cause?: unknown): InputError {
  return new InputError(
    `TetGen ${outcome}, most likely because the surface crosses or touches itself. Repair it, or ${OTHER_MESHER}.`,
    { cause },
  );
}
