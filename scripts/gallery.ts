// Draws the pictures of docs/gallery.md and rewrites its table. Usage: tsx scripts/gallery.ts
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../core/base/root.js';
import { renderImage } from '../core/view/image/render.js';
import { buildScene } from '../core/view/scene/build.js';
import { viewOf } from '../tests/support/pictures.js';
import { GALLERY } from './gallery-views.js';

const SIZE = { width: 640, height: 500 };
const COLUMNS = 3;
const docs = join(packageRoot(), 'docs');

mkdirSync(join(docs, 'gallery'), { recursive: true });
for (const { name, subject, flags } of GALLERY) {
  const file = await renderImage(buildScene(subject(), { ...viewOf(flags), label: 'u' }, SIZE), 'png', SIZE);
  writeFileSync(join(docs, 'gallery', `${name}.png`), file);
}

const row = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
const table = [row(new Array(COLUMNS).fill('')), row(new Array(COLUMNS).fill('---'))];
for (let first = 0; first < GALLERY.length; first += COLUMNS) {
  const views = GALLERY.slice(first, first + COLUMNS);
  table.push(row(views.map(({ name, caption }) => `![${caption}](gallery/${name}.png)`)));
  table.push(row(views.map(({ caption, flags }) => (flags === '' ? caption : `${caption}<br>\`${flags}\``))));
}
const page = join(docs, 'gallery.md');
writeFileSync(
  page,
  readFileSync(page, 'utf8').replace(/(^\|.*\n)+/m, () => `${table.join('\n')}\n`),
);
