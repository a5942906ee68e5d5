import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { fieldText, folderWith, SQUARE_GEO } from '../../tests/support/formats.js';
import { seeded } from '../../tests/support/meshes.js';
import { readBytes, readText } from './files.js';
import { indexBranch, readField, readMesh } from './index.js';

vi.mock('../base/limits.js', async (original) => {
  const actual = await original<typeof import('../base/limits.js')>();
  const bytes = { fileBytes: 8e6, macroBytes: 3e6, parameterBytes: 1e6, swellingBytes: 2e6 };
  return { ...actual, LIMITS: { ...actual.LIMITS, ...bytes, domains: 10_100, dofs: 1000 } };
});

const fileWith = (name: string, content: string | Uint8Array): string => join(folderWith({ [name]: content }), name);

/** Bytes that pack to about an eighth. */
function noise(length: number): Uint8Array {
  const random = seeded(1);
  return new Uint8Array(length).map(() => 65 + 2 * random());
}

describe('a file that is read whole', () => {
  it.each([
    ['a.msh', readMesh, 8],
    ['a.amc', readMesh, 3],
    ['a.dat', readText, 1],
  ])('is refused by its size: %s', async (name, read, megabytes) => {
    const path = fileWith(name, '');
    truncateSync(path, megabytes * 1e6 + 1);
    await expect(read(path)).rejects.toThrow(`${name}: the file is larger than the limit of ${megabytes} MB`);
  });

  it('is known for a macro file that is too large under any name', async () => {
    await expect(readMesh(fileWith('a', 'DIM: 2'.padEnd(4e6)))).rejects.toThrow(/macro file is larger .* 3 MB/);
  });

  it('is unpacked up to the limit and no further, in one member or in several', async () => {
    const [third, whole] = [3e6, 9e6].map((length) => gzipSync(noise(length), { level: 1 }));
    expect((await readBytes(fileWith('a', Buffer.concat([third, third])))).length).toBe(6e6);
    await expect(readBytes(fileWith('a', Buffer.concat([third, third, third])))).rejects.toThrow(
      'a: the unpacked file is larger than the limit of 8 MB',
    );
    await expect(readBytes(fileWith('a', whole))).rejects.toThrow(/cut off, or else the unpacked file is larger/);
  });

  it('may swell without bound only while it is small', async () => {
    expect((await readBytes(fileWith('a', gzipSync(Buffer.alloc(2e6))))).length).toBe(2e6);
    await expect(readBytes(fileWith('a', gzipSync(Buffer.alloc(2e6 + 1))))).rejects.toThrow(
      /a: the gzip data unpacks to over 50 times its size, .* 2 MB; .* gunzip/,
    );
  });

  it('may have as many domains as the limit says', async () => {
    const domains = (count: number) => Array.from({ length: count }, (_, i) => `domain\nd${i}\n2 2 1\n0\n`).join('');
    const withDomains = (count: number) => readMesh(fileWith('a.geo', SQUARE_GEO.split('domain')[0] + domains(count)));
    expect((await withDomains(10_100)).parts.length).toBe(10_100);
    await expect(withDomains(10_101)).rejects.toThrow(/more domains than the limit of 10100/);
  });
});

describe('a branch', () => {
  const branch = (...paddings: number[]) =>
    `branch\n1 1 -1\nt u\n${paddings.map((size, t) => `#t ${t}\n#u\n${fieldText('P0', [t, 1])}#tt${' '.repeat(size)}\n`).join('')}`;
  const valuesIn = async (content: string | Uint8Array) => (await indexBranch(fileWith('a', content))).values;

  it('has its limits for each record, not for all together', async () => {
    expect(await valuesIn(gzipSync(branch(...Array(8).fill(1.5e6))))).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(await valuesIn(branch(7e6, 7e6, 0))).toEqual([0, 1, 2]);
  });

  it('is refused at a record that swells or is too long', async () => {
    await expect(valuesIn(gzipSync(branch(0, 3e6, 0)))).rejects.toThrow(/unpacks to over 50 times its size/);
    await expect(valuesIn(branch(0, 9e6, 0))).rejects.toThrow(/a:\d+: this record is larger than the limit of 8 MB/);
  });
});

describe('the values of a field', () => {
  const read = (announced: number, values: readonly number[]) =>
    readField(fileWith('u.field', `field\n1 ${announced}\nsquare\nP2\n${values.join('\n')}\n`));

  it('are the same whatever the header announces', async () => {
    const nine = fc.array(fc.integer(), { minLength: 9, maxLength: 9 });
    await fc.assert(
      fc.asyncProperty(fc.nat(20), nine, async (announced, values) => {
        expect((await read(announced, values)).values).toEqual((await read(9, values)).values);
      }),
      { seed: 3, numRuns: 30 },
    );
  });

  it('are counted up to the limit', async () => {
    await expect(read(1, Array(1000).fill(0))).rejects.toThrow(/has 1000 values, but scalar P2 on square has 9/);
    await expect(read(1, Array(1001).fill(0))).rejects.toThrow(/u.field:1005: a field is limited to 1000 values/);
  });
});
