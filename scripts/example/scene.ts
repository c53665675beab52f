import type { BodyData } from '../../src/fem/body.js';
import type { Box, Surface } from '../../src/geometry/mesh.js';
import { meshIsosurface } from '../../src/geometry/meshing/isosurface.js';
import { tetrahedralize } from '../../src/geometry/meshing/tetrahedralize.js';
import { embedPoints, interpolate } from '../../src/geometry/queries/embedding.js';
import type { Vec3 } from '../../src/numerics/vec3.js';
import { lookAt, type Camera } from '../../src/vision/camera.js';
import type { RgbImage, Size } from '../../src/vision/image.js';
import type { Keypoint } from '../../src/vision/keypoints.js';
import { ease } from './color.js';
import { markKeypoints, placeLandmarks, type Landmark } from './landmarks.js';
import { vertexColors } from './paint.js';
import { Photographer } from './photographer.js';
import { DUCK_BOUNDS, duckDistance } from './shape.js';
import { HOLD, MATERIAL, simulateStory, STORY_SECONDS } from './story.js';

export { writeDuckFilm } from './write-film.js';

export interface DuckFilmOptions {
  /** 960 x 540 unless given. */
  size?: Size;
  /** 120 unless given. The story always lasts four seconds: fewer frames sample it more coarsely, and damp it more. */
  frames?: number;
  /** About how many vertices the simulated volume has; 3,000 unless given. */
  simulationVertices?: number;
  /** About how many vertices the rendered surface has; 3,900 unless given. */
  surfaceVertices?: number;
}

/** A rendered film of a rubber duck, with the 3D truth behind it. */
export interface DuckFilm {
  /** At rest, with vertex colours. */
  surface: Surface;
  camera: Camera;
  framesPerSecond: number;
  /** The true vertices of the surface in each frame. */
  positions: Float64Array[];
  /** The visible landmarks of every fifth frame, with noise. */
  keypoints: Keypoint[];
  /** The material points behind the keypoints. */
  landmarks: Landmark[];
  /** The body that was simulated. */
  solid: BodyData;
  /** What is stuck to the table. */
  hold: Box;
  render(frame: number): RgbImage;
}

/** A three-quarter view from a little above, in metres. */
const CAMERA_EYE: Vec3 = [0.135, 0.13, 0.255];
const CAMERA_TARGET: Vec3 = [0.002, 0.042, 0];
/** In picture heights. */
const FOCAL_LENGTH = 2.6;
/** Metres; only a first guess, from which the spacing for a given number of vertices is found. */
const TRIAL_SPACING = 0.008;

/**
 * Simulates a rubber duck that is squeezed, bent and let go. Frames are rendered only when asked for.
 *
 * @example
 * const film = filmDuck({ size: { width: 480, height: 270 }, frames: 30, simulationVertices: 600 });
 * const picture = film.render(12);
 */
export function filmDuck(options: DuckFilmOptions = {}): DuckFilm {
  const {
    size = { width: 960, height: 540 },
    frames = 120,
    simulationVertices = 3000,
    surfaceVertices = 3900,
  } = options;
  const mesh = meshDuck(surfaceVertices);
  const surface = { ...mesh, colors: vertexColors(mesh) };
  const volume = tetrahedralize(surface, { vertices: simulationVertices });
  const embedding = embedPoints(volume, surface.positions);
  const positions = simulateStory(volume, frames).map((displacement) =>
    displace(surface.positions, interpolate(embedding, displacement)),
  );

  const camera = lookAt(size, FOCAL_LENGTH * size.height, CAMERA_EYE, CAMERA_TARGET);
  const landmarks = placeLandmarks(surface);
  let photographer: Photographer | undefined;
  return {
    surface,
    camera,
    framesPerSecond: frames / STORY_SECONDS,
    positions,
    keypoints: markKeypoints(landmarks, camera, surface.triangles, positions),
    landmarks,
    solid: { volume, material: MATERIAL },
    hold: HOLD,
    render: (frame) => (photographer ??= new Photographer(camera, surface)).render(positions[frame]),
  };
}

/** Tetrahedra that reach out of the hold move the surface inside it a little. That motion is faded out. */
function displace(rest: Float64Array, displacement: Float64Array): Float64Array {
  const top = HOLD.max[1];
  return rest.map((coordinate, i) => coordinate + ease(top, 2 * top, rest[i - (i % 3) + 1]) * displacement[i]);
}

/** The number of a surface's vertices goes as 1 / spacing^2. */
function meshDuck(vertices: number): Surface {
  const meshAt = (spacing: number): Surface =>
    meshIsosurface((x, y, z) => duckDistance([x, y, z]), DUCK_BOUNDS, spacing);
  const trialVertices = meshAt(TRIAL_SPACING).positions.length / 3;
  const { positions, triangles } = meshAt(TRIAL_SPACING * Math.sqrt(trialVertices / vertices));
  // Whole micrometres keep the OBJ file short, and equal to the truth.
  return { positions: positions.map((coordinate) => Number(coordinate.toFixed(6)) || 0), triangles };
}
