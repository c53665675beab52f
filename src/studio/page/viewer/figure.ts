import { Group, Mesh, MeshBasicMaterial, Sphere, type Ray } from 'three';
import { positionsAt, type MotionFrame } from '../../../geometry/motion.js';
import { applyPose, IDENTITY_POSE } from '../../../geometry/pose.js';
import { add, scale, type Vec3 } from '../../../numerics/vec3.js';
import type { SampledMesh } from '../worker/protocol.js';
import { pick, valueAt, type Place } from './pick.js';
import { paintMesh, surfaceMesh, vectors, type SurfaceMesh } from './surface-mesh.js';

/** The lights dim every colour. This makes up for it where colours are read against a legend. */
const PAINT_GAIN = 1.6;

export type Shape = Pick<MotionFrame, 'weights' | 'pose'>;

/**
 * The model on one mesh. The columns of W are morph targets, which three.js keeps in a texture and sums in the vertex
 * shader, so a new shape costs the page r numbers however large the mesh is.
 */
export class Figure extends Group {
  readonly skin: SurfaceMesh;
  private readonly edges: Mesh<SurfaceMesh['geometry'], MeshBasicMaterial>;
  private shape: Shape;
  /** Worked out only when a pointer needs them. */
  private positions?: Float64Array;

  constructor(readonly mesh: SampledMesh) {
    super();
    this.skin = surfaceMesh(mesh.surface, mesh.normals);
    const { geometry, material } = this.skin;
    geometry.morphAttributes = { position: mesh.shapes.map(vectors), normal: mesh.derivatives.map(vectors) };
    geometry.morphTargetsRelative = true;
    // The bounds of all targets together are slow to find, and are not needed to draw one object.
    geometry.boundingSphere = new Sphere(undefined, Infinity);
    Object.assign(material, { polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
    this.edges = new Mesh(
      geometry,
      new MeshBasicMaterial({ color: 0x10202c, wireframe: true, transparent: true, opacity: 0.3 }),
    );
    this.edges.visible = this.edges.frustumCulled = this.skin.frustumCulled = false;
    this.skin.castShadow = true;
    this.add(this.skin, this.edges);
    this.shape = { weights: new Float64Array(mesh.shapes.length), pose: IDENTITY_POSE };
    this.show(this.shape);
  }

  show(shape: Shape): void {
    this.shape = shape;
    this.positions = undefined;
    this.skin.morphTargetInfluences = this.edges.morphTargetInfluences = [...shape.weights];
    this.position.set(...shape.pose.translation);
    this.quaternion.set(...shape.pose.rotation);
  }

  /** Without colours, it gets its own back. */
  paint(colors: Float32Array | undefined): void {
    paintMesh(this.skin, colors ?? this.mesh.surface.colors);
    if (colors) this.skin.material.color.setScalar(PAINT_GAIN);
  }

  showEdges(shown: boolean): void {
    // The faces are pushed back, or they would hide half of each edge.
    this.edges.visible = this.skin.material.polygonOffset = shown;
  }

  pick(ray: Ray): Place | undefined {
    const { surface, shapes } = this.mesh;
    this.positions ??= positionsAt({ rest: surface.positions, shapes, frames: [{ ...this.shape, time: 0 }] }, 0);
    return pick(ray, this.positions, surface.triangles);
  }

  restPositionOf(place: Place): Vec3 {
    return valueAt(place, this.mesh.surface.positions);
  }

  positionOf(place: Place): Vec3 {
    const { weights, pose } = this.shape;
    const local = this.mesh.shapes.reduce(
      (point, shape, i) => add(point, scale(valueAt(place, shape), weights[i])),
      this.restPositionOf(place),
    );
    return applyPose(pose, local);
  }

  discard(): void {
    this.removeFromParent();
    for (const part of [this.skin.geometry, this.skin.material, this.edges.material]) part.dispose();
  }
}
