import { Scene, WebGLRenderer, type Camera } from 'three';
import { oncePerFrame } from '../dom.js';

/** Beyond this, more pixels cost frames and are hardly seen. */
const MOST_PIXEL_RATIO = 2;

/** A canvas that draws a scene only when asked to, at whatever size the layout gives it. */
export class Screen {
  readonly scene: Scene = new Scene();
  readonly canvas: HTMLCanvasElement;
  readonly redraw: () => void = oncePerFrame(() => this.draw());
  /** For whatever must follow the picture, such as labels over it. */
  onDrawn?: () => void;
  private readonly renderer: WebGLRenderer;
  private readonly observer: ResizeObserver;

  /** @throws if the browser has no WebGL 2 */
  constructor(
    private readonly camera: Camera,
    label: string,
    onResize?: (aspect: number) => void,
  ) {
    try {
      this.renderer = new WebGLRenderer({ antialias: true, alpha: true });
    } catch (cause) {
      throw new Error('This browser has no WebGL 2. Turn on its hardware acceleration, or use another one.', { cause });
    }
    this.renderer.shadowMap.enabled = true;
    this.canvas = Object.assign(this.renderer.domElement, { role: 'img', ariaLabel: label });
    this.canvas.addEventListener('webglcontextrestored', this.redraw);
    this.observer = new ResizeObserver(([{ contentRect: size }]) => {
      if (size.width === 0 || size.height === 0) return;
      this.renderer.setDrawingBufferSize(size.width, size.height, Math.min(devicePixelRatio, MOST_PIXEL_RATIO));
      onResize?.(size.width / size.height);
      this.draw();
    });
    this.observer.observe(this.canvas);
  }

  dispose(): void {
    this.observer.disconnect();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private draw(): void {
    if (this.canvas.clientWidth === 0) return;
    this.renderer.render(this.scene, this.camera);
    this.onDrawn?.();
  }
}
