import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';

/** The files of an export, which a browser gets as an archive. They are unpacked beside it, as a user would. */
export function unzipped(path: string): string[] {
  if (!path.endsWith('.zip')) return [path];
  return Object.entries(unzipSync(readFileSync(path))).map(([name, bytes]) => {
    writeFileSync(join(dirname(path), name), bytes);
    return join(dirname(path), name);
  });
}
