import { existsSync } from 'node:fs';
import { copyFile, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { WebIO } from '@gltf-transform/core';
import { validateBytes } from 'gltf-validator';
import type { Browser, Locator, Page } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { summarizeFit } from '../../src/pipeline/assess/headline.js';
import { exampleFolder, packaged } from '../studio/example.js';
import { serveStudio } from '../studio/serve.js';
import { drag, launchChromium, swipe, watchedPage } from './chromium.js';

/** Markup, and a leading dash that must not become a flag. */
const VIDEO = '-duck &amp; co.mp4';
let folder: string;
let browser: Browser;
let studio: Awaited<ReturnType<typeof serveStudio>>;
let page: Page;
let errors: string[];
let requests: string[];

const inRun = (name: string) => join(folder, 'run', name);
const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
const open = (name: string) => page.getByRole('link', { name, exact: true }).click();

/** Which pixels of an element's screenshot have a colour. */
async function pixelsOf(view: Locator, isWanted: (red: number, green: number, blue: number) => boolean) {
  const { data, info } = await sharp(await view.screenshot())
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const inside = Array.from({ length: data.length / 3 }, (_, i) =>
    isWanted(data[3 * i], data[3 * i + 1], data[3 * i + 2]),
  );
  return { inside, width: info.width };
}
const duckIn = (view: Locator) => pixelsOf(view, (red, _, blue) => red > blue + 60);
/** The middle of the stiffness scale, which neither the duck nor the page has. */
const greenIn = (view: Locator) => pixelsOf(view, (red, green, blue) => green > red + 40 && green > blue - 30);
const areaOf = ({ inside }: Region) => inside.filter(Boolean).length;
type Region = Awaited<ReturnType<typeof pixelsOf>>;

/** The pixels in only one of two regions, as a share of the first. */
function mismatch(a: Region, b: Region) {
  return a.inside.filter((inside, i) => inside !== b.inside[i]).length / a.inside.filter(Boolean).length;
}

/** Pulls the duck's head aside, sees it follow, lets go and sees it return. */
async function expectPokeable(on: Page, gesture: typeof drag) {
  const view = on.getByRole('img', { name: 'The toy' });
  const atRest = on.getByText('At rest', { exact: true });
  await atRest.waitFor();
  await on.getByText(/\d vertices$/).waitFor();
  const rest = await duckIn(view);
  const top = rest.inside.indexOf(true);
  const { x, y } = (await view.boundingBox())!;
  const head = { x: x + (top % rest.width) + 5, y: y + Math.floor(top / rest.width) + 25 };
  await gesture(on, head, { x: head.x - 80, y: head.y }, async () => {
    await on.getByText('In your hand').waitFor();
    await expect.poll(async () => mismatch(rest, await duckIn(view))).toBeGreaterThan(0.15);
  });
  await atRest.waitFor();
  await expect.poll(async () => mismatch(rest, await duckIn(view))).toBeLessThan(0.02);
}

beforeAll(async () => {
  folder = await exampleFolder();
  await rename(join(folder, 'duck.mp4'), join(folder, VIDEO));
  browser = await launchChromium();
  const shape = ['--mesh', packaged('examples/toy.obj'), '--camera', packaged('examples/toy.camera.json')];
  const flags = ['--out', 'run', '--config', 'tiny.json', '--annotations', packaged('annotations/toy.csv'), ...shape];
  studio = await serveStudio(folder, ...flags, '--', VIDEO);
  ({ page, errors, requests } = await watchedPage(browser));
  await page.goto(`${studio.url}#poke`);
});
afterEach(() => expect(errors).toEqual([]));
afterAll(async () => {
  await browser?.close();
  await studio?.stop();
  await rm(folder, { recursive: true });
});

// Each test goes on from the one before, as a user would.
describe('a run from the page', () => {
  it('says that there is no model yet, and tells a failure in plain words', async () => {
    await open('Go to Run');
    await page.getByLabel('Last frame').fill('0');
    await press('Start the run');
    expect(await page.getByRole('alert').textContent()).toMatch(
      /leaves only one frame .* in which the object moves\.$/,
    );
  });

  it('can be cancelled, also after a reload', async () => {
    await page.getByLabel('Last frame').fill('59');
    await press('Start the run');
    await page.getByRole('progressbar').waitFor();
    await page.reload();
    await press('Cancel');
    await page.getByText('The run was cancelled').waitFor();
    expect(existsSync(inRun('model.safetensors'))).toBe(false);
  });

  it('trains on the marks, and leaves them as they were', async () => {
    const keypoints = await readFile(inRun('marks/keypoints.csv'), 'utf8');
    await press('Start the run');
    await page.getByRole('heading', { name: /^(Finished|The run failed)$/ }).waitFor({ timeout: 280_000 });
    expect(await page.getByText('The run failed').count(), await page.locator('main').innerText()).toBe(0);
    expect(JSON.parse(await readFile(inRun('report.json'), 'utf8'))).toMatchObject({
      video: { frameCount: 60 },
      tracks: { marked: 10 },
      shape: { source: 'mesh', held: true },
    });
    expect(await readFile(inRun('marks/keypoints.csv'), 'utf8')).toBe(keypoints);
    await page.getByRole('link', { name: 'filmed.json' }).waitFor();
    expect(await page.locator('.score h3').allTextContents()).toEqual(['Prediction', 'Replay', 'Reduction']);
  });

  it('draws the model where the object is in the video, and moves it by its latent sliders', async () => {
    await open('Inspect it');
    await page.getByText('3,999 vertices').waitFor();
    await page.getByRole('slider', { name: 'Frame' }).fill('50');
    await page.getByAltText('Frame 50 of').waitFor();
    expect(await page.getByText(/^Kept out/).textContent()).toMatch(/\d\.\d\d px/);
    const view = page.getByRole('img', { name: 'The model over the video' });
    const opacity = page.getByRole('slider', { name: 'Model over the video' });
    await opacity.fill('0');
    // The desk and the finger are warm too, but paler.
    const filmed = await pixelsOf(view, (red, _, blue) => red > 150 && blue < 0.42 * red);
    await opacity.fill('100');
    // The notebook is blue too, but paler.
    const model = () => pixelsOf(view, (red, _, blue) => blue > 80 && red < 0.42 * blue);
    await expect.poll(async () => mismatch(await model(), filmed)).toBeLessThan(0.2);
    const fitted = await model();
    await page.getByRole('slider', { name: 'q1', exact: true }).fill('-4');
    await expect.poll(async () => mismatch(fitted, await model())).toBeGreaterThan(0.15);
    await press('Revert');
    await expect.poll(async () => mismatch(fitted, await model())).toBe(0);
  });

  it('plays the simulation in place of the replay, and shows the physics with the contacts that act', async () => {
    const view = page.getByRole('img', { name: 'The model, from any side' });
    const code = () => page.locator('.latents .readout').allTextContents();
    const replayed = await code();
    await press('Simulation');
    expect(await code()).not.toEqual(replayed);
    await press('Replay');
    expect(await code()).toEqual(replayed);

    const duck = await duckIn(view);
    await press('Physics');
    await page.getByRole('group', { name: 'Legend' }).getByText(/kPa/).waitFor();
    await expect.poll(async () => areaOf(await greenIn(view))).toBeGreaterThan(0.3 * areaOf(duck));
    const [{ from, until }] = JSON.parse(await readFile(inRun('report.json'), 'utf8')).physics.contacts;
    const label = page.getByText(/^1: [\d.]+ N$/);
    await page.getByRole('slider', { name: 'Frame' }).fill(`${Math.round((30 * (from + until)) / 2)}`);
    await label.waitFor();
    await page.getByRole('slider', { name: 'Frame' }).fill('0');
    await label.waitFor({ state: 'hidden' });
    await page.getByRole('slider', { name: 'Frame' }).fill('50');
    await press('Colours');
    await expect.poll(async () => mismatch(duck, await duckIn(view))).toBe(0);
  });

  it('has a toy that follows the mouse and swings back, and exports that', async () => {
    await open('Poke');
    await page.getByLabel('Resolution').selectOption('Training mesh');
    await expectPokeable(page, drag);
    const [download] = await Promise.all([page.waitForEvent('download'), press('Export GLB')]);
    const bytes = new Uint8Array(await readFile(await download.path()));
    expect((await validateBytes(bytes)).issues.numErrors).toBe(0);
    const [animation] = (await new WebIO().readBinary(bytes)).getRoot().listAnimations();
    const weights = animation.listChannels().find((channel) => channel.getTargetPath() === 'weights')!;
    expect(weights.getSampler()!.getOutput()!.getMax([])[0]).toBeGreaterThan(0.2);
    expect(requests.filter((url) => !url.startsWith(studio.url))).toEqual([]);
  });

  it('opens the report from the studio, kept apart from it', async () => {
    await open('Run');
    const [report] = await Promise.all([page.context().waitForEvent('page'), open('Open the report')]);
    await report.getByText('At rest', { exact: true }).waitFor();
    await expect.poll(() => report.locator('video').evaluate((video: HTMLVideoElement) => video.duration)).toBe(2);
    expect(await report.evaluate(() => window.origin)).toBe('null');
    await report.close();
  });

  it('writes a report that opens alone and offline on a phone, with the same toy', async () => {
    const sent = join(folder, 'sent.html');
    await copyFile(inRun('report.html'), sent);
    const phone = await watchedPage(browser, { viewport: { width: 390, height: 800 }, hasTouch: true, offline: true });
    await phone.page.goto(pathToFileURL(sent).href);
    expect(await phone.page.locator('h1').textContent()).toBe(VIDEO);
    const { headline, detail } = summarizeFit(JSON.parse(await readFile(inRun('report.json'), 'utf8')));
    expect(await phone.page.locator('.notice').first().textContent()).toBe(headline + detail);
    expect(await phone.page.locator('.score h3').allTextContents()).toEqual(['Prediction', 'Replay', 'Reduction']);
    const film = phone.page.locator('video');
    await film.scrollIntoViewIfNeeded();
    await expect.poll(() => film.evaluate((video: HTMLVideoElement) => video.currentTime)).toBeGreaterThan(0);
    const widths = await phone.page
      .locator('img')
      .evaluateAll((all: HTMLImageElement[]) => all.map((each) => each.naturalWidth));
    expect(widths.length).toBeGreaterThan(1);
    expect(Math.min(...widths)).toBeGreaterThan(0);
    expect(await phone.page.locator('figure svg').count()).toBe(5);
    expect(await phone.page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    await expectPokeable(phone.page, swipe);
    await phone.page.getByRole('button', { name: 'Physics' }).click();
    await phone.page.getByText(/^1: [\d.]+ N$/).waitFor();
    expect([phone.errors, phone.requests]).toEqual([[], [pathToFileURL(sent).href]]);
    await phone.page.close();
  });

  it('shows a run whose video is gone', async () => {
    await studio.stop();
    await rm(join(folder, VIDEO));
    studio = await serveStudio(folder, 'run');
    await page.goto(studio.url);
    await page.getByText(/The video .* was not found/).waitFor();
    await page.getByText('3,999 vertices').waitFor();
    const view = page.getByRole('img', { name: 'The model, from any side' });
    const first = await duckIn(view);
    await page.getByRole('slider', { name: 'Frame' }).fill('50');
    await expect.poll(async () => mismatch(first, await duckIn(view))).toBeGreaterThan(0.03);
  });
});
