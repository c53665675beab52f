import type { Model } from '../../src/fields/model.js';
import { encodeCoordinates } from '../../src/formats/coordinates.js';
import { writeAtomically } from '../../src/formats/files.js';
import { encodeMsh } from '../../src/formats/meshes/msh.js';
import { encodeObj } from '../../src/formats/meshes/obj.js';
import { encodeModel } from '../../src/formats/model.js';
import { tetrahedralize } from '../../src/geometry/meshing/tetrahedralize.js';
import { Random } from '../../src/numerics/random.js';
import { writeRunFolder } from '../../src/pipeline/store/run-folder.js';
import { randomMatrix } from '../checks.js';
import { BASIS_SIZE, randomModel } from '../fields/networks.js';
import { cuboid } from '../geometry/solids.js';

const BLOCK = cuboid([-0.6, -1, -0.5], [0.6, 1, 0.5]);
const BLOCK_VOLUME = tetrahedralize(BLOCK, { vertices: 250 });

/** Writes a run folder of a block with an untrained model, and no camera. */
export async function writeTinyRun(folder: string, model: Model = randomModel(new Random(1))) {
  const coordinates = {
    values: randomMatrix(new Random(2), 12, BASIS_SIZE),
    amplitudes: new Float64Array(BASIS_SIZE).fill(1),
  };
  await writeRunFolder(folder, async (paths) => {
    await writeAtomically(paths.model, encodeModel(model));
    await writeAtomically(paths.snapshots, encodeCoordinates(coordinates));
    await writeAtomically(paths.rest, encodeObj(BLOCK));
    await writeAtomically(paths.volume, encodeMsh(BLOCK_VOLUME));
  });
  return folder;
}
