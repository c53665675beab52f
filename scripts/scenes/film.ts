import type { BodyData } from '../../src/fem/body.js';
import type { Material } from '../../src/fem/neo-hookean.js';
import type { Box, Surface } from '../../src/geometry/mesh.js';
import { meshIsosurface } from '../../src/geometry/meshing/isosurface.js';
import { tetrahedralize } from '../../src/geometry/meshing/tetrahedralize.js';
import { embedPoints, interpolate } from '../../src/geometry/queries/embedding.js';
import { TriangleTree } from '../../src/geometry/queries/triangle-tree.js';
import type { Solid } from '../../src/geometry/surface/solids.js';
import { add, pointAt, scale, type Vec3 } from '../../src/numerics/vec3.js';
import { lookAt, type Camera } from '../../src/vision/camera.js';
import type { RgbImage, Size } from '../../src/vision/image.js';
import type { Keypoint } from '../../src/vision/keypoints.js';
import type { Room } from './backdrop.js';
import { ease, encode } from './color.js';
import { fingerFigure, placeFinger, type Contact } from './finger.js';
import { markKeypoints, placeLandmarks, type Landmark } from './landmarks.js';
import { normalOf } from './lighting.js';
import { Photographer, type Figure, type Paint } from './photographer.js';
import { HOLD, simulateStory, STORY_SECONDS, type Load } from './story.js';

/** A glossy toy that is stuck to the plane y = 0, what happens to it, and how it is filmed. Lengths are in metres. */
export interface Take {
  solid: Solid;
  bounds: Box;
  paint: Paint;
  /** The paint without details too fine for vertices to carry. */
  meshPaint?: Paint;
  /** Near the points that a user would mark. */
  places: Record<string, Vec3>;
  material: Material;
  loads: Load[];
  /** Whether a finger is seen to make each load's first push. */
  finger: boolean;
  room: Room;
  eye: Vec3;
  target: Vec3;
  /** In picture heights. */
  focalLength: number;
}

export interface FilmOptions {
  /** 960 x 540 unless given. */
  size?: Size;
  /** 120 unless given. The story always lasts four seconds: fewer frames sample it more coarsely, and damp it more. */
  frames?: number;
  /** About how many vertices the simulated volume has; 3,000 unless given. */
  simulationVertices?: number;
  /** About how many vertices the rendered surface has; 3,900 unless given. */
  surfaceVertices?: number;
}

/** A rendered film, with the 3D truth behind it. */
export interface Film {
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
  /** The toy alone, in any pose. */
  renderPose(positions: Float64Array): RgbImage;
}

/** Metres; only a first guess, from which the spacing for a given number of vertices is found. */
const TRIAL_SPACING = 0.008;

/**
 * Simulates a take by full FEM. Frames are rendered only when asked for.
 *
 * @example
 * const film = filmTake(DUCK, { size: { width: 480, height: 270 }, frames: 30, simulationVertices: 600 });
 * const picture = film.render(12);
 */
export function filmTake(take: Take, options: FilmOptions = {}): Film {
  const {
    size = { width: 960, height: 540 },
    frames = 120,
    simulationVertices = 3000,
    surfaceVertices = 3900,
  } = options;
  const mesh = meshToy(take, surfaceVertices);
  const surface = { ...mesh, colors: vertexColors(mesh, take.meshPaint ?? take.paint) };
  const solid = { volume: tetrahedralize(surface, { vertices: simulationVertices }), material: take.material };
  const embedding = embedPoints(solid.volume, surface.positions);
  const positions = simulateStory(solid, take.loads, frames).map((displacement) =>
    displace(surface.positions, interpolate(embedding, displacement)),
  );

  const framesPerSecond = frames / STORY_SECONDS;
  const finger = fingerFigure();
  const contacts = take.finger ? contactsOf(take, surface) : [];
  const fingers = positions.map((moved, frame) =>
    placeFinger(finger.rest, contacts, { rest: surface.positions, moved }, frame / framesPerSecond),
  );

  const camera = lookAt(size, take.focalLength * size.height, take.eye, take.target);
  const landmarks = placeLandmarks(surface, take.places);
  const toy: Figure = { rest: surface, solid: take.solid, paint: take.paint, gloss: 1 };
  let photographer: Photographer | undefined;
  const photograph = (...poses: (Float64Array | undefined)[]): RgbImage =>
    (photographer ??= new Photographer(camera, take.room, [toy, finger])).render(poses);
  const inTheWay = fingers.map((moved) => moved && { ...finger.rest, positions: moved });
  return {
    surface,
    camera,
    framesPerSecond,
    positions,
    keypoints: markKeypoints(landmarks, camera, surface.triangles, positions, inTheWay),
    landmarks,
    solid,
    hold: HOLD,
    render: (frame) => photograph(positions[frame], fingers[frame]),
    renderPose: photograph,
  };
}

function contactsOf({ loads, solid }: Take, surface: Surface): Contact[] {
  const tree = new TriangleTree(surface);
  return loads.map((load) => {
    const vertex = surface.triangles[3 * tree.closestPoint(load.pushes[0].at).triangle];
    return { load, vertex, normal: normalOf(solid, pointAt(surface.positions, vertex)) };
  });
}

/** Tetrahedra that reach out of the hold move the surface inside it a little. That motion is faded out. */
function displace(rest: Float64Array, displacement: Float64Array): Float64Array {
  const top = HOLD.max[1];
  return rest.map((coordinate, i) => coordinate + ease(top, 2 * top, rest[i - (i % 3) + 1]) * displacement[i]);
}

/** The number of a surface's vertices goes as 1 / spacing^2. */
function meshToy({ solid, bounds }: Take, vertices: number): Surface {
  const trialVertices = meshIsosurface(solid, bounds, TRIAL_SPACING).positions.length / 3;
  const { positions, triangles } = meshIsosurface(solid, bounds, TRIAL_SPACING * Math.sqrt(trialVertices / vertices));
  // Whole micrometres keep the OBJ file short, and equal to the truth.
  return { positions: positions.map((coordinate) => Number(coordinate.toFixed(6)) || 0), triangles };
}

/** The mean sRGB colour round each vertex. */
function vertexColors({ positions, triangles }: Surface, paint: Paint): Float32Array {
  const sums = new Float32Array(positions.length);
  const counts = new Uint32Array(positions.length / 3);
  const color = new Float64Array(3);
  triangles.forEach((vertex, corner) => {
    const corners = pointAt(triangles, Math.floor(corner / 3)).map((other) => pointAt(positions, other));
    // Halfway from the vertex to the triangle's centroid.
    paint(add(scale(pointAt(positions, vertex), 1 / 2), scale(corners.reduce(add), 1 / 6)), color);
    for (let i = 0; i < 3; i++) sums[3 * vertex + i] += encode(color[i]);
    counts[vertex]++;
  });
  return sums.map((sum, i) => sum / counts[Math.floor(i / 3)]);
}
