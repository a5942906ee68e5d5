// Opening a file of any kind, and saving a problem.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../base/errors.js';
import { type Parameter, scanParameters, setParameter } from '../formats/dat.js';
import { readParameters } from '../formats/dat-file.js';
import { extensionOf, MESH_EXTENSIONS } from '../formats/file-names.js';
import { isAmong, readBytes, readText, writeAtomically } from '../formats/files.js';
import { detectFormat } from '../formats/index.js';
import { MACRO_KEY, Values } from '../problem/values.js';
import type { Answer, Opened } from '../protocol/messages.js';
import type { Draft } from '../protocol/problem-check.js';
import type { Source } from '../protocol/subject.js';
import { examplesFolder } from './browse.js';
import { macroFileOf, valuesOf } from './check.js';
import { firstProblem } from './first-problem.js';
import { describeFrame } from './frame.js';
import type { Sources } from './sources.js';

const ignore = (): void => {};
const isWithin = (path: string, folder: string): boolean => resolve(path).startsWith(folder + sep);

async function kindOf(path: string): Promise<'problem' | 'mesh' | 'field' | 'branch'> {
  const extension = extensionOf(path);
  if (extension === 'dat') return 'problem';
  if (extension === 'branch' || extension === 'field') return extension;
  if (MESH_EXTENSIONS.includes(extension)) return 'mesh';
  const format = detectFormat(await readBytes(path), path);
  if (format === undefined) {
    throw new InputError('expected a problem (.dat), a mesh (.amc, .msh, .geo) or a result (.field, .branch)', {
      file: path,
    });
  }
  return format === 'field' || format === 'branch' ? format : 'mesh';
}

export async function openDocument(sources: Sources, path: string, mesh?: string): Promise<Opened> {
  const kind = await kindOf(path);
  if (kind === 'problem') {
    const text = await readText(path);
    if (text.includes('\0')) throw new InputError('expected "key: value" lines, found binary data', { file: path });
    return { kind, text, origin: isWithin(path, examplesFolder()) ? 'example' : 'file' };
  }
  const source: Source = kind === 'mesh' || mesh === undefined ? { kind, path } : { kind, path, mesh };
  const { series, warnings } = await sources.open(source);
  try {
    const frame = await sources.frame(source, 0);
    if (kind === 'mesh') return { kind: 'problem', text: firstProblem(path, frame.mesh), origin: 'mesh' };
    return { kind: 'result', source, contents: describeFrame(frame), series, warnings };
  } catch (error) {
    await sources.close(source);
    throw error;
  }
}

/** How a parameter file in `folder` names a file: by a relative path if that is a short one. */
function nameFrom(folder: string, file: string): string {
  const name = relative(folder, file).split(sep).join('/');
  return name.startsWith('../../') ? file : name;
}

/** A file that a browser has sent ends with its tab, so a saved problem needs a copy of its own. */
async function keep(file: string, folder: string): Promise<string> {
  const [copy, bytes] = [join(folder, basename(file)), await readBytes(file)];
  if (!existsSync(copy)) await writeAtomically(copy, bytes);
  else if (Buffer.compare(await readBytes(copy), bytes) !== 0) {
    throw new InputError('the problem needs another file of this name; choose a different folder', { file: copy });
  }
  return copy;
}

/** The text for another folder, from which it still finds its mesh and the files that it includes. */
async function moved(
  { path, text }: Draft,
  parameters: readonly Parameter[],
  folder: string,
  temporary: readonly string[],
): Promise<string> {
  const isTemporary = (file: string) => temporary.some((parent) => isWithin(file, parent));
  const rename = async (file: string) => {
    if (isTemporary(file)) return basename(await keep(file, folder));
    return isTemporary(folder) ? file : nameFrom(folder, file);
  };
  const lines = text.split('\n');
  for (const entry of scanParameters(text, path, ignore)) {
    if (
      folder === dirname(path) ||
      !('name' in entry) ||
      isAbsolute(entry.name) ||
      !existsSync(join(dirname(path), entry.name))
    )
      continue;
    const [row, name] = [(entry.place.line ?? 1) - 1, await rename(join(dirname(path), entry.name))];
    lines[row] = lines[row].replace(/(?<=include\s*)("[^"]+"|<[^>]+>|[^\s%]+)/i, () => `"${name}"`);
  }
  const values = new Values('', valuesOf(parameters));
  const macro = macroFileOf(path, values);
  const found = macroFileOf(join(folder, basename(path)), values);
  const stays = macro === undefined || (macro === found && !isTemporary(macro));
  return stays ? lines.join('\n') : setParameter(lines.join('\n'), MACRO_KEY, await rename(macro));
}

/** The folders `temporary` hold the files that a browser has sent or is to fetch. */
export async function saveDraft(draft: Draft, target: string, ...temporary: string[]): Promise<Draft> {
  const path = resolve(extensionOf(target) === '' ? `${target}.dat` : target);
  // A text that cannot be read has to be saved all the same.
  const { parameters } = await readParameters(draft.path, { text: draft.text, warn: ignore }).catch(() => ({
    parameters: [],
  }));
  const text = await moved(draft, parameters, dirname(path), temporary);
  const included = parameters.flatMap(({ place }) => (place.file === draft.path ? [] : (place.file ?? [])));
  await writeAtomically(path, text, { inputs: [macroFileOf(path, new Values(text)) ?? [], included].flat() });
  return { path, text };
}

/** The text of a file, if it is none of those that are known. Line ends do not count. */
export async function otherText(path: string, known: readonly string[]): Promise<string | undefined> {
  if (!existsSync(path)) return undefined;
  const plain = (text: string) => text.replace(/\r\n?/g, '\n');
  const found = await readText(path);
  return known.map(plain).includes(plain(found)) ? undefined : found;
}

export function inspectFile(path: string, others: readonly string[]): Answer<'inspect'> {
  const same = others.filter((other) => resolve(other) === resolve(path) || isAmong(path, [other]));
  return { path: resolve(path), exists: existsSync(path), same };
}
