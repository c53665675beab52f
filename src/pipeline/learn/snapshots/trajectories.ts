import { InputError } from '../../../errors.js';
import type { Mesh } from '../../../formats/meshes/index.js';
import type { Series } from '../../../formats/snapshots/index.js';
import { boundsOf, centerOf, describeBox, diagonalOf } from '../../../geometry/mesh.js';
import { distance } from '../../../numerics/vec3.js';
import { difference } from '../../../numerics/vector.js';

/** A series whose rest shape is known. */
export interface Trajectory {
  name: string;
  rest: Float64Array;
  /** Over `rest`; none for bare points. */
  mesh?: Mesh;
  displacements: Float64Array[];
  times: number[];
}

/** Between frames whose files give no times, in seconds: the step of a scene that gives none. */
export const USUAL_STEP = 1 / 60;
/** Two meshes of one object differ in their bounds by less than this share of its size. */
const PLACEMENT_TOLERANCE = 0.15;

/** The rest shape is the given mesh with as many vertices, else the series' own, else its first frame. */
export function trajectoryOf({ name, frames, times, rest: stated, mesh: own }: Series, meshes: Mesh[]): Trajectory {
  const count = frames[0].length / 3;
  const matches = meshes.filter(({ surface }) => surface.positions.length === 3 * count);
  if (matches.length > 1)
    throw new InputError(
      `More than one --mesh has the ${count} vertices of ${name}, so its rest shape is not clear. Give only one of them.`,
    );
  const given = matches.at(0);
  if (!given && !own && !stated) {
    throw new InputError(
      `${name} holds only positions. Give the mesh at rest that they belong to, with ${count} vertices, as --mesh.`,
    );
  }
  const rest = stated ?? given?.surface.positions ?? frames[0];
  const mesh = given ?? own;
  return {
    name,
    rest,
    mesh: mesh && {
      surface: { ...mesh.surface, positions: rest },
      volume: mesh.volume && { ...mesh.volume, positions: rest },
    },
    displacements: frames.map((positions) => difference(positions, rest)),
    times: times?.every((time, i) => i === 0 || time > times[i - 1]) ? times : frames.map((_, i) => i * USUAL_STEP),
  };
}

/** Refuses a trajectory of another object, or in another unit or place. */
export function checkSameObject({ name, rest }: Trajectory, reference: Float64Array): void {
  const [own, wanted] = [boundsOf(rest), boundsOf(reference)];
  const gap = distance(centerOf(own), centerOf(wanted)) + Math.abs(diagonalOf(own) - diagonalOf(wanted));
  if (gap <= PLACEMENT_TOLERANCE * diagonalOf(wanted)) return;
  throw new InputError(
    `At rest, ${name} spans ${describeBox(own)}, but the object spans ${describeBox(wanted)}. All snapshots must be of one object, in one unit and place. If its first frame is not at rest, give its mesh as --mesh.`,
  );
}
