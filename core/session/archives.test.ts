import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../tests/support/paths.js';
import { InputError } from '../base/errors.js';
import { packFiles, unpackArchive } from './archives.js';

const zipOf = (files: Record<string, string>, level: 0 | 6 = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])), { level }),
  );

/** The files to open, or the reason of the refusal, which has to leave nothing behind. */
async function unpack(bytes: Uint8Array, parent = scratchFolder()): Promise<string[] | string> {
  const [archive, folder] = [join(parent, 'given.zip'), join(parent, 'out')];
  writeFileSync(archive, bytes);
  try {
    return (await unpackArchive(archive, folder)).map((path) => relative(folder, path).replaceAll('\\', '/'));
  } catch (error) {
    expect(readdirSync(parent)).toEqual(['given.zip']);
    if (error instanceof InputError) return error.reason;
    throw error;
  }
}

/** An archive of one file, whose directory gives it another size. */
function claiming(size: number): Buffer {
  const bytes = zipOf({ 'a.field': '0\n'.repeat(100_000) });
  bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
  return bytes;
}

it('packs files into one that gives them back, here and in another reader', async () => {
  const folder = scratchFolder();
  const digits = Array.from({ length: 60_000 }, (_, i) => Math.sin(i)).join('\n');
  const files = { 'é 1.branch': digits, 'a.geo': '', 'b.geo.gz': 'left as it is' };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const archive = await packFiles(Object.keys(files).map((name) => join(folder, name)));
  expect(readdirSync(folder)).toEqual(['é 1.zip']);
  expect(await unpackArchive(archive, join(folder, 'out'))).toEqual([join(folder, 'out', 'é 1.branch')]);
  const other = unzipSync(readFileSync(archive));
  for (const [name, text] of Object.entries(files)) {
    expect([readFileSync(join(folder, 'out', name), 'utf8'), Buffer.from(other[name]).toString()]).toEqual([
      text,
      text,
    ]);
  }
});

it('refuses to pack more than a zip archive holds', async () => {
  const path = join(scratchFolder(), 'long.branch');
  writeFileSync(path, '');
  truncateSync(path, 41_000_000);
  await expect(packFiles(Array(100).fill(path))).rejects.toThrow(
    /^4.1 GB are too much.*is 4 GB; export from the desktop/,
  );
  await expect(packFiles(Array(70_000).fill(path))).rejects.toThrow('70000 files are too much');
  expect(readdirSync(dirname(path))).toEqual([]);
});

it('opens the problems and results, or else the meshes', async () => {
  const packed = { 'p/': '', 'p/a.dat': 'a', 'p\\meshes\\a.amc': 'b', '__MACOSX/p/._a.dat': '', 'notes.txt': '' };
  const parent = scratchFolder();
  expect(await unpack(zipOf(packed, 0), parent)).toEqual(['p/a.dat']);
  expect(existsSync(join(parent, 'out', 'p', 'meshes', 'a.amc'))).toBe(true);
  expect(await unpack(zipOf({ './a.msh': '', 'b.GEO.gz': '' }))).toEqual(['a.msh', 'b.GEO.gz']);
  expect(await unpack(zipOf({ 'notes.txt': '', 'inner.zip': '' }))).toContain('holds no problem');
  const many = Object.fromEntries(Array.from({ length: 21 }, (_, i) => [`${i}.field`, '']));
  expect(await unpack(zipOf(many))).toContain('21 files to open');
  expect(await unpack(zipOf({ 'a.dat': '1', './a.dat': '2' }))).toContain('two files "a.dat"');
});

it.each(['../a.dat', 'p/../../a.dat', '..\\a.dat', '/a.dat', 'C:a.dat', '.. /a.dat'])(
  'refuses the name %s',
  async (name) => {
    expect(await unpack(zipOf({ 'fine.dat': '', [name]: '' }))).toContain('outside its own folder');
  },
);

it('refuses huge contents, whether or not they are declared', async () => {
  expect(await unpack(claiming(4_100_000_000))).toContain('more than 4 GB');
  expect(await unpack(claiming(300_000_000))).toContain('over 50 times its size');
  expect(await unpack(claiming(1000))).toContain('damaged');
});

it('never gives other numbers from a damaged archive', async () => {
  const text = Array.from({ length: 40 }, (_, i) => Math.cos(i)).join('\n');
  const damage = fc.tuple(fc.constantFrom(0 as const, 6 as const), fc.nat(), fc.integer({ min: 0, max: 255 }));
  const property = fc.asyncProperty(damage, async ([level, place, mask]) => {
    const [bytes, parent] = [zipOf({ 'a.field': text }, level), scratchFolder()];
    bytes[place % bytes.length] ^= mask;
    const opened = await unpack(mask === 0 ? bytes.subarray(0, place % bytes.length) : bytes, parent);
    if (typeof opened !== 'string') expect(readFileSync(join(parent, 'out', opened[0]), 'utf8')).toBe(text);
  });
  await fc.assert(property, { seed: 13, numRuns: 200 });
});
