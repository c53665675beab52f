import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { readKeypoints } from '../../src/formats/annotations/index.js';
import { readMask } from '../../src/formats/images.js';
import { readLandmarks } from '../../src/formats/landmarks.js';
import { readSurface } from '../../src/formats/meshes/index.js';
import { TriangleTree } from '../../src/geometry/queries/triangle-tree.js';
import { pixelDistance, type Pixel } from '../../src/vision/image.js';
import { noWarning } from '../formats/scratch.js';
import { EXAMPLE_SIZE, exampleFolder, packaged } from '../studio/example.js';
import { serveStudio } from '../studio/serve.js';
import { drag, launchChromium, watchedPage } from './chromium.js';

const ODD_NAME = '=<img src=x onerror=alert(1)>, "é"';
let folder: string;
let browser: Browser;
let studio: Awaited<ReturnType<typeof serveStudio>>;
let page: Page;
let errors: string[];

const marks = (name: string) => join(folder, 'runs/duck/marks', name);
const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
const showing = (frame: number) => page.locator(`canvas[data-frame="${frame}"]`).waitFor();
const saved = () => page.getByText('Saved', { exact: true }).waitFor();
const savedChoices = () => saved().then(async () => JSON.parse(await readFile(marks('marks.json'), 'utf8')));
const savedKeypoints = () => saved().then(() => readKeypoints(marks('keypoints.csv'), noWarning));
const truth = await readKeypoints(packaged('annotations/toy.csv'), noWarning);
const trueAt = (name: string, at: number) => truth.find(({ point, frame }) => point === name && frame === at)!;

/** Where a pixel of the video is in the window, while the whole picture is shown. */
async function onScreen({ x, y }: Pixel, zoom = 1) {
  const box = (await page.getByRole('img', { name: 'The frame to mark' }).boundingBox())!;
  const scale = zoom * Math.min(box.width / EXAMPLE_SIZE.width, box.height / EXAMPLE_SIZE.height);
  return {
    x: box.x + box.width / 2 + scale * (x - EXAMPLE_SIZE.width / 2),
    y: box.y + box.height / 2 + scale * (y - EXAMPLE_SIZE.height / 2),
  };
}

async function click(pixel: Pixel, zoom = 1) {
  const { x, y } = await onScreen(pixel, zoom);
  await page.mouse.click(x, y);
}

beforeAll(async () => {
  folder = await exampleFolder();
  browser = await launchChromium();
  studio = await serveStudio(folder);
  ({ page, errors } = await watchedPage(browser));
  await page.goto(studio.url);
});
afterEach(() => expect(errors.splice(0)).toEqual([]));
afterAll(async () => {
  await browser?.close();
  await studio?.stop();
  await rm(folder, { recursive: true });
});

