import type { Observation } from '../../fields/view.js';
import { mean, median, range } from '../../numerics/statistics.js';
import { add, normalize, pointAt, scale } from '../../numerics/vec3.js';
import { project } from '../camera.js';
import type { Pixel } from '../image.js';
import { Contour } from './contour.js';
import type { Guide } from './guide.js';
import { COVERING_CHANGE } from './intruders.js';
import type { Sides } from './palette.js';

/** In pixels: how far inside the guide's outline a vertex may lie, and how far from it the picture's is looked for. */
const NEAR_OUTLINE = 3;
const SEARCH = 14;
const STEP = 0.5;
const STEPS_OUT = range(NEAR_OUTLINE / STEP);
/** The pixels on each side of an edge that must have the object's and the background's colours, and how surely. */
const SIDE = 3;
const LEAST_CLARITY = 0.8;
/** The pixels on each side of an edge in which video, whose colour has half the resolution, mixes the two. */
const RIM = 1;
const IN_STEPS = { reach: SEARCH / STEP, side: SIDE / STEP, rim: RIM / STEP };
const SAMPLES = 2 * (IN_STEPS.reach + IN_STEPS.rim + IN_STEPS.side);
/** If fewer of the rest frame's outline points than this are found within `NEAR_OUTLINE`, colour cannot be trusted. */
const LEAST_FOUND = 0.5;
/** The background beyond an edge: how far out it is looked for and over what stretch, in pixels. */
const BEYOND = { reach: 60, stretch: 3 };

interface Crossing {
  point: number;
  pixel: Pixel;
  normal: Pixel;
  /** Where the guide's outline crosses the normal. */
  origin: Pixel;
}

/** Measures how far the object's outline is from a guide's, across it, at some vertices of the surface. */
export class OutlineFinder {
  /** What the rest frame shows where the offset should be 0: the error of the mask, the mesh or the colours. */
  private readonly biases: Map<number, number | undefined>;
  private readonly usualBias: number;
  private readonly contour: Contour;
  /** How likely each place along one normal is the object, or the background. */
  private readonly objects: Float64Array = new Float64Array(SAMPLES);
  private readonly backgrounds: Float64Array = new Float64Array(SAMPLES);
  private readonly clarity: Float64Array = new Float64Array(2 * IN_STEPS.reach + 1);
  /** A frame is measured twice, and its guide often stays the same. */
  private latest?: { sides: Sides; guide: Guide; edges: Observation[] };

  /** @param deviation the expected error of an edge, in pixels */
  constructor(
    private readonly vertices: number[],
    restSides: Sides,
    restGuide: Guide,
    private readonly deviation: number,
  ) {
    this.contour = new Contour(vertices, restGuide.surface.triangles);
    const atRest = this.crossings(restGuide).map((crossing): [number, number | undefined] => {
      this.sample(restSides, crossing);
      const offset = this.edgeAgainst(this.backgrounds);
      return [crossing.point, Math.abs(offset ?? Infinity) <= NEAR_OUTLINE ? offset : undefined];
    });
    const found = atRest.flatMap(([, offset]) => offset ?? []);
    this.biases = new Map(atRest);
    this.usualBias = found.length >= LEAST_FOUND * atRest.length ? median(found) : NaN;
  }

  /** Whether the sides that the rest frame was given tell the object from its background. */
  get isTrusted(): boolean {
    return !Number.isNaN(this.usualBias);
  }

  /** Each observation numbers one of the vertices, by its place in their list. */
  find(sides: Sides, guide: Guide): Observation[] {
    if (!this.isTrusted) return [];
    if (this.latest?.sides !== sides || this.latest.guide !== guide)
      this.latest = { sides, guide, edges: this.edgesIn(sides, guide) };
    return this.latest.edges;
  }

