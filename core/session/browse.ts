// Lists the examples and the user's folders.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { packageRoot } from '../base/root.js';
import { explainFileError } from '../formats/files.js';
import type { Answer, Example } from '../protocol/messages.js';

export const examplesFolder = (): string => join(packageRoot(), 'examples');

const FIRST_EXAMPLE = 'lshape';
const byName = new Intl.Collator('en', { numeric: true }).compare;

/** The problems that come with Residua. The first comment of each is its title. */
export function listExamples(): Example[] {
  const inFolder = (prefix: string) => {
    const folder = join(examplesFolder(), prefix);
    const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.dat')) : [];
    return files.sort(byName).map((file) => {
      const [path, name] = [join(folder, file), prefix + file.slice(0, -'.dat'.length)];
      return { path, name, title: /^%\s*(.+?)\.?\s*$/m.exec(readFileSync(path, 'utf8'))?.[1] ?? name };
    });
  };
  const isFirst = ({ name }: Example) => Number(name === FIRST_EXAMPLE);
  return [...inFolder('').sort((a, b) => isFirst(b) - isFirst(a)), ...inFolder('nist/')];
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false; // A link that leads nowhere.
  }
}

export function listFolder(given: string): Answer<'list'> {
  const folder = resolve(given);
  try {
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    const entries = names.map((name) => ({ name, path: join(folder, name), folder: isFolder(join(folder, name)) }));
    entries.sort((a, b) => Number(b.folder) - Number(a.folder) || byName(a.name, b.name));
    const parent = dirname(folder) === folder ? [] : [{ name: '..', path: dirname(folder), folder: true }];
    return { folder, entries: [...parent, ...entries] };
  } catch (error) {
    throw explainFileError(error, 'read', folder);
  }
}
