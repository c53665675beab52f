import type { Surface, Volume } from '../../geometry/mesh.js';
import { IDENTITY_POSE } from '../../geometry/pose.js';
import { selectPoints } from '../../geometry/sampling.js';
import { dropUnusedVertices } from '../../geometry/surface/compact.js';
import { boundaryTriangles } from '../../geometry/volume.js';
import { clamp, range } from '../../numerics/statistics.js';
import { add, length, pointAt, scale, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';
import { lookAt, type Camera } from '../../vision/camera.js';
import type { RgbImage } from '../../vision/image.js';
import { blankImage, drawSurface } from '../../vision/render/draw.js';
import { framingCamera } from '../../vision/render/framing.js';

/** A mesh's boundary, and how its vertices are displaced. */
export interface Skin extends Surface {
  displacement: Float64Array;
}

const SIZE = { width: 520, height: 520 };
const WHITE: Vec3 = [1, 1, 1];
/** From still to the largest displacement. */
const RAMP: Vec3[] = [
  [0.25, 0.45, 0.8],
  [0.35, 0.78, 0.75],
  [0.98, 0.85, 0.35],
  [0.92, 0.35, 0.22],
];
/** For a run that was not filmed: from the front, and a little above and aside. */
const USUAL_VIEW = lookAt(SIZE, 1, [1, 1, 3], [0, 0, 0]);

export function skinOf(volume: Volume, displacement: Float64Array): Skin {
  const { positions, cells, sources } = dropUnusedVertices(volume.positions, boundaryTriangles(volume));
  return { positions, triangles: cells, displacement: selectPoints(displacement, sources) };
}

/** The displaced skins, all from one camera and coloured on one scale: those that suit `reference`. */
export function picturesOf(skins: Skin[], reference: Skin, view: Camera = USUAL_VIEW): RgbImage[] {
  const frames = [{ time: 0, pose: IDENTITY_POSE, weights: Float64Array.of(1) }];
  const motion = { rest: reference.positions, shapes: [Float32Array.from(reference.displacement)], frames };
  const camera = framingCamera(motion, view, 0, SIZE);
  const largest = movesOf(reference).reduce((most, move) => Math.max(most, move), Number.MIN_VALUE);
  return skins.map((skin) => {
    const moves = movesOf(skin);
    const image = blankImage(SIZE, WHITE);
    // Triangles that share no vertex are shaded flat, which shows the mesh.
    drawSurface(image, camera, {
      positions: selectPoints(addScaled(skin.positions.slice(), 1, skin.displacement), skin.triangles),
      triangles: skin.triangles.map((_, corner) => corner),
      colors: Float32Array.from([...skin.triangles].flatMap((vertex) => colorAt(moves[vertex] / largest))),
    });
    return image;
  });
}

function movesOf({ displacement }: Skin): number[] {
  return range(displacement.length / 3).map((vertex) => length(pointAt(displacement, vertex)));
}

function colorAt(share: number): Vec3 {
  const place = clamp(share, 0, 1) * (RAMP.length - 1);
  const below = Math.min(Math.floor(place), RAMP.length - 2);
  return add(scale(RAMP[below], below + 1 - place), scale(RAMP[below + 1], place - below));
}
