import type { Mask } from '../../vision/masks/mask.js';
import { despeckle } from '../../vision/masks/outline.js';
import { connectedRegions, maskArea } from '../../vision/masks/regions.js';

/** Pixels: how far scaling and compression smear an edge. */
const BLUR = 2;
/** A hole under this share of the object is taken for a part that has the background's colour, such as an eye. */
const LARGEST_FILLED = 0.05;

/**
 * The object in a cut-out, whose dark parts count as much as its bright ones.
 * @param rough the pixels whose `contrast` to the background is more than noise
 */
export function cutOutIn(rough: Mask, contrast: Uint16Array): Mask {
  return withoutSmallHoles(despeckle(withoutFringe(rough, contrast)));
}

/** Near the edge, a pixel stays if it has half the contrast of the strongest around it. */
function withoutFringe({ width, height, data }: Mask, contrast: Uint16Array): Mask {
  const kept = data.slice();
  for (let y = BLUR; y < height - BLUR; y++) {
    for (let pixel = y * width + BLUR; pixel < (y + 1) * width - BLUR; pixel++) {
      if (!data[pixel]) continue;
      if (data[pixel - BLUR] && data[pixel + BLUR] && data[pixel - BLUR * width] && data[pixel + BLUR * width])
        continue;
      for (let row = pixel - BLUR * width; row <= pixel + BLUR * width; row += width)
        for (let near = row - BLUR; near <= row + BLUR; near++)
          if (contrast[near] > 2 * contrast[pixel]) kept[pixel] = 0;
    }
  }
  return { width, height, data: kept };
}

function withoutSmallHoles(mask: Mask): Mask {
  const { labels, areas } = connectedRegions({ ...mask, data: mask.data.map((inside) => 1 - inside) });
  const largest = LARGEST_FILLED * maskArea(mask);
  return { ...mask, data: mask.data.map((inside, pixel) => inside || Number(areas[labels[pixel]] < largest)) };
}
