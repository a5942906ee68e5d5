// Reads a parameter file from disk, with those that it includes.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Warn, withPlace } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { type Inclusion, type Parameter, scanParameters } from './dat.js';
import { readText } from './files.js';

export interface ParameterFile {
  readonly path: string;
  /** In reading order, with those of included files in their place. */
  readonly parameters: Parameter[];
  /** The file itself and every file that it includes. */
  readonly files: string[];
}

export interface DatReadOptions {
  readonly warn: Warn;
  /** Stands in for the file's content, as an editor's unsaved text does. */
  readonly text?: string;
}

/** Beside the including file, then in the working folder, where ALBERTA looks. */
function findIncluded(name: string, including: string): string | undefined {
  const spellings = [name, name.replaceAll('\\', '/')];
  const beside = spellings.filter((path) => !isAbsolute(path)).map((path) => join(dirname(including), path));
  return [...beside, ...spellings].find((path) => existsSync(path));
}

const identity = (path: string): string => (existsSync(path) ? realpathSync.native(path) : resolve(path));

/** Reads a parameter file and the files that it includes. */
export async function readParameters(path: string, { warn, text }: DatReadOptions): Promise<ParameterFile> {
  const parameters: Parameter[] = [];
  const files = new Set<string>();
  let inclusions = 0;

  async function include({ name, place }: Inclusion, chain: readonly string[]): Promise<void> {
    const found = findIncluded(name, chain[chain.length - 1]);
    if (found === undefined) {
      return warn(
        withPlace(`skipped #include: "${name}" is neither beside this file nor in the working folder`, place),
      );
    }
    const repeat = chain.map(identity).indexOf(identity(found));
    if (repeat >= 0)
      throw new InputError(`#include forms a cycle: ${[...chain.slice(repeat), found].join(' -> ')}`, place);
    if (chain.length > LIMITS.includeDepth) {
      throw new InputError(`#include is nested more deeply than the limit of ${LIMITS.includeDepth}`, place);
    }
    if (++inclusions > LIMITS.includes) {
      throw new InputError(`there are more #include lines to follow than the limit of ${LIMITS.includes}`, place);
    }
    await read([...chain, found], await readText(found));
  }

  async function read(chain: readonly string[], content: string): Promise<void> {
    const file = chain[chain.length - 1];
    if (content.includes('\0')) throw new InputError('expected "key: value" lines, found binary data', { file });
    files.add(file);
    for (const entry of scanParameters(content, file, warn)) {
      if ('key' in entry) parameters.push(entry);
      else await include(entry, chain);
    }
  }

  await read([path], text ?? (await readText(path)));
  return { path, parameters, files: [...files] };
}
