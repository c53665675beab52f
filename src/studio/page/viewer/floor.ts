import {
  CircleGeometry,
  DirectionalLight,
  Group,
  Mesh,
  PlaneGeometry,
  PolarGridHelper,
  ShadowMaterial,
  MeshBasicMaterial,
  Vector3,
} from 'three';
import { lowestAlong } from '../../../geometry/resting-planes.js';
import type { Stage } from './stage.js';

/** In radii of the object. */
const DISC = 1.2;
const SHADOW_REACH = 4;
const GREY = 0x7c8896;

/** Puts a disc under the object, with the object's shadow on it. */
export function addFloor({ scene, eye: { up }, center, radius }: Stage, positions: Float64Array): Group {
  const faint = { transparent: true, depthWrite: false };
  const disc = new Mesh(new CircleGeometry(DISC, 96), new MeshBasicMaterial({ ...faint, color: GREY, opacity: 0.1 }));
  const rings = new PolarGridHelper(DISC, 0, 3, 96, GREY, GREY).rotateX(Math.PI / 2);
  Object.assign(rings.material, { ...faint, opacity: 0.25 });
  const shadow = new Mesh(
    new PlaneGeometry(2 * SHADOW_REACH, 2 * SHADOW_REACH),
    new ShadowMaterial({ opacity: 0.16, depthWrite: false }),
  );
  shadow.receiveShadow = true;

  // It gives no light, so that the object looks the same without the floor.
  const sun = new DirectionalLight(0xffffff, 0);
  sun.position.set(0, 0.01, 2 * SHADOW_REACH);
  sun.castShadow = true;
  sun.shadow.radius = 4;
  sun.shadow.mapSize.setScalar(1024);
  const reach = SHADOW_REACH * radius;
  Object.assign(sun.shadow.camera, { left: -reach, right: reach, top: reach, bottom: -reach, near: 0, far: 3 * reach });

  const floor = new Group().add(disc, rings, shadow, sun, sun.target);
  floor.scale.setScalar(radius);
  floor.quaternion.setFromUnitVectors(new Vector3(0, 0, 1), up);
  floor.position.copy(center).addScaledVector(up, lowestAlong(up.toArray(), positions) - up.dot(center));
  scene.add(floor);
  return floor;
}
