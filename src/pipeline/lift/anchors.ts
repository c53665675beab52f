import type { View } from '../../fields/view.js';
import { boundsOf, diagonalOf, type Volume } from '../../geometry/mesh.js';
import { embedPoints, interpolate, type Embedding } from '../../geometry/queries/embedding.js';
import { TriangleTree } from '../../geometry/queries/triangle-tree.js';
import { range } from '../../numerics/statistics.js';
import { add, distance, normalize, pointAt, scale, subtract, type Vec3 } from '../../numerics/vec3.js';
import { addScaled } from '../../numerics/vector.js';
import { cameraCenter, project, projectionMatrix, unproject, type Camera } from '../../vision/camera.js';
import type { Pixel } from '../../vision/image.js';
import type { Track } from '../../vision/tracking/track.js';
import type { RestShape } from '../observe/rest/shape.js';

/** A point whose ray misses the surface by less than this share of the object's size is on its outline. */
const NEAR_MISS = 0.03;

/** The material point that each track follows, found by a ray cast in the frame where the track is first seen. */
export class Anchors {
  /** The rest position of each track's point. */
  readonly points: Float64Array;
  /** 1 for each track that has one. */
  readonly tied: Uint8Array;
  /** The same points within the volume. */
  readonly embedding: Embedding;
  private readonly tried: Set<number> = new Set();
  private surfaceEmbedding?: Embedding;

  /** @param known further points, already known, that follow the tracks' in the list */
  constructor(
    private readonly tracks: Track[],
    private readonly rest: Pick<RestShape, 'surface' | 'camera'>,
    private readonly volume: Volume,
    known: Float64Array = new Float64Array(0),
  ) {
    const count = tracks.length + known.length / 3;
    this.points = new Float64Array(3 * count);
    this.tied = new Uint8Array(tracks.length);
    this.embedding = { corners: new Uint32Array(4 * count), weights: new Float64Array(4 * count) };
    this.place(range(known.length / 3).map((i) => ({ track: tracks.length + i, point: pointAt(known, i) })));
  }

  /** Ties the tracks that are met for the first time in this frame, given the volume's displacements in it. */
  tieNewTracks(frame: number, u: Float64Array): void {
    const fresh = range(this.tracks.length).filter((i) => !this.tried.has(i) && this.tracks[i].sightings[frame]);
    for (const track of fresh) this.tried.add(track);
    if (fresh.length === 0) return;
    const { surface } = this.rest;
    this.surfaceEmbedding ??= embedPoints(this.volume, surface.positions);
    const positions = addScaled(interpolate(this.surfaceEmbedding, u), 1, surface.positions);
    const tree = new TriangleTree({ positions, triangles: surface.triangles });
    const hits = fresh.flatMap((track) => {
      const point = this.materialPointAt(this.tracks[track].sightings[frame] as Pixel, tree, positions);
      return point ? [{ track, point }] : [];
    });
    for (const { track } of hits) this.tied[track] = 1;
    this.place(hits);
  }

  private place(hits: { track: number; point: Vec3 }[]): void {
    const { corners, weights } = embedPoints(this.volume, Float64Array.from(hits.flatMap(({ point }) => point)));
    hits.forEach(({ track, point }, i) => {
      this.points.set(point, 3 * track);
      this.embedding.corners.set(corners.subarray(4 * i, 4 * i + 4), 4 * track);
      this.embedding.weights.set(weights.subarray(4 * i, 4 * i + 4), 4 * track);
    });
  }

  private materialPointAt({ x, y }: Pixel, tree: TriangleTree, positions: Float64Array): Vec3 | undefined {
    const { camera, surface } = this.rest;
    const eye = cameraCenter(camera);
    let hit = tree.raycast(eye, normalize(subtract(unproject(camera, x, y, 1), eye)));
    let onRay = hit?.point;
    if (!hit || !onRay) {
      let miss = Infinity;
      for (const vertex of surface.triangles) {
        const position = pointAt(positions, vertex);
        const abreast = unproject(camera, x, y, project(camera, position)[2]);
        if (distance(abreast, position) < miss) [miss, onRay] = [distance(abreast, position), abreast];
      }
      hit = onRay && tree.closestPoint(onRay);
      if (!hit || !onRay || hit.distance > NEAR_MISS * diagonalOf(boundsOf(surface.positions))) return undefined;
    }
    // Taking the surface's displacement off the point on the ray leaves no offset from the pixel.
    const { triangle, barycentric, point } = hit;
    return barycentric.reduce(
      (sum: Vec3, weight, corner) =>
        add(sum, scale(pointAt(surface.positions, surface.triangles[3 * triangle + corner]), weight)),
      subtract(onRay, point),
    );
  }
}

/** What a frame shows of those tracks that have a material point. */
export function viewOf(camera: Camera, tracks: Track[], tied: Uint8Array, frame: number): View {
  const observations = tracks.flatMap(({ sightings }, point) => {
    const sighting = sightings[frame];
    return sighting && tied[point] ? [{ point, ...sighting }] : [];
  });
  return { projection: projectionMatrix(camera), observations };
}
