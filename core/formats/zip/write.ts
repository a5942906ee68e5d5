// Writes zip archives.
import { createReadStream, statSync } from 'node:fs';
import { basename } from 'node:path';
import { Zip, ZipDeflate } from 'fflate';
import { InputError } from '../../base/errors.js';
import { inBytes } from '../../base/limits.js';
import { writeAtomically } from '../files.js';
import { ZIP_LIMITS } from './limits.js';

function refuseTooMuch(files: readonly string[]): void {
  const refuse = (found: string, limit: string): never => {
    throw new InputError(`${found} are too much for one zip archive, whose limit is ${limit}`);
  };
  if (files.length > ZIP_LIMITS.files) refuse(`${files.length} files`, String(ZIP_LIMITS.files));
  const bytes = files.reduce((sum, file) => sum + statSync(file).size, 0);
  if (bytes > ZIP_LIMITS.bytes) refuse(inBytes(Math.ceil(bytes / 1e8) * 1e8), inBytes(ZIP_LIMITS.bytes));
}

/** Packs files under their bare names, in constant memory, and whole or not at all. */
export async function writeZip(path: string, files: readonly string[]): Promise<void> {
  refuseTooMuch(files);
  const ready: Uint8Array[] = [];
  let failure: Error | undefined;
  const zip = new Zip((error, chunk) => {
    if (error) failure ??= error;
    else ready.push(chunk);
  });
  const take = (): Uint8Array[] => {
    if (failure) throw failure;
    return ready.splice(0);
  };
  async function* content(): AsyncGenerator<Uint8Array> {
    for (const file of files) {
      // Digits hardly pack better for more effort.
      const entry = new ZipDeflate(basename(file), { level: 1 });
      zip.add(entry);
      for await (const chunk of createReadStream(file, { highWaterMark: 1 << 18 })) {
        entry.push(chunk);
        yield* take();
      }
      entry.push(new Uint8Array(0), true);
    }
    zip.end();
    yield* take();
  }
  await writeAtomically(path, content());
}
