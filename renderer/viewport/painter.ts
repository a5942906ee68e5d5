// Paints a figure on a canvas, with WebGL or in software.
import { type Figure, layOut } from '../../core/view/figure/figure.js';
import { rasterise } from '../../core/view/image/raster.js';
import type { Camera } from '../../core/view/options.js';
import type { Scene } from '../../core/view/scene/scene.js';
import { EYE_ANGLE, hex, mergeEyes, THEMES } from '../../core/view/scene/theme.js';
import { drawMarks } from './marks.js';

/** Draws a Scene, and the marks behind it, on a canvas that is filled with the paper's colour. */
export interface Painter {
  readonly backend: 'webgl' | 'software';
  /** `fineness` is the number of samples along one side of a pixel. */
  paint(context: CanvasRenderingContext2D, scene: Scene, figure: Figure, fineness: number): void;
  /** Lets go of the last Scene. */
  clear(): void;
  dispose(): void;
}

/** The rasteriser of image files, for machines without WebGL 2. */
export const SOFTWARE_PAINTER: Painter = {
  backend: 'software',
  paint(context, scene, figure, fineness) {
    const { width, height } = figure.size;
    const pixels = rasterise(
      { ...scene, stereo: false },
      () => ({ ...figure, front: [] }),
      () => [],
      fineness,
    );
    context.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer as ArrayBuffer), width, height), 0, 0);
    drawMarks(
      context,
      figure.behind.filter(({ kind }) => kind === 'text'),
    );
  },
  clear() {},
  dispose() {},
};

/** The whole figure on a canvas, with lettering `em` pixels high. */
export function paintFigure(
  canvas: HTMLCanvasElement,
  painter: Painter,
  scene: Scene,
  camera: Camera,
  em: number,
  fineness: number,
): void {
  const { width, height } = canvas;
  const context = canvas.getContext('2d');
  if (context === null) return;
  const paintEye = (eye: number): void => {
    const figure = layOut(scene, camera, { width, height }, em, eye);
    context.fillStyle = hex(THEMES[scene.theme].paper);
    context.fillRect(0, 0, width, height);
    painter.paint(context, scene, figure, fineness);
    drawMarks(context, figure.front);
  };
  paintEye(scene.stereo ? -EYE_ANGLE : 0);
  if (!scene.stereo) return;
  const left = context.getImageData(0, 0, width, height);
  paintEye(EYE_ANGLE);
  mergeEyes(left.data, context.getImageData(0, 0, width, height).data);
  context.putImageData(left, 0, 0);
}
