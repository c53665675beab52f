import { expect, test } from 'vitest';
import { handMask } from '../../../src/vision/hands/index.js';
import type { Mask } from '../../../src/vision/masks/mask.js';
import { maskArea } from '../../../src/vision/masks/regions.js';
import { paint, texture } from '../pictures.js';
import { depthIn, openHand, shaded } from './drawn-hand.js';

const hand = openHand(100, 130, 50);
const depthAt = depthIn(hand, { x: 170, y: 230 });
const fromBall = (x: number, y: number) => Math.hypot(x - 100, y - 65) - 18;

function handBehindBall(skin: number[], wall: number[] = [150, 155, 150]) {
  return paint(220, 220, (x, y) => {
    const depth = depthAt(x, y);
    const color = fromBall(x, y) < 0 ? [190, 190, 60] : depth > 0 ? shaded(skin, depth) : wall;
    return color.map((channel) => channel + 3 * texture(x, y));
  });
}

function shareCovered({ width, data }: Mask, region: (x: number, y: number) => boolean) {
  const inside = data.filter((_, pixel) => region((pixel % width) + 0.5, Math.floor(pixel / width) + 0.5));
  return inside.reduce((sum, value) => sum + value, 0) / inside.length;
}

test.each([
  ['light skin', [225, 170, 140]],
  ['dark skin', [95, 60, 45]],
  ['a blue glove', [60, 110, 220]],
])('covers a hand and bent forearm in %s, but not the ball in front or the gaps between fingers', (_, skin) => {
  const mask = handMask(handBehindBall(skin), [hand], { margin: 0 });
  expect(shareCovered(mask, (x, y) => depthAt(x, y) > 0 && fromBall(x, y) > 0)).toBeGreaterThan(0.97);
  expect(shareCovered(mask, (x, y) => fromBall(x, y) < 0)).toBe(0);
  expect(shareCovered(mask, (x, y) => depthAt(x, y) < 0 && depthAt(x, y) > -2)).toBeLessThan(0.03);
});

test('keeps to the skeleton before a wall of the same colour', () => {
  const mask = handMask(handBehindBall([225, 170, 140], [225, 170, 140]), [hand]);
  expect(shareCovered(mask, (x, y) => y < 130 && depthAt(x, y) > 0 && fromBall(x, y) > 0)).toBeGreaterThan(0.9);
  expect(shareCovered(mask, (x, y) => depthAt(x, y) < -1)).toBeLessThan(0.01);
});

test('can leave out the forearm', () => {
  const mask = handMask(handBehindBall([225, 170, 140]), [hand], { forearms: false });
  expect(shareCovered(mask, (_, y) => y > 160)).toBe(0);
  expect(maskArea(mask)).toBeGreaterThan(2000);
});

test('is empty without a hand in the picture', () => {
  const image = handBehindBall([225, 170, 140]);
  expect(maskArea(handMask(image, []))).toBe(0);
  expect(maskArea(handMask(image, [openHand(-500, 0, 50)]))).toBe(0);
});
