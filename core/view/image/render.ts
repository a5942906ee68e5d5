// Turns a Scene into the bytes of an image file.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { layOut, printedEm } from '../figure/figure.js';
import { IMAGE_FORMATS, type ImageFormat, type Size } from '../options.js';
import type { Scene } from '../scene/scene.js';
import { THEMES } from '../scene/theme.js';
import { BITMAP_ENCODERS, encodeGif } from './bitmaps.js';
import { Typeface } from './font.js';
import { itemsOf, type Page, vectorPage } from './page.js';
import { writePdf } from './pdf.js';
import { writePostScript } from './postscript.js';
import { rasterise } from './raster.js';
import { writeSvg } from './svg.js';

function checkSize({ width, height }: Size): void {
  if ([width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= LIMITS.imageSide)) return;
  throw new InputError(
    `found an image size of ${width} by ${height}; expected whole numbers up to ${LIMITS.imageSide}`,
  );
}

/** RGBA pixels, row by row from the top. */
export async function renderPixels(scene: Scene, size: Size): Promise<Uint8Array> {
  checkSize(size);
  const { outlines } = await Typeface.load();
  return rasterise(scene, (eye) => layOut(scene, scene.camera, size, printedEm(size), eye), outlines);
}

/** Translucent volumes and anaglyphs have no outlines: they go in as a fine bitmap, under a vector legend. */
async function pageOf(scene: Scene, size: Size): Promise<Page> {
  const figure = layOut(scene, scene.camera, size);
  const pieces = [
    ...scene.surfaces.map(({ triangles }) => triangles.length / 3),
    ...scene.lines.map(({ segments }) => segments.length / 2),
  ];
  const count = pieces.reduce((sum, each) => sum + each, 0);
  if (count > LIMITS.outlinedPieces) {
    throw new InputError(
      `the picture has ${count} triangles and lines, and a vector figure at most ${LIMITS.outlinedPieces}; write a png instead`,
    );
  }
  if (scene.volume === undefined && !scene.stereo) return vectorPage(scene, figure);
  const factor = Math.max(1, Math.floor(2100 / Math.max(size.width, size.height)));
  const fine = { width: factor * size.width, height: factor * size.height };
  const figureFor = (eye: number) => ({
    ...layOut(scene, scene.camera, fine, factor * printedEm(size), eye),
    front: [],
  });
  const jpeg = await BITMAP_ENCODERS.jpg(rasterise(scene, figureFor, (await Typeface.load()).outlines, 2), fine);
  return { size, background: THEMES[scene.theme].paper, backdrop: { jpeg, size: fine }, items: itemsOf(figure.front) };
}

/** The file of a picture, seen through the camera that the Scene was built for. It needs no display. */
export async function renderImage(scene: Scene, format: ImageFormat, size: Size): Promise<Uint8Array> {
  checkSize(size);
  if (!IMAGE_FORMATS.includes(format)) {
    throw new InputError(`found the image format "${format}"; expected one of ${IMAGE_FORMATS.join(', ')}`);
  }
  if (format === 'svg') return writeSvg(await pageOf(scene, size));
  if (format === 'pdf') return writePdf(await pageOf(scene, size), await Typeface.load());
  if (format === 'eps' || format === 'ps')
    return writePostScript(await pageOf(scene, size), await Typeface.load(), format === 'eps');
  return BITMAP_ENCODERS[format](await renderPixels(scene, size), size);
}

/** A looping GIF. Only one Scene is held at a time. */
export function renderAnimation(
  scenes: AsyncIterable<Scene> | Iterable<Scene>,
  size: Size,
  framesPerSecond = 10,
): Promise<Uint8Array> {
  async function* frames(): AsyncGenerator<Uint8Array> {
    for await (const scene of scenes) yield await renderPixels(scene, size);
  }
  return encodeGif(frames(), size, 1000 / framesPerSecond);
}
