import type { Pixel, Size } from '../../../vision/image.js';
import { maskOfRuns, runsOf } from '../../../vision/masks/runs.js';
import { element } from '../dom.js';

/** The mask as the opaque part of a picture that can be painted on. */
export class MaskLayer {
  readonly canvas: HTMLCanvasElement;
  private readonly context: CanvasRenderingContext2D;
  /** Null once it has been painted on. */
  private shown: number[] | undefined | null;

  constructor(private readonly size: Size) {
    this.canvas = element('canvas', { width: size.width, height: size.height });
    this.context = this.canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  }

  show(runs: number[] | undefined): void {
    if (runs === this.shown) return;
    this.shown = runs;
    const image = new ImageData(this.size.width, this.size.height);
    maskOfRuns(runs ?? [], this.size).data.forEach((inside, pixel) => (image.data[4 * pixel + 3] = 255 * inside));
    this.context.putImageData(image, 0, 0);
  }

  stroke(from: Pixel, to: Pixel, radius: number, erase: boolean): void {
    const { context } = this;
    this.shown = null;
    context.globalCompositeOperation = erase ? 'destination-out' : 'source-over';
    Object.assign(context, { lineWidth: 2 * radius, lineCap: 'round' });
    context.beginPath();
    context.moveTo(from.x, from.y);
    // Some browsers draw no cap on a line without length.
    context.lineTo(to.x + 0.01, to.y);
    context.stroke();
  }

  /** What is painted, as run lengths; undefined if nothing is. */
  read(): number[] | undefined {
    const { width, height } = this.size;
    const { data: rgba } = this.context.getImageData(0, 0, width, height);
    const runs = runsOf({
      width,
      height,
      data: new Uint8Array(width * height).map((_, pixel) => rgba[4 * pixel + 3] >> 7),
    });
    return runs.length > 1 ? runs : undefined;
  }
}
