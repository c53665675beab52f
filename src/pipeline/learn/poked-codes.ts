import { bodyOf } from '../../fem/body.js';
import { LoadSolver } from '../../fem/load-solver.js';
import type { ReducedBody } from '../../fem/reduced/body.js';
import { ReducedElasticity } from '../../fem/reduced/elasticity.js';
import { minimizeReduced } from '../../fem/reduced/newton.js';
import { quadraticTerm, workTerm } from '../../fem/reduced/terms.js';
import { IDENTITY_POSE } from '../../geometry/pose.js';
import { transposedTimes } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { range, sum } from '../../numerics/statistics.js';
import { add, dot, normalize, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';

/** People push across the picture, and what is open in depth should move little: this much of a push along the view is left. */
const IN_DEPTH = 0.4;
const STRENGTH = { least: 0.1, most: 1.2 };
const PAIRED_SHARE = 0.2;
/** Of the body's radius. */
const TOLERANCE = 1e-3;

/**
 * The model's own answers to many pokes, each one both ways, and some in pairs. It solves them far quicker than full FEM.
 * @param forward the camera's line of sight
 */
export function pokedCodes(body: ReducedBody, count: number, forward: Vec3, random: Random): Float64Array[] {
  if (count === 0) return [];
  const { space, volume, material, metric, masses } = body;
  const solver = new LoadSolver(bodyOf(body), space.support, random);
  const basis = space.basisAt(volume.positions);
  const loads = range(count).map(() => {
    const place = pointAt(volume.positions, solver.surface[random.index(solver.surface.length)]);
    const any = pointAt(random.normals(3), 0);
    const direction = normalize(add(any, scale(forward, (IN_DEPTH - 1) * dot(any, forward))));
    return transposedTimes(basis, solver.pokeAt(place, direction).forces);
  });

  const atRest = { latent: new Float64Array(space.latentSize), pose: IDENTITY_POSE };
  const none = new Float64Array(space.basisSize);
  const resisting = [
    new ReducedElasticity(body.cubature, material),
    ...(solver.seconds ? [quadraticTerm(none, metric, sum(masses) / solver.seconds ** 2)] : []),
  ];
  const problem = { terms: resisting, rigid: false, tolerance: TOLERANCE * space.radius, fresh: true };
  // Every poke starts from the Hessian at rest.
  const { hessian, chain } = minimizeReduced(space, metric, problem, atRest).expansion;
  return loads.flatMap((load) =>
    [1, -1].flatMap((sign) => {
      const pushed = addScaled(none.slice(), sign * random.uniform(STRENGTH.least, STRENGTH.most), load);
      if (random.uniform() < PAIRED_SHARE) addScaled(pushed, sign / 2, loads[random.index(count)]);
      const terms = [...resisting, workTerm(pushed)];
      const expansion = { hessian: { ...hessian, data: hessian.data.slice() }, chain };
      const { state, converged } = minimizeReduced(
        space,
        metric,
        { ...problem, terms, fresh: false, expansion },
        atRest,
      );
      return converged ? [state.latent] : [];
    }),
  );
}
