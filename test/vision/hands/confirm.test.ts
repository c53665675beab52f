import { describe, expect, it } from 'vitest';
import { confirmedHands } from '../../../src/vision/hands/confirm.js';
import { paint } from '../pictures.js';
import { openHand } from './drawn-hand.js';

describe('confirmedHands', () => {
  const picture = paint(400, 300, (x) => [x < 200 ? 255 : 0, 0, 0]);
  const [left, right] = [openHand(100, 200, 50), openHand(300, 200, 50)];
  const mirrorOf = (hand) => ({ ...hand, landmarks: hand.landmarks.map(({ x, y }) => ({ x: 400 - x, y: y + 5 })) });
  const seeing = (plain, inMirror) => (image) => (image.data[0] === 255 ? plain : inMirror);

  it('keeps a hand that the mirror image shows too, and drops one that it does not', () => {
    expect(confirmedHands(seeing([left, right], [mirrorOf(right)]), picture)).toEqual([right]);
    expect(confirmedHands(seeing([left], []), picture)).toEqual([]);
  });

  it('takes no hand from the mirror image alone', () => {
    expect(confirmedHands(seeing([], [mirrorOf(left)]), picture)).toEqual([]);
  });
});
