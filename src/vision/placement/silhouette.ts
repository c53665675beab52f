import type { Surface } from '../../geometry/mesh.js';
import { dot, normalize, type Vec3 } from '../../numerics/vec3.js';
import type { Camera } from '../camera.js';
import { fitWithin, type Size } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea, resizeMask } from '../masks/regions.js';
import { coarsen } from './coarsen.js';
import { UNKNOWN_LENS, type LensPrior } from './lens-prior.js';
import { distinctCameras, likelyCameras } from './orientations.js';
import { overlapOf } from './outline.js';
import { refineCamera } from './refine.js';
import { differBySymmetry } from './symmetry.js';

export interface SilhouetteFit {
  camera: Camera;
  /** The area that the mesh's silhouette shares with the mask, over the area of their union. */
  overlap: number;
  /** Whether a clearly different pose, and not one that a symmetry of the mesh gives, fits about as well. */
  ambiguous: boolean;
}

/** How many cameras a round refines and for how many steps, the root of the mask's area there, and the mesh's detail. */
interface Round {
  cameras: number;
  steps: number;
  pixelsAcross: number;
  cellsAcross: number;
}

const ROUGH: Round = { cameras: 24, steps: 10, pixelsAcross: 50, cellsAcross: 48 };
const FINE: Round = { cameras: 5, steps: 15, pixelsAcross: 130, cellsAcross: 128 };
/** A fit ties with the best if the area that it gets wrong is within this factor, plus this share of the union. */
const TIE_FACTOR = 1.2;
const TIE_SHARE = 0.005;
/** Up, in the space of a level camera that looks down on a table by some 20 degrees. */
const USUAL_UP: Vec3 = normalize([0, -1, -0.36]);

/**
 * The camera in which the mesh's silhouette is most like the mask. Of poses that fit about as well, it takes the one in
 * which the mesh's y or z is most nearly up. Undefined if the mask is empty, or the mesh has no area.
 *
 * @example
 * const fit = cameraFromSilhouette(surface, mask);
 */
export function cameraFromSilhouette(
  surface: Surface,
  mask: Mask,
  lens: LensPrior = UNKNOWN_LENS,
): SilhouetteFit | undefined {
  if (maskArea(mask) === 0) return undefined;
  const fine = coarsen(surface, FINE.cellsAcross);
  const rough = coarsen(fine, ROUGH.cellsAcross);
  const roughFits = refineAll(likelyCameras(rough, mask, ROUGH.cameras, lens), rough, mask, lens, ROUGH);
  const finalists = distinctCameras(roughFits, FINE.cameras).map(({ camera }) => camera);
  const fits = distinctCameras(refineAll(finalists, fine, mask, lens, FINE), FINE.cameras);
  if (fits.length === 0) return undefined;

  const [chosen, ...rivals] = fits
    .filter(({ overlap }) => 1 - overlap <= TIE_FACTOR * (1 - fits[0].overlap) + TIE_SHARE)
    .map(({ camera }) => camera)
    .sort((a, b) => uprightness(b) - uprightness(a));
  const camera = refineCamera(chosen, surface, mask, [], lens, FINE.steps);
  const ambiguous = rivals.some((rival) => !differBySymmetry(rough, chosen, rival));
  return { camera, overlap: overlapOf(camera, surface, mask), ambiguous };
}

/** Refines each camera against a shrunken mask. The fits come best first, at the mask's own size. */
function refineAll(
  cameras: Camera[],
  surface: Surface,
  mask: Mask,
  lens: LensPrior,
  round: Round,
): { camera: Camera; overlap: number }[] {
  const shrinkage = round.pixelsAcross / Math.sqrt(maskArea(mask));
  const small = resizeMask(mask, fitWithin(mask, shrinkage * Math.max(mask.width, mask.height)));
  return cameras
    .map((start) => refineCamera(rescaled(start, small), surface, small, [], lens, round.steps))
    .map((camera) => ({ camera: rescaled(camera, mask), overlap: overlapOf(camera, surface, small) }))
    .sort((a, b) => b.overlap - a.overlap);
}

/** Unlike `resizeCamera`, this keeps the pixels square when the sides have been rounded. */
function rescaled(camera: Camera, { width, height }: Size): Camera {
  const focalLength = (camera.fx * Math.max(width, height)) / Math.max(camera.width, camera.height);
  return { ...camera, width, height, fx: focalLength, fy: focalLength, cx: width / 2, cy: height / 2 };
}

function uprightness({ rotation }: Camera): number {
  return Math.max(...[1, 2].map((axis) => dot(rotation.map((row) => row[axis]) as Vec3, USUAL_UP)));
}
