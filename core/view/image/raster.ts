// Draws a figure into pixels, one strip of rows at a time.
import type { Figure } from '../figure/figure.js';
import type { Scene } from '../scene/scene.js';
import { EYE_ANGLE, mergeEyes, THEMES } from '../scene/theme.js';
import { type Letterer, Strip } from './strip.js';

/** Samples held at once. Larger pictures are drawn strip by strip. */
const STRIP_SAMPLES = 13_000_000;

function rasteriseEye(scene: Scene, figure: Figure, letterer: Letterer, fineness: number): Uint8Array {
  const { width, height } = figure.size;
  const rows = Math.min(height, Math.floor(STRIP_SAMPLES / (width * fineness * fineness)));
  const strip = new Strip(scene, figure, fineness, rows);
  const pixels = new Uint8Array(4 * width * height);
  const [surfaces, lines] = [scene.surfaces, scene.lines].map((layers) =>
    layers.map(({ positions }) => figure.projection.layerToScreen(scene, positions)),
  );
  for (let top = 0; top < height; top += rows) {
    strip.clear(top, Math.min(height, top + rows), THEMES[scene.theme].paper);
    strip.marks(figure.behind, letterer);
    for (const [i, surface] of scene.surfaces.entries()) strip.surface(surface, surfaces[i]);
    for (const [i, layer] of scene.lines.entries()) strip.lines(layer, lines[i]);
    strip.volume();
    strip.marks(figure.front, letterer);
    strip.resolve(pixels);
  }
  return pixels;
}

/** RGBA pixels, drawn in software. `figureFor` lays the Scene out for an eye; `fineness` is samples per pixel side. */
export function rasterise(
  scene: Scene,
  figureFor: (eye: number) => Figure,
  letterer: Letterer,
  fineness?: number,
): Uint8Array {
  const [left, right] = (scene.stereo ? [-EYE_ANGLE, EYE_ANGLE] : [0]).map((eye) => {
    const figure = figureFor(eye);
    const pixels = figure.size.width * figure.size.height;
    return rasteriseEye(scene, figure, letterer, fineness ?? (pixels < 1.3e6 ? 4 : pixels < 6e6 ? 3 : 2));
  });
  if (right !== undefined) mergeEyes(left, right);
  return left;
}
