import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { fieldText, folderWith, sampleField, sampleMesh } from '../../tests/support/formats.js';
import { BranchWriter, indexBranch, PvdWriter, readBranch } from './index.js';
import { BranchReader } from './rheolef/branch-read.js';

const record = (t: number) => `#t ${t}\n#u\n${fieldText('P0', [t, '1.25e-1'])}#t2\n${fieldText('P0', [0, -t])}`;
const TEXT = `#!branch\nbranch\n1 2 -1\nt u t2\n${[1, 2, 3].map(record).join('')}`;

async function contents(path: string) {
  const warnings: string[] = [];
  const values: string[] = [];
  for await (const { value, fields } of readBranch(path, { warn: (message) => warnings.push(message) })) {
    values.push(`${value}: ${fields.u.values} ${fields.t2.values}`);
  }
  return { values, warnings };
}

const ALL = ['1: 1,0.125 0,-1', '2: 2,0.125 0,-2', '3: 3,0.125 0,-3'];

describe('reading a branch', () => {
  it('gives the earlier records and a warning wherever the last is cut', async () => {
    const path = join(folderWith(), 'a.branch');
    for (let end = TEXT.indexOf('#t 3') + 1; end < TEXT.length - 1; end++) {
      writeFileSync(path, TEXT.slice(0, end));
      expect(await contents(path), TEXT.slice(end - 20, end)).toEqual({
        values: ALL.slice(0, 2),
        warnings: [expect.stringMatching(/record 2 is cut off/)],
      });
    }
  });

  it('gives what there is of cut-off gzip data', async () => {
    const packed = gzipSync(TEXT, { level: 0 });
    const { values, warnings } = await contents(join(folderWith({ 'a.gz': packed.subarray(0, -30) }), 'a.gz'));
    expect([values, warnings.at(-1)]).toEqual([ALL.slice(0, 2), expect.stringMatching(/gzip data is cut off/)]);
  });

  it.each([0, 2, 7])('goes to the end when the header announces %i records', async (count) => {
    const { values, warnings } = await contents(join(folderWith({ a: TEXT.replace('2 -1', `2 ${count}`) }), 'a'));
    expect([values, warnings]).toEqual([ALL, [expect.stringContaining('but there are 3')]]);
  });

  it('refuses a fault before the last record, with its line', async () => {
    const path = join(folderWith({ a: TEXT.replace('0\n-2\n', '0\nx\n') }), 'a');
    await expect(contents(path)).rejects.toThrow(
      `a:${TEXT.slice(0, TEXT.indexOf('-2\n')).split('\n').length}: expected value 2`,
    );
  });

  it.each([1, 7, 100])('does not depend on chunks of %i bytes', async (size) => {
    const chunks = Array.from({ length: Math.ceil(TEXT.length / size) }, (_, i) =>
      Buffer.from(TEXT.slice(i * size, (i + 1) * size)),
    );
    const reader = await BranchReader.open('pipe', {}, Readable.from(chunks));
    const texts: string[] = [];
    for await (const { bytes } of reader.texts()) texts.push(bytes.toString());
    expect([reader.header.names, texts]).toEqual([['u', 't2'], [1, 2, 3].map(record)]);
  });

  it.each(
    Object.entries({
      plain: `\ufeff${TEXT}#t 4\n#u\n`,
      gzipped: gzipSync(TEXT),
      'UTF-16': Buffer.from(TEXT, 'utf16le'),
    }),
  )('reads the records of a %s file in any order', async (_, content) => {
    const index = await indexBranch(join(folderWith({ a: content }), 'a'));
    const records = await Promise.all([2, 0, 1, 1].map((i) => index.read(i)));
    expect([index.values, records.map(({ fields }) => fields.u.values[0])]).toEqual([
      [1, 2, 3],
      [3, 1, 2, 2],
    ]);
    await expect(index.read(3)).rejects.toThrow(/no record 3/);
    await index.close();
  });
});

describe('writing a series', () => {
  const [first, second] = [1, 2].map((seed) => sampleMesh(['triangle'], seed));

  it('leaves a complete branch after every step, and each mesh once', async () => {
    const folder = folderWith({ 'run.branch': 'an earlier run' });
    const writer = new BranchWriter(join(folder, 'run.branch'));
    for (const [step, mesh] of [first, first, second].entries()) {
      await writer.append(step, { u: sampleField(mesh, 'P2') });
      expect((await indexBranch(writer.path, { warn: expect.unreachable })).values.length).toBe(step + 1);
    }
    await expect(writer.append(3, { p: sampleField(first, 'P1') })).rejects.toThrow(/same fields/);
    expect(readdirSync(folder)).toEqual(['run-0000.geo', 'run-0001.geo', 'run.branch', 'square.geo']);
  });

  it('leaves a complete collection after every step', async () => {
    const writer = new PvdWriter(join(folderWith(), 'a&b.pvd'));
    for (const [step, mesh] of [first, second].entries()) {
      await writer.append(step / 2, mesh, { fields: { u: sampleField(mesh, 'P1') } });
      const text = readFileSync(writer.path, 'utf8');
      expect(text.match(/<DataSet/g)?.length).toBe(step + 1);
      expect(text.split('\n').slice(-4)).toEqual([
        `<DataSet timestep="${step / 2}" file="a&#38;b-000${step}.vtu"/>`,
        '</Collection>',
        '</VTKFile>',
        '',
      ]);
    }
  });
});
