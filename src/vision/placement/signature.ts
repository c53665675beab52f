import { brightnessAt, isInside, type Pixel } from '../image.js';
import type { Mask } from '../masks/mask.js';

/** A silhouette apart from its place and size. Turning the silhouette only shifts the samples round. */
export interface Signature {
  centroid: Pixel;
  /** Pixels: the root mean square distance from the centroid. */
  radius: number;
  /** The coverage at each ring of each spoke about the centroid. */
  samples: Float32Array;
}

const SPOKES = 48;
const RINGS = 14;
/** In radii. A rod, the longest of shapes, reaches to the root of 3. */
const OUTERMOST_RING = 2.2;

export function signatureOf(mask: Mask): Signature {
  const { width, height, data } = mask;
  let [area, sumX, sumY, sumSquares] = [0, 0, 0, 0];
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      if (!data[row * width + column]) continue;
      area++;
      sumX += column;
      sumY += row;
      sumSquares += column ** 2 + row ** 2;
    }
  }
  const centroid = { x: sumX / area + 1 / 2, y: sumY / area + 1 / 2 };
  const radius = Math.sqrt(sumSquares / area - (sumX / area) ** 2 - (sumY / area) ** 2);
  const samples = new Float32Array(SPOKES * RINGS).map((_, i) => {
    const angle = (2 * Math.PI * Math.floor(i / RINGS)) / SPOKES;
    // By the root, so that each sample stands for the same area.
    const distance = OUTERMOST_RING * radius * Math.sqrt(((i % RINGS) + 1 / 2) / RINGS);
    const pixel = { x: centroid.x + distance * Math.cos(angle), y: centroid.y + distance * Math.sin(angle) };
    return isInside(pixel, mask) ? brightnessAt(mask, pixel.x, pixel.y) : 0;
  });
  return { centroid, radius, samples };
}

/** The turns, in radians from x towards y, at which `from` overlaps `to` more than at the turns on either side. */
export function matchingTurns(from: Signature, to: Signature): { angle: number; overlap: number }[] {
  const count = SPOKES * RINGS;
  const turns = Array.from({ length: SPOKES }, (_, shift) => {
    let [both, either] = [0, 0];
    for (let i = 0; i < count; i++) {
      const other = to.samples[(i + shift * RINGS) % count];
      both += Math.min(from.samples[i], other);
      either += Math.max(from.samples[i], other);
    }
    return { angle: (2 * Math.PI * shift) / SPOKES, overlap: both / either };
  });
  return turns.filter(
    ({ overlap }, i) =>
      overlap >= turns[(i + 1) % SPOKES].overlap && overlap >= turns[(i + SPOKES - 1) % SPOKES].overlap,
  );
}
