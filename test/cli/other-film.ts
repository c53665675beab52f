import { markKeypoints } from '../../scripts/scenes/landmarks.js';
import type { Film } from '../../scripts/scenes/film.js';
import { ElasticBody } from '../../src/fem/body.js';
import { Stepper } from '../../src/fem/stepper.js';
import { tetrahedralize } from '../../src/geometry/meshing/tetrahedralize.js';
import { embedPoints, interpolate } from '../../src/geometry/queries/embedding.js';
import { range } from '../../src/numerics/statistics.js';
import { addScaled } from '../../src/numerics/vector.js';
import { fullSystem } from '../fem/scenes.js';

const FRAMES = 11;

/** The same duck and camera under loads that its own story lacks: the head is pushed forward, then the tail up. */
export function otherFilm(film: Film): Film {
  const { surface, camera, landmarks } = film;
  const volume = tetrahedralize(surface, { vertices: 600 });
  const system = fullSystem(new ElasticBody(volume, { young: 1e4, poisson: 0.4, density: 1000 }), {
    hold: { boxes: [film.hold], balls: [] },
    damping: { mass: 100, stiffness: 0 },
    forces: [
      { at: [0.02, 0.07, 0], radius: 0.025, newtons: [0.2, 0, -0.1], from: 0, until: 0.55 },
      { at: [-0.042, 0.043, 0], radius: 0.02, newtons: [0, 0.3, 0.1], from: 0.55, until: Infinity },
    ],
  });
  const [stepper, embedding] = [new Stepper(system, 'euler'), embedPoints(volume, surface.positions)];
  const positions = range(FRAMES).map((frame) => {
    if (frame > 0) stepper.step(1 / film.framesPerSecond);
    return addScaled(interpolate(embedding, system.coordinates), 1, surface.positions);
  });
  return {
    ...film,
    positions,
    keypoints: markKeypoints(landmarks, camera, surface.triangles, positions),
    render: (frame) => film.renderPose(positions[frame]),
  };
}
