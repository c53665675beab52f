import { mean } from '../../numerics/statistics.js';
import { pixelDistance, type RgbImage } from '../image.js';
import { palmLength, type Hand } from './landmarks.js';

/** In palm lengths: how far the landmarks of one hand may lie apart in the two pictures, on average. */
const SAME_HAND = 0.75;

/** The hands that are also found in the picture's mirror image. A toy of a skin's colour seldom passes for one twice. */
export function confirmedHands(detect: (image: RgbImage) => Hand[], image: RgbImage): Hand[] {
  const hands = detect(image);
  const inMirror = hands.length > 0 ? detect(mirrored(image)) : [];
  return hands.filter((hand) =>
    inMirror.some(({ landmarks }) => {
      const misses = landmarks.map(({ x, y }, i) => pixelDistance({ x: image.width - x, y }, hand.landmarks[i]));
      return mean(misses) < SAME_HAND * palmLength(hand);
    }),
  );
}

function mirrored({ width, height, data }: RgbImage): RgbImage {
  const turned = new Uint8Array(data.length);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const opposite = pixel + width - 1 - 2 * (pixel % width);
    for (let channel = 0; channel < 3; channel++) turned[3 * pixel + channel] = data[3 * opposite + channel];
  }
  return { width, height, data: turned };
}
