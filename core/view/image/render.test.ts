import { decode as decodeBmp } from 'bmp-ts';
import { decode as decodePng } from 'fast-png';
import jpeg from 'jpeg-js';
import utif from 'utif2';
import { describe, expect, it } from 'vitest';
import { differingShare, SMALL, sceneOf } from '../../../tests/support/pictures.js';
import { coarseDisc, fieldOf, gridMesh } from '../../../tests/support/shapes.js';
import { layOut } from '../figure/figure.js';
import { labelTicks } from '../numbers.js';
import type { Scene } from '../scene/scene.js';
import { renderAnimation, renderImage, renderPixels } from './render.js';

const wave = (factor: number, offset = 0) =>
  fieldOf(gridMesh('triangle', 3), 'P2', (x, y) => offset + factor * (x * x - x * y + y));
const texts = (scene: Scene): string[] =>
  layOut(scene, scene.camera, SMALL).front.flatMap((mark) => (mark.kind === 'text' ? [mark.text] : []));

describe('pictures', () => {
  it.each(['', '-elevation', '-cut -normal 1 1'])(
    'are the same for fields scaled by 1e-12 and 1e9 "%s"',
    async (flags) => {
      const [small, large, other] = await Promise.all(
        [1e-12, 1e9, -1].map((factor) => renderPixels(sceneOf(wave(factor), `-nolabel ${flags}`), SMALL)),
      );
      expect(differingShare(small, large, SMALL, 20)).toBeLessThan(1e-4);
      expect(differingShare(small, other, SMALL, 20)).toBeGreaterThan(0.005);
    },
  );

  it('have short, distinct labels at any magnitude', () => {
    const [small, large] = [1e-12, 1e9].map((factor) => texts(sceneOf(wave(factor))));
    expect(small.map((text) => text.replace('⁻¹²', '⁹'))).toEqual(large);
    expect(large).toContain('×10⁹');
    expect(texts(sceneOf(wave(2e-6, 300)))).toEqual(expect.arrayContaining(['×10⁻⁶', '+ 300']));
    expect(texts(sceneOf(wave(0, 2.5)))).toContain('2.5');
    expect(labelTicks([-1e-17, 0.25, 0.5], 1e-3)).toEqual({ labels: ['0.00', '0.25', '0.50'], remark: '' });
  });

  it('have no crack between curved cells', async () => {
    const pixels = await renderPixels(
      sceneOf(
        fieldOf(coarseDisc(3), 'P3', (x, y) => x * y * y),
        '-nolabel -umin 0.2 -umax 9',
      ),
      SMALL,
    );
    const inside = new Set<string>();
    for (let i = 0; i < SMALL.width * SMALL.height; i++) {
      if (Math.hypot((i % SMALL.width) - 200, Math.floor(i / SMALL.width) - 150) < 135)
        inside.add(pixels.subarray(4 * i, 4 * i + 3).join());
    }
    expect([...inside]).toEqual(['68,1,84']);
  });

  it('are gray, black and white, or red and cyan, as asked', async () => {
    const coloured = async (flags: string): Promise<number> => {
      const pixels = await renderPixels(sceneOf(wave(1), flags), SMALL);
      return pixels.filter((red, i) => i % 4 === 0 && Math.abs(red - pixels[i + 2]) > 30).length;
    };
    expect([await coloured('-gray -elevation'), await coloured('-bw')]).toEqual([0, 0]);
    expect(await coloured('-gray -elevation -stereo')).toBeGreaterThan(500);
  });

  it('do not show where one strip of a large image meets the next', async () => {
    const size = { width: 2400, height: 900 };
    const pixels = await renderPixels(sceneOf(wave(0, 1), '-nolabel', size), size);
    const column = Array.from({ length: 800 }, (_, row) => pixels[4 * ((row + 50) * size.width + 1200)]);
    expect(new Set(column).size).toBe(1);
  });
});

describe('files', () => {
  // An odd width tests the padding of rows.
  const size = { width: 203, height: 150 };
  const scene = sceneOf(wave(1), '', size);

  it('hold the same pixels in every bitmap format', async () => {
    const pixels = await renderPixels(scene, size);
    const [png, jpg, tif, ppm, bmp] = await Promise.all(
      (['png', 'jpg', 'tif', 'ppm', 'bmp'] as const).map(async (format) =>
        Buffer.from(await renderImage(scene, format, size)),
      ),
    );
    const [page] = utif.decode(tif);
    utif.decodeImage(tif, page);
    const header = 'P6\n203 150\n255\n';
    expect(ppm.toString('latin1', 0, header.length)).toBe(header);
    for (const decoded of [
      decodePng(png).data,
      utif.toRGBA8(page),
      ppm.subarray(header.length),
      decodeBmp(bmp, { toRGBA: true }).data,
    ]) {
      expect(differingShare(decoded, pixels, size, 0)).toBe(0);
    }
    expect(differingShare(jpeg.decode(jpg).data, pixels, size, 40)).toBe(0);
  });

  it('merge a fine mesh into one path per band', async () => {
    const fine = sceneOf(
      fieldOf(gridMesh('triangle', 100), 'P1', (x, y) => x * x + y * y),
      '-nolabel',
    );
    const svg = Buffer.from(await renderImage(fine, 'svg', SMALL)).toString();
    expect(svg.match(/<path fill="#/g)).toHaveLength(15);
    expect(svg.length).toBeLessThan(15_000);
  });

  it('keep labels as text in SVG', async () => {
    const svg = Buffer.from(await renderImage(sceneOf(wave(1), '-title <b>&"'), 'svg', SMALL)).toString();
    expect(svg).toContain('>&#60;b&#62;&#38;&#34;</text>');
  });

  it('animate as a looping GIF', async () => {
    const gif = Buffer.from(await renderAnimation([scene, sceneOf(wave(-1), '', size)], size, 5)).toString('latin1');
    expect([gif.slice(0, 6), gif.includes('NETSCAPE2.0'), gif.split('!\xf9\x04\x00\x14\x00').length - 1]).toEqual([
      'GIF89a',
      true,
      2,
    ]);
  });

  it('refuse impossible sizes', async () => {
    await expect(renderImage(scene, 'png', { width: 1e6, height: 10 })).rejects.toThrow(
      'expected whole numbers up to 16384',
    );
  });
});
