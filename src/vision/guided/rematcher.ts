import { cross, dot, normalize, subtract } from '../../numerics/vec3.js';
import { project } from '../camera.js';
import { pixelDistance, toGray, type GrayImage, type RgbImage } from '../image.js';
import type { Mask } from '../masks/mask.js';
import { maskArea } from '../masks/regions.js';
import type { OpenCv } from '../opencv.js';
import { findCorners } from '../tracking/corners.js';
import { Patch } from '../tracking/patch.js';
import type { Sighting, Track } from '../tracking/track.js';
import type { Guide, SurfacePoint } from './guide.js';
import type { Sides } from './palette.js';

interface Followed {
  track: Track;
  patch: Patch;
  point: SurfacePoint;
}

/** Correlations with the first sight: enough where the first pass saw the point too, and where it had lost it. */
const SAME_POINT = 0.8;
const FOUND_AGAIN = 0.88;
/** How far a match may lie from where it was looked for, in pixels. */
const NEAR = 3;
/** A point that only the flow follows is kept while its colour is this likely the object's, and it is this near the guide's. */
const LEAST_OWN_COLOR = 0.2;
const STRAYED = 10;
/** This far from the guide's, even a point that looks as it did has jumped to a highlight, or slid along a crease. */
const JUMPED = 20;
/** New points are looked for in every this many frames, this many at a time, and this far from the others. */
const SEEDING_INTERVAL = 6;
const SEEDS = 12;
const SEED_SPACING = 10;
/** Surface is new if the cosine between its normal and the view was below the first at rest, and is above the second now. */
const OBLIQUE = 0.3;
const FACING = 0.45;

/**
 * Guided tracking: the tracks are matched again, with a rough 3D shape for each frame as a guide. The guide says how
 * each patch is warped and which points are hidden; lost points are looked for where it puts them; and surface that
 * turns into view gets points of its own.
 */
export class Rematcher {
  /** Copies of the tracks, then the new ones. */
  readonly tracks: Track[];
  private readonly followed: Followed[];
  /** 1 for each triangle that the rest frame does not show well. */
  private readonly unseen: Uint8Array;

  /** @param most the most points to add */
  constructor(
    private readonly cv: OpenCv,
    tracks: Track[],
    rest: { frame: number; mask: Mask; image: RgbImage; guide: Guide },
    private most: number,
  ) {
    const gray = toGray(rest.image);
    this.tracks = tracks.map((track) => ({ ...track, sightings: [...track.sightings] }));
    this.followed = this.tracks.flatMap((track) => {
      const sighting = track.origin === 'found' && track.sightings[rest.frame];
      const point = sighting && rest.guide.pointAt(sighting);
      return point ? { track, point, patch: new Patch(gray, sighting, rest.mask) } : [];
    });
    this.unseen = new Uint8Array(rest.guide.surface.triangles.length / 3).map((_, triangle) => {
      const [x, y, depth] = project(rest.guide.camera, rest.guide.corner(triangle, 0));
      return Number(facing(rest.guide, triangle) < OBLIQUE || !rest.guide.shows({ x, y }, depth));
    });
  }

  /** @param isOutlined whether the guide was fitted to the outline, and so can tell that a track has strayed */
  visit(frame: number, image: RgbImage, guide: Guide, sides: Sides, isOutlined: boolean): void {
    const gray = toGray(image);
    for (const followed of this.followed)
      followed.track.sightings[frame] = rematch(followed, frame, gray, guide, isOutlined ? sides : undefined);
    if (frame % SEEDING_INTERVAL === 0 && this.most > 0) this.seed(frame, sides, gray, guide);
  }

  private seed(frame: number, sides: Sides, gray: GrayImage, guide: Guide): void {
    const fresh = guide.mask((triangle) => this.unseen[triangle] === 1 && facing(guide, triangle) > FACING);
    if (maskArea(fresh) < SEED_SPACING ** 2) return;
    const whole = guide.mask();
    const taken = this.tracks.flatMap(({ sightings }) => sightings[frame] ?? []);
    for (const corner of findCorners(this.cv, gray, fresh, Math.min(SEEDS, this.most))) {
      const point = guide.pointAt(corner);
      const { object, background } = sides.at(corner);
      if (
        !point ||
        object < Math.max(0.5, background) ||
        taken.some((other) => pixelDistance(other, corner) < SEED_SPACING)
      )
        continue;
      const patch = new Patch(gray, corner, whole);
      const sightings = this.tracks[0].sightings.map((_, index) =>
        index === frame ? { ...corner, deviation: patch.leastDeviation } : undefined,
      );
      const track: Track = { name: '', origin: 'found', sightings };
      this.tracks.push(track);
      this.followed.push({ track, patch, point });
      this.most--;
    }
  }
}

function rematch(
  { track, patch, point }: Followed,
  frame: number,
  image: GrayImage,
  guide: Guide,
  sides?: Sides,
): Sighting | undefined {
  const expected = guide.warpOf(point);
  if (!expected) return undefined;
  const tracked = track.sightings[frame];
  const before = sides && tracked && pixelDistance(tracked, expected) > JUMPED ? undefined : tracked;
  for (const start of before ? [before, expected] : [expected]) {
    const match = patch.match(image, { ...expected, x: start.x, y: start.y });
    const fits =
      match &&
      match.correlation >= (start === before ? SAME_POINT : FOUND_AGAIN) &&
      pixelDistance(match.warp, start) <= NEAR;
    if (fits) return { x: match.warp.x, y: match.warp.y, deviation: match.deviation };
  }
  if (!before || !sides) return before;
  // It no longer looks as it did, and may have gone off with a finger.
  return sides.at(before).object > LEAST_OWN_COLOR && pixelDistance(before, expected) <= STRAYED ? before : undefined;
}

/** The cosine between a triangle's normal and the view, whichever way the triangle is wound. */
function facing(guide: Guide, triangle: number): number {
  const a = guide.corner(triangle, 0);
  const normal = cross(subtract(guide.corner(triangle, 1), a), subtract(guide.corner(triangle, 2), a));
  return Math.abs(dot(normalize(normal), normalize(subtract(a, guide.eye))));
}
