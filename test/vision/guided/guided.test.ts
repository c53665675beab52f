import { describe, expect, it } from 'vitest';
import { meshIsosurface } from '../../../src/geometry/meshing/isosurface.js';
import { rotationAbout, transformPoints } from '../../../src/geometry/pose.js';
import { mean, range } from '../../../src/numerics/statistics.js';
import { pointAt } from '../../../src/numerics/vec3.js';
import { lookAt, project } from '../../../src/vision/camera.js';
import { advantageOf } from '../../../src/vision/guided/agreement.js';
import { Guide } from '../../../src/vision/guided/guide.js';
import { OutlineFinder } from '../../../src/vision/guided/outline.js';
import { Palette } from '../../../src/vision/guided/palette.js';
import { Rematcher } from '../../../src/vision/guided/rematcher.js';
import { pixelDistance } from '../../../src/vision/image.js';
import { loadOpenCv } from '../../../src/vision/opencv.js';
import { blankImage, drawSurface } from '../../../src/vision/render/draw.js';

import { texture } from '../pictures.js';

const camera = lookAt({ width: 240, height: 240 }, 500, [0, 0, 6], [0, 0, 0]);
const globe = meshIsosurface((x, y, z) => Math.hypot(x, y, z) - 1, { min: [-1, -1, -1], max: [1, 1, 1] }, 0.04);
const vertices = range(globe.positions.length / 3);
const colors = Float32Array.from(
  vertices.flatMap((v) => {
    const [x, y, z] = pointAt(globe.positions, v);
    return [0.9, 0.5 + 0.12 * (texture(60 * x, 60 * y) + texture(60 * z + 99, 60 * y)), 0.1];
  }),
);

function seen(turn: number, shift = 0, plain = false) {
  const pose = { rotation: rotationAbout([0, turn, 0]), translation: [shift, 0, 0] };
  const surface = { ...globe, colors, positions: transformPoints(pose, globe.positions.slice()) };
  const image = blankImage(camera, [0.1, 0.2, 0.7]);
  drawSurface(image, camera, surface, plain ? { color: [0.9, 0.5, 0.1] } : {});
  const guide = new Guide(camera, surface);
  return { frame: 0, image, guide, mask: guide.mask() };
}

