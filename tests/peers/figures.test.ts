import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { renderImage, renderPixels } from '../../core/view/image/render.js';
import type { ImageFormat } from '../../core/view/options.js';
import type { Scene } from '../../core/view/scene/scene.js';
import { GALLERY } from '../../scripts/gallery-views.js';
import { describeNeeding, program } from '../support/needs.js';
import { scratchFolder } from '../support/paths.js';
import { differingShare, SMALL, sceneOf } from '../support/pictures.js';
import { fieldOf, gridMesh } from '../support/shapes.js';

async function written(scene: Scene, format: ImageFormat): Promise<string> {
  const file = join(scratchFolder(), `figure.${format}`);
  writeFileSync(file, await renderImage(scene, format, SMALL));
  return file;
}

/** The pixels that Ghostscript makes of a file. */
function interpreted(file: string): ArrayLike<number> {
  const options = ['-q', '-dSAFER', '-dEPSCrop', '-sDEVICE=png16m', '-r288', '-dDownScaleFactor=4'];
  execFileSync('gs', [...options, '-o', `${file}.png`, file]);
  const image = decode(readFileSync(`${file}.png`));
  expect(image).toMatchObject(SMALL);
  return image.data;
}

describeNeeding('vector figures', [program('gs', 'ghostscript'), program('pdftoppm', 'poppler-utils')], () => {
  it.each([
    ['bands', 'ps'],
    ['corner', 'eps'],
    ['curve', 'pdf'],
    ['elevation', 'eps'],
    ['cells', 'pdf'],
    ['isosurface', 'pdf'],
    ['surface', 'pdf'],
    ['anaglyph', 'eps'],
  ] as const)('show %s in %s as the bitmap does', async (name, format) => {
    const [{ subject, flags }] = GALLERY.filter((view) => view.name === name);
    const scene = sceneOf(subject(), flags);
    expect(
      differingShare(interpreted(await written(scene, format)), await renderPixels(scene, SMALL), SMALL, 70),
    ).toBeLessThan(0.02);
  });

  it('order large faces that pierce each other', async () => {
    const field = fieldOf(gridMesh('tetrahedron', 1), 'P1', (x, y, z) => x + 0.3 * y + 0.1 * z);
    const scene = sceneOf(field, '-iso 0.9 -cut -normal 0.1 0.2 1 -nolabel');
    const opaque = {
      ...scene,
      lines: [],
      surfaces: [scene.surfaces[0], { ...scene.surfaces[1], paint: 'accent' as const }],
    };
    expect(
      differingShare(interpreted(await written(opaque, 'pdf')), await renderPixels(opaque, SMALL), SMALL, 110),
    ).toBeLessThan(0.0045);
  });

  it('let no paper through between bands in a viewer that smooths edges', async () => {
    const file = await written(
      sceneOf(
        fieldOf(gridMesh('triangle', 9), 'P2', (x, y) => x * y),
        '-nolabel -umax 5 -n-iso 60',
      ),
      'pdf',
    );
    const { data } = decode(
      execFileSync('pdftoppm', ['-png', '-r', '72', '-x', '80', '-y', '30', '-W', '240', '-H', '240', file]),
    );
    expect(data.reduce((most, x, i) => (i % 3 === 0 ? Math.max(most, x) : most), 0)).toBeLessThan(78);
  });

  it('embed their font and no image in PDF, and keep text searchable', async () => {
    const file = await written(
      sceneOf(
        fieldOf(gridMesh('triangle', 2), 'P1', (x) => 1e9 * x),
        '-elevation -title η(h)',
      ),
      'pdf',
    );
    const output = (tool: string, ...args: string[]): string => execFileSync(tool, args, { encoding: 'utf8' });
    expect(output('pdffonts', file).trim().split('\n').slice(2)).toEqual([
      expect.stringMatching(/Arimo.* yes +yes +yes/),
    ]);
    expect(output('pdfimages', '-list', file).trim().split('\n')).toHaveLength(2);
    expect(output('pdftotext', file, '-')).toMatch(/η\(h\)[\s\S]*×10⁹/);
  });
});