  private edgesIn(sides: Sides, guide: Guide): Observation[] {
    return this.crossings(guide).flatMap((crossing) => {
      const { point, pixel, normal } = crossing;
      const bias = this.biases.has(point) ? this.biases.get(point) : this.usualBias;
      if (bias === undefined) return [];
      const edgeAt = (offset: number): Observation => ({
        point,
        ...along(pixel, normal, offset - bias),
        deviation: this.deviation,
        normal,
      });
      this.sample(sides, crossing);
      const offset = this.edgeAgainst(this.backgrounds);
      if (offset !== undefined && !mayBeCovered(sides, along(pixel, normal, offset), normal)) return edgeAt(offset);
      // Beside a finger, the edge may be the finger's. It shows only that the object reaches at least that far.
      const least = this.edgeAgainst(this.objects.map((object) => 1 - object));
      return least !== undefined && least - bias > -RIM ? edgeAt(least) : [];
    });
  }

  private crossings(guide: Guide): Crossing[] {
    const { camera, surface, eye } = guide;
    return this.contour.outwardIn(surface, eye).flatMap((outward, point) => {
      if (!outward) return [];
      const position = pointAt(surface.positions, this.vertices[point]);
      const [x, y, depth] = project(camera, position);
      const [tipX, tipY] = project(camera, add(position, scale(outward, depth / camera.fx)));
      const [normalX, normalY] = normalize([tipX - x, tipY - y, 0]);
      const [pixel, normal] = [
        { x, y },
        { x: normalX, y: normalY },
      ];
      // Only the outline against the background counts, with room beyond it: not a limb in front of the body.
      const edge = STEPS_OUT.find((i) => !guide.covers(along(pixel, normal, i * STEP)));
      if (
        edge === undefined ||
        !guide.covers(along(pixel, normal, -SIDE)) ||
        guide.covers(along(pixel, normal, edge * STEP + SIDE))
      )
        return [];
      return { point, pixel, normal, origin: along(pixel, normal, (edge - 0.5) * STEP) };
    });
  }

  private sample(sides: Sides, { origin, normal }: Crossing): void {
    const { objects, backgrounds } = this;
    for (let i = 0; i < SAMPLES; i++) {
      const { object, background } = sides.at(along(origin, normal, (i + 0.5 - SAMPLES / 2) * STEP));
      objects[i] = object;
      backgrounds[i] = background;
    }
  }

  /** The offset from the guide's outline of the nearest sample with the object just inside it and `outside` just outside. */
  private edgeAgainst(outside: Float64Array): number | undefined {
    const { reach, side, rim } = IN_STEPS;
    const { objects, clarity } = this;
    for (let at = 0; at <= 2 * reach; at++) {
      let total = 0;
      for (let i = 0; i < side; i++) total += objects[at + i] + outside[at + side + 2 * rim + i];
      clarity[at] = total / (2 * side);
    }
    let nearest = Infinity;
    for (let at = 0; at < clarity.length; at++) {
      const before = at > 0 ? clarity[at - 1] : 1;
      const after = at < 2 * reach ? clarity[at + 1] : 1;
      const isPeak = clarity[at] >= Math.max(LEAST_CLARITY, before, after);
      if (isPeak && Math.abs(at - reach) < Math.abs(nearest - reach)) nearest = at;
    }
    if (nearest === Infinity) return undefined;
    // Pixels that mix the two colours belong to neither, which flattens the peak: take its middle.
    const top: number[] = [];
    for (let at = Math.max(0, nearest - side - rim); at <= Math.min(2 * reach, nearest + side + rim); at++)
      if (clarity[at] >= clarity[nearest] - 0.5 / (2 * side)) top.push(at);
    return (median(top) - reach) * STEP;
  }
}

/**
 * Whether an edge may be that of something in front of the object, such as a finger with the colour of the desk. That
 * comes from outside, and so also hides the nearest background that the rest frame showed.
 */
function mayBeCovered(sides: Sides, edge: Pixel, normal: Pixel): boolean {
  const changes: number[] = [];
  for (let distance = 0; distance < BEYOND.reach && changes.length < SIDE + BEYOND.stretch; distance++) {
    const change = sides.changeAt(along(edge, normal, distance));
    if (change !== undefined) changes.push(change);
  }
  return mean(changes.slice(SIDE)) > COVERING_CHANGE;
}

function along({ x, y }: Pixel, direction: Pixel, distance: number): Pixel {
  return { x: x + distance * direction.x, y: y + distance * direction.y };
}
