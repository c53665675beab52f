import { selectPoints } from '../../geometry/sampling.js';
import type { Matrix } from '../../numerics/matrix.js';
import { boundaryOf, type Boundary } from '../contact.js';
import type { Patch } from '../loads.js';
import type { ReducedBody } from './body.js';
import { momentsOf } from './moments.js';
import { ReducedPoints } from './terms.js';

const CONTACT_POINTS = 400;
/** Bounds the memory of a search that moves its handles about. */
const MOST_PATCHES = 48;

/** Keyed by a body's moments, which its copies with another material share. */
const known = new WeakMap<Matrix, BodyParts>();

/** The field on parts of a body. Evaluating it costs more than a short simulation, so it is kept for the next. */
export class BodyParts {
  private readonly patches: Map<string, Matrix> = new Map();
  private contact?: { boundary: Boundary; points: ReducedPoints };

  private constructor(private readonly body: Pick<ReducedBody, 'space' | 'volume'>) {}

  static of({ space, volume, moments }: ReducedBody): BodyParts {
    const parts = known.get(moments) ?? new BodyParts({ space, volume });
    known.set(moments, parts);
    return parts;
  }

  /** Of a patch that is shared by mass. */
  moments(patch: Patch): Matrix {
    const { body, patches } = this;
    const key = patch.vertices.join();
    const moments = patches.get(key) ?? momentsOf(body.space, body.volume.positions, patch);
    // A map keeps the order of insertion, so its first key is the one that was used longest ago.
    patches.delete(key);
    patches.set(key, moments);
    if (patches.size > MOST_PATCHES) patches.delete([...patches.keys()][0]);
    return moments;
  }

  /** The points that can touch an obstacle. */
  surface(): { boundary: Boundary; points: ReducedPoints } {
    if (this.contact) return this.contact;
    const { space, volume } = this.body;
    const boundary = boundaryOf(volume, CONTACT_POINTS);
    this.contact = { boundary, points: new ReducedPoints(space, selectPoints(volume.positions, boundary.vertices)) };
    return this.contact;
  }
}
