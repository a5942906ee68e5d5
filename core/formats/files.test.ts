import { linkSync, lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../tests/support/paths.js';
import { readBytes, readText, writeAtomically, writeTogether } from './files.js';

function* failing(): Generator<string> {
  yield 'x'.repeat(100_000);
  throw Object.assign(new Error('write failed'), { code: 'ENOSPC' });
}

describe('reading', () => {
  it('names the cause of a failure', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'short.gz'), gzipSync('some text').subarray(0, 15));
    await expect(readBytes(join(folder, 'none'))).rejects.toThrow(/none: cannot read it: no such file/);
    await expect(readBytes(folder)).rejects.toThrow(/it is a folder/);
    await expect(readBytes(join(folder, 'short.gz'))).rejects.toThrow(/gzip data is cut off/);
  });
});

describe('writing', () => {
  it('makes the folder and packs by the suffix', async () => {
    const path = join(scratchFolder(), 'new', 'a.txt.gz');
    await writeAtomically(path, ['é', Buffer.from('b'), 'c']);
    expect([readFileSync(path)[0], await readText(path)]).toEqual([0x1f, 'ébc']);
  });

  it.each(['b', 'b.gz'])('leaves the old files, and nothing else, when the disk fills up at %s', async (name) => {
    const folder = scratchFolder();
    for (const file of ['a', name]) writeFileSync(join(folder, file), 'old');
    const files = new Map<string, Iterable<string>>([
      [join(folder, 'a'), ['new']],
      [join(folder, name), failing()],
    ]);
    await expect(writeTogether(files)).rejects.toThrow(`${name}: cannot write it: the disk is full`);
    expect(readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'))).toEqual(['old', 'old']);
  });

  it('refuses to overwrite an input under any name, and otherwise writes through a link', async () => {
    const folder = scratchFolder();
    const [input, soft, hard] = ['input', 'soft', 'hard'].map((name) => join(folder, name));
    writeFileSync(input, 'old');
    symlinkSync(input, soft);
    linkSync(input, hard);
    for (const path of [input, soft, hard]) {
      await expect(writeAtomically(path, 'new', { inputs: [input] })).rejects.toThrow(/this is an input/);
    }
    await writeAtomically(soft, 'new');
    expect([lstatSync(soft).isSymbolicLink(), readFileSync(input, 'utf8')]).toEqual([true, 'new']);
  });
});