describe('guided tracking', () => {
  const rest = seen(0);
  const palette = new Palette(rest.image, rest.mask);
  const pixelOf = (vertex: number, { guide }: typeof rest) => {
    const [x, y] = project(camera, pointAt(guide.surface.positions, vertex));
    return { x, y, deviation: 1 };
  };
  const near = (x: number) =>
    vertices.find(
      (v) =>
        Math.hypot(globe.positions[3 * v] - x, globe.positions[3 * v + 1]) < 0.04 && globe.positions[3 * v + 2] > 0,
    )!;
  const trackOf = (vertex: number) => ({
    name: 'p',
    origin: 'found',
    sightings: range(7).map((frame) => (frame === 0 ? pixelOf(vertex, rest) : undefined)),
  });

  it('finds a lost point again, although the guide is a little off and its patch has turned', async () => {
    const vertex = near(-0.1);
    const rematcher = new Rematcher(await loadOpenCv(), [trackOf(vertex)], rest, 0);
    const later = seen(0.7);
    rematcher.visit(1, later.image, seen(0.7, 0.02).guide, palette.sidesIn(later.image, later.guide.bounds), true);
    expect(pixelDistance(rematcher.tracks[0].sightings[1]!, pixelOf(vertex, later))).toBeLessThan(0.6);
  });

  it('drops a point that has turned away, and adds points on surface that has turned into view', async () => {
    const track = trackOf(near(0.5));
    track.sightings[6] = { x: 190, y: 120, deviation: 1 };
    const rematcher = new Rematcher(await loadOpenCv(), [track], rest, 5);
    const later = seen(1.3);
    rematcher.visit(6, later.image, later.guide, palette.sidesIn(later.image, later.guide.bounds), true);
    const [first, ...added] = rematcher.tracks;
    expect(first.sightings[6]).toBeUndefined();
    expect(added.length).toBeGreaterThan(2);
    for (const { sightings } of added) expect(sightings[6]!.x).toBeLessThan(125);
  });

  it('drops a point that a finger has carried off, if the outline vouches for the guide', async () => {
    const covered = blankImage(camera, [0.8, 0.6, 0.6]);
    for (const isOutlined of [true, false]) {
      const track = trackOf(near(0));
      track.sightings[1] = track.sightings[0];
      const rematcher = new Rematcher(await loadOpenCv(), [track], rest, 0);
      rematcher.visit(1, covered, rest.guide, palette.sidesIn(covered, rest.guide.bounds), isOutlined);
      expect(rematcher.tracks[0].sightings[1] === undefined).toBe(isOutlined);
    }
  });

  it('takes a point back from a far place that looks the same', async () => {
    const vertex = near(-0.1);
    const track = trackOf(vertex);
    const { x, y } = track.sightings[0]!;
    const image = { ...rest.image, data: rest.image.data.slice() };
    const rowAt = (column, row) => 3 * ((Math.floor(y) + row) * 240 + Math.floor(x) + column);
    for (let row = -12; row <= 12; row++) image.data.copyWithin(rowAt(28, row), rowAt(-12, row), rowAt(13, row));
    track.sightings[1] = { x: x + 40, y, deviation: 1 };
    const rematcher = new Rematcher(await loadOpenCv(), [track], rest, 0);
    rematcher.visit(1, image, rest.guide, palette.sidesIn(image, rest.guide.bounds), true);
    expect(pixelDistance(rematcher.tracks[0].sightings[1]!, { x, y })).toBeLessThan(0.6);
  });

  it('prefers the guide whose silhouette the picture shows', () => {
    const moved = seen(0, 0.3);
    const sides = palette.sidesIn(moved.image, moved.guide.bounds);
    expect(advantageOf(moved.guide, rest.guide, sides)).toBeGreaterThan(0.9);
    expect(advantageOf(rest.guide, seen(0, 0.2).guide, sides)).toBeLessThan(-0.9);
    expect(advantageOf(rest.guide, rest.guide, sides)).toBe(0);
  });

  it('finds the outline through a rim of mixed colour, as video has', () => {
    const disc = (centre) => ({
      at: ({ x, y }) => {
        const beyond = Math.hypot(x - centre, y - 120) - 84.5;
        return { object: Number(beyond < -1), background: Number(beyond > 1) };
      },
      changeAt: () => undefined,
    });
    const edges = new OutlineFinder(vertices, disc(120), rest.guide, 1).find(disc(125), rest.guide);
    const shifts = edges
      .filter(({ normal }) => Math.abs(normal!.x) > 0.9)
      .map(({ point, x }) => x - pixelOf(point, rest).x);
    expect(shifts.length).toBeGreaterThan(50);
    expect(Math.abs(mean(shifts) - 5)).toBeLessThan(0.7);
  });

  it('does not take the edge of a finger for the outline, although its colour is in the background', () => {
    const paint = ({ image, ...rest }, rows) => {
      for (let pixel = 240 * rows[0]; pixel < 240 * rows[1]; pixel++) image.data.set([200, 160, 140], 3 * pixel);
      return { image, ...rest };
    };
    const desk = paint(seen(0, 0, true), [225, 240]);
    const covered = paint(paint(seen(0, 0, true), [225, 240]), [15, 44]);
    const colors = new Palette(desk.image, desk.mask);
    const finder = new OutlineFinder(vertices, colors.sidesIn(desk.image, rest.guide.bounds), desk.guide, 1);
    const edges = finder.find(colors.sidesIn(covered.image, rest.guide.bounds), desk.guide);
    expect(edges.length).toBeGreaterThan(100);
    for (const edge of edges) expect(pixelDistance(edge, pixelOf(edge.point, desk))).toBeLessThan(1);
  });

  it('measures an outline in front of a finger where it passes the guide, but not where it falls short', () => {
    const disc = (centre, background) => ({
      at: ({ x, y }) => {
        const inside = Math.hypot(x - centre, y - 120) < 84.5;
        return { object: Number(inside), background: inside ? 0 : background };
      },
      changeAt: () => undefined,
    });
    const edges = new OutlineFinder(vertices, disc(120, 1), rest.guide, 1).find(disc(125, 0), rest.guide);
    const sideways = edges.filter(({ normal }) => Math.abs(normal!.x) > 0.9);
    expect(sideways.length).toBeGreaterThan(25);
    expect(sideways.every(({ normal }) => normal!.x > 0)).toBe(true);
    expect(Math.abs(mean(sideways.map(({ point, x }) => x - pixelOf(point, rest).x)) - 5)).toBeLessThan(0.7);
  });

  it.each(['colour', "the user's masks"])(
    'measures the outline of a plain object to within a pixel, by %s',
    (means) => {
      const [plain, moved] = [seen(0, 0, true), seen(0, 0.06, true)];
      const camouflage = blankImage(camera, [0.9, 0.5, 0.1]);
      const [atRest, later] = [plain, moved].map(({ image, mask }) =>
        means === 'colour'
          ? new Palette(plain.image, plain.mask).sidesIn(image, rest.guide.bounds)
          : new Palette(camouflage, plain.mask).sidesIn(camouflage, rest.guide.bounds, mask),
      );
      const edges = new OutlineFinder(vertices, atRest, plain.guide, 1).find(later, plain.guide);
      const misses = edges.map(({ point, x, y, normal }) => {
        const truth = pixelOf(point, moved);
        return Math.abs((x - truth.x) * normal!.x + (y - truth.y) * normal!.y);
      });
      expect(edges.length).toBeGreaterThan(100);
      expect(mean(misses)).toBeLessThan(0.7);
    },
  );
});
