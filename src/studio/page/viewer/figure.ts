import {
  Group,
  Mesh,
  MeshBasicMaterial,
  Sphere,
  type BufferGeometry,
  type Material,
  type MeshMatcapMaterial,
  type Ray,
} from 'three';
import { positionsAt, type MotionFrame } from '../../../geometry/motion.js';
import { applyPose, IDENTITY_POSE } from '../../../geometry/pose.js';
import { add, scale, type Vec3 } from '../../../numerics/vec3.js';
import type { SampledMesh } from '../worker/protocol.js';
import { filmedMaterials } from './filmed-materials.js';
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
  /** Shown unless `filmed` is. */
  private readonly skin: SurfaceMesh;
  private readonly filmed?: Mesh<BufferGeometry, MeshMatcapMaterial[]>;
  private readonly edges: Mesh<SurfaceMesh['geometry'], MeshBasicMaterial>;
  private shape: Shape;
  /** Worked out only when a pointer needs them. */
  private positions?: Float64Array;

  constructor(readonly mesh: SampledMesh) {
    super();
    this.skin = surfaceMesh(mesh.surface, mesh.normals);
    const { geometry } = this.skin;
    geometry.morphAttributes = { position: mesh.shapes.map(vectors), normal: mesh.derivatives.map(vectors) };
    geometry.morphTargetsRelative = true;
    // The bounds of all targets together are slow to find, and are not needed to draw one object.
    geometry.boundingSphere = new Sphere(undefined, Infinity);
    if (mesh.surface.filmed) this.filmed = new Mesh(geometry, filmedMaterials(geometry, mesh));
    this.edges = new Mesh(
      geometry,
      new MeshBasicMaterial({ color: 0x10202c, wireframe: true, transparent: true, opacity: 0.3 }),
    );
    this.edges.visible = false;
    for (const part of this.parts()) {
      this.add(Object.assign(part, { frustumCulled: false, castShadow: part !== this.edges }));
    }
    this.light(false);
    this.shape = { weights: new Float64Array(mesh.shapes.length), pose: IDENTITY_POSE };
    this.show(this.shape);
  }

  show(shape: Shape): void {
    this.shape = shape;
    this.positions = undefined;
    for (const part of this.parts()) part.morphTargetInfluences = [...shape.weights];
    this.position.set(...shape.pose.translation);
    this.quaternion.set(...shape.pose.rotation);
  }

  /** Without colours, it gets its own back. */
  paint(colors: Float32Array | undefined): void {
    paintMesh(this.skin, colors ?? this.mesh.surface.colors);
    if (colors) this.skin.material.color.setScalar(PAINT_GAIN);
    this.light(colors !== undefined);
  }

  tint(color: number): void {
    this.skin.material.setValues({ vertexColors: false, color });
    this.light(true);
  }

  showEdges(shown: boolean): void {
    this.edges.visible = shown;
    // The faces are pushed back, or they would hide half of each edge.
    for (const material of this.faceMaterials())
      material.setValues({ polygonOffset: shown, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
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
    const pictures = this.filmed?.material.flatMap(({ map, matcap }) => [map, matcap]) ?? [];
    for (const part of [this.skin.geometry, this.edges.material, ...this.faceMaterials(), ...pictures]) part?.dispose();
  }

  private light(isPainted: boolean): void {
    this.skin.visible = isPainted || !this.filmed;
    if (this.filmed) this.filmed.visible = !isPainted;
  }

  private parts(): Mesh[] {
    return [this.skin, this.edges, ...(this.filmed ? [this.filmed] : [])];
  }

  private faceMaterials(): Material[] {
    return [this.skin.material, ...(this.filmed?.material ?? [])];
  }
}