// Each test goes on from the one before, as a user would.
describe('marking a video', () => {
  it('refuses a file that is no video, then opens one that is', async () => {
    const input = page.locator('input[type=file]');
    await input.setInputFiles(join(folder, 'tiny.json'));
    expect(await page.getByRole('alert').textContent()).toMatch(/tiny\.json/);
    expect(errors.splice(0)).toEqual([expect.stringContaining('422')]);
    expect(existsSync(join(folder, 'runs/tiny'))).toBe(false);
    await input.setInputFiles(join(folder, 'duck.mp4'));
    await showing(0);
    expect(await page.title()).toContain('duck.mp4');
  });

  it('puts clicks in the CSV, also when zoomed in, and keeps a name as text', async () => {
    await click(trueAt('eye', 0));
    await press('Zoom in (+)');
    await click({ x: 384, y: 370 }, 1.5);
    await press('Show the whole picture (0)');
    await page.getByLabel('Name of point 1').fill(ODD_NAME);
    await page.keyboard.press('Enter');
    const [first, second] = await savedKeypoints();
    expect([first.point, first.frame, second.point]).toEqual([ODD_NAME, 0, 'point 2']);
    expect(pixelDistance(first, trueAt('eye', 0))).toBeLessThan(2);
    expect(pixelDistance(second, { x: 384, y: 370 })).toBeLessThan(2);
    expect(await page.locator('img').count()).toBe(0);
  });

  it('moves and deletes points, undoes both, and finds its work again after a reload', async () => {
    const before = await savedKeypoints();
    await drag(page, await onScreen(before[1]), await onScreen({ x: 420, y: 350 }));
    expect(pixelDistance((await savedKeypoints())[1], { x: 420, y: 350 })).toBeLessThan(3);
    await press('Delete point 2 from all frames');
    expect((await savedKeypoints()).length).toBe(1);
    await page.keyboard.press('Control+z');
    await page.keyboard.press('Control+z');
    expect(await savedKeypoints()).toEqual(before);
    await page.reload();
    expect(await page.getByLabel(`Name of ${ODD_NAME}`).inputValue()).toBe(ODD_NAME);
  });

  it('steps through frames by keyboard, and tracks points into all but those where they are hidden', async () => {
    await showing(0);
    await page.keyboard.press('Shift+ArrowRight');
    await page.keyboard.press('ArrowLeft');
    await showing(9);
    await press('Hide point 2 in this frame');
    await press('Track');
    await page.getByText('tracked', { exact: true }).waitFor();
    const keypoints = await savedKeypoints();
    const misses = keypoints.flatMap((keypoint) =>
      keypoint.point === ODD_NAME && keypoint.frame % 5 === 0
        ? pixelDistance(keypoint, trueAt('eye', keypoint.frame))
        : [],
    );
    expect(misses.length).toBeGreaterThan(20);
    expect(Math.max(...misses)).toBeLessThan(8);
    const frames = keypoints.filter(({ point }) => point === 'point 2').map(({ frame }) => frame);
    expect([8, 9, 10].map((frame) => frames.includes(frame))).toEqual([true, false, true]);
  });

  it('cuts the mask out of a box on the rest frame, and mends it by brush', async () => {
    await press('Box');
    await showing(0);
    await drag(page, await onScreen({ x: 260, y: 50 }), await onScreen({ x: 745, y: 500 }));
    const { box } = await savedChoices();
    expect(pixelDistance(box, { x: 260, y: 50 }) + Math.abs(box.width - 485)).toBeLessThan(5);
    await press('Find the mask');
    await page.getByRole('button', { name: 'Clear mask' }).waitFor();
    const [body, backdrop] = [
      { x: 480, y: 380 },
      { x: 120, y: 120 },
    ];
    const covered = async () => {
      const { data, width } = await saved().then(() => readMask(marks('mask.png'), EXAMPLE_SIZE));
      return [body, backdrop].map(({ x, y }) => data[y * width + x]);
    };
    expect(await covered()).toEqual([1, 0]);
    await press('Brush');
    await click(backdrop);
    await press('Eraser');
    await click(body);
    expect(await covered()).toEqual([0, 1]);
  });

  it('puts a landmark and the support on a mesh', async () => {
    await page.locator('input[type=file]').setInputFiles(packaged('examples/toy.obj'));
    const view = page.getByRole('img', { name: 'Your mesh' });
    await view.waitFor();
    await page.getByLabel('Name of point 2').focus();
    await view.click();
    const [landmark] = await saved().then(() => readLandmarks(marks('landmarks.csv'), noWarning));
    expect(landmark.point).toBe('point 2');
    expect(
      new TriangleTree(await readSurface(marks('mesh.obj'))).closestPoint(landmark.position).distance,
    ).toBeLessThan(1e-6);

    await press('Support');
    const { x, y, width, height } = (await view.boundingBox())!;
    await drag(page, { x: x + 2, y: y + height / 2 + width / 5 }, { x: x + width - 2, y: y + height - 2 });
    const { hold } = await savedChoices();
    expect(hold.min[1]).toBeLessThan(0.002);
    expect(hold.max[1]).toBeLessThan(landmark.position[1]);
  });

  it('does not let a stale tab undo the work of another', async () => {
    const other = await page.context().newPage();
    await other.goto(studio.url);
    await other.getByRole('button', { name: 'Add point' }).click();
    await other.getByText('Saved', { exact: true }).waitFor();
    await press('Clear box');
    expect(await page.getByRole('alert').textContent()).toMatch(/changed in another tab/);
    expect(errors.splice(0)).toEqual([expect.stringContaining('409')]);
    expect(JSON.parse(await readFile(marks('marks.json'), 'utf8'))).toMatchObject({ box: {}, points: { length: 3 } });
  });
});
