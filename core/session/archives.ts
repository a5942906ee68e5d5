// Several files as one: a browser drops downloads that come in a burst, and renames those that it has seen before.
import { existsSync, rmSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../base/errors.js';
import { EXTENSIONS, extensionOf, MESH_EXTENSIONS, stemOf } from '../formats/file-names.js';
import { explainFileError } from '../formats/files.js';
import { readZip } from '../formats/zip/read.js';
import { writeZip } from '../formats/zip/write.js';

/** Each gets a tab. */
const MOST_DOCUMENTS = 20;

/** Puts an archive in the place of some files, and gives its path. It is named after the first. */
export async function packFiles(files: readonly string[]): Promise<string> {
  const path = join(dirname(files[0]), `${stemOf(files[0])}.zip`);
  try {
    await writeZip(path, files);
    return path;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.reason}; export from the desktop window, or use residua solve --out`);
  } finally {
    for (const file of files) rmSync(file, { force: true });
  }
}

/** The problems and results among some files or, if there are none, the meshes. */
function documentsAmong(files: readonly string[], archive: string): string[] {
  const known = files.filter((file) => EXTENSIONS.includes(extensionOf(file)) && extensionOf(file) !== 'zip');
  const others = known.filter((file) => !MESH_EXTENSIONS.includes(extensionOf(file)));
  const documents = others.length > 0 ? others : known;
  if (documents.length > 0 && documents.length <= MOST_DOCUMENTS) return documents;
  const reason =
    documents.length === 0
      ? 'the archive holds no problem (.dat), mesh (.amc, .msh, .geo) or result (.field, .branch)'
      : `the archive holds ${documents.length} files to open, and the limit is ${MOST_DOCUMENTS}; unpack it, and open some`;
  throw new InputError(reason, { file: archive });
}

/** Unpacks a zip archive into a folder that does not exist yet, and gives the files to open. A failure leaves nothing. */
export async function unpackArchive(archive: string, folder: string): Promise<string[]> {
  if (existsSync(folder)) throw new Error(`the folder ${folder} exists already`);
  // macOS adds a hidden twin of each file.
  const entries = (await readZip(archive)).filter(({ parts }) => !parts.some((part) => /^(\._|__MACOSX$)/.test(part)));
  const paths = entries.map(({ parts }) => join(folder, ...parts));
  const documents = documentsAmong(paths, archive);
  try {
    for (const [i, { parts, content }] of entries.entries()) {
      if (existsSync(paths[i]))
        throw new InputError(`the archive has two files "${parts.join('/')}"`, { file: archive });
      await mkdir(dirname(paths[i]), { recursive: true });
      await writeFile(paths[i], content());
    }
    return documents;
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw explainFileError(error, 'write', folder);
  }
}
