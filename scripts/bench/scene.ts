// Seconds from a field in memory to a Scene, and from that to image files. Usage: tsx scripts/bench/scene.ts
import type { Field } from '../../core/fem/field.js';
import { renderImage } from '../../core/view/image/render.js';
import { DEFAULT_SIZE } from '../../core/view/options.js';
import { buildScene } from '../../core/view/scene/build.js';
import { viewOf } from '../../tests/support/pictures.js';
import { fieldOf, gridMesh } from '../../tests/support/shapes.js';

const wave = (x: number, y: number, z: number): number => Math.sin(7 * x) * Math.cos(5 * y) + z * z;

/** Processor time, which other work on the machine disturbs least. */
async function timed<T>(work: () => T | Promise<T>): Promise<[T, number]> {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [result, Math.round((user + system) / 1e4) / 100];
}

const triangles = gridMesh('triangle', 708);
const subjects: [string, () => Field, string[]][] = [
  ['1M P1 triangles', () => fieldOf(triangles, 'P1', wave), ['', '-elevation', '-zoom 100']],
  ['1M P0 triangles', () => fieldOf(triangles, 'P0', wave), ['-edges']],
  ['250k P2 triangles', () => fieldOf(gridMesh('triangle', 354), 'P2', wave), ['', '-elevation']],
  ['1M P1 tetrahedra', () => fieldOf(gridMesh('tetrahedron', 55), 'P1', wave), ['', '-clip', '-iso', '-volume']],
];
const rows = [];
for (const [subject, make, views] of subjects) {
  const field = make();
  const sceneOf = (flags: string) => buildScene(field, viewOf(flags), DEFAULT_SIZE);
  for (const flags of views) {
    const [, first] = await timed(() => sceneOf(flags));
    const [scene, again] = await timed(() => sceneOf(flags));
    const [, png] = await timed(() => renderImage(scene, 'png', DEFAULT_SIZE));
    const [file, pdf] = await timed(() => renderImage(scene, 'pdf', DEFAULT_SIZE));
    rows.push({
      subject,
      flags,
      'first Scene': first,
      'next Scene': again,
      png,
      pdf,
      'pdf kB': Math.round(file.length / 1000),
    });
  }
}
console.table(rows);
