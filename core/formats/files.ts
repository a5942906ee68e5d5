// Reads files whole, and writes them whole or not at all.
import {
  closeSync,
  createReadStream,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  statSync,
} from 'node:fs';
import { chmod, mkdir, open, realpath } from 'node:fs/promises';
import { basename, dirname, extname, join, parse } from 'node:path';
import { ComputationError, InputError } from '../base/errors.js';
import { inBytes, LIMITS } from '../base/limits.js';
import { isGzip, throughZlib, Unpacked } from './gzip.js';
import { createTemporary, removeNow } from './interruption.js';
import { decodeText } from './text.js';

export type Chunk = string | Uint8Array;
export type Content = Chunk | Iterable<Chunk> | AsyncIterable<Chunk>;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  ERR_INVALID_ARG_VALUE: 'the name is not a valid path',
  Z_BUF_ERROR: 'the gzip data is cut off',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

/** A system error as a message for the user; any other error is returned as it is. */
export function explainFileError(error: unknown, action: 'read' | 'write', file: string): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (code === undefined || code === 'EPIPE' || !(code in CAUSES || syscall)) return error;
  const reason = `cannot ${action} it: ${CAUSES[code] ?? message}`;
  const machineFailed = ['ENOSPC', 'EDQUOT', 'EFBIG', 'EIO'].includes(code);
  return machineFailed ? new ComputationError(`${file}: ${reason}`) : new InputError(reason, { file });
}

/** The suffix that tells a file's format, in lower case: `.geo` for `square.GEO.gz`. */
export const suffixOf = (path: string): string => extname(path.replace(/\.gz$/i, '')).toLowerCase();

/** A file's name without folder and suffixes: `square` for `meshes/square.geo.gz`. */
export const stemOf = (path: string): string => parse(path.replace(/\.gz$/i, '')).name;

export function refuseLarge(size: number, limit: number, what: string, file: string): void {
  if (size > limit) throw new InputError(`${what} is larger than the limit of ${inBytes(limit)}`, { file });
}

/** A gzip file ends with the unpacked size of its last member, modulo 4 GiB. This is 0 for any other file. */
function statedSize(path: string, size: number): number {
  const ends = Buffer.alloc(6);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, ends, 0, 2, 0);
    readSync(descriptor, ends, 2, 4, size - 4);
  } finally {
    closeSync(descriptor);
  }
  return isGzip(ends) ? ends.readUInt32LE(2) : 0;
}

/** The content of a file, unpacked if it is gzipped. With `stream`, `path` only names it in messages. */
export async function readBytes(
  path: string,
  stream?: AsyncIterable<Uint8Array>,
  limit: number = LIMITS.fileBytes,
): Promise<Uint8Array> {
  const readAll = async (chunks: AsyncIterable<Uint8Array>, what: string, keep = true): Promise<Uint8Array> => {
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      refuseLarge(size, limit, what, path);
      if (keep) parts.push(chunk);
    }
    return Buffer.concat(parts);
  };
  try {
    const status = stream ? undefined : statSync(path);
    const size = status?.isFile() ? status.size : 0;
    refuseLarge(size, limit, 'the file', path);
    const mayBeTooLarge = (packed: number): boolean => packed * LIMITS.swelling > limit;
    const stated = mayBeTooLarge(size) ? statedSize(path, size) : 0;
    refuseLarge(stated, limit, 'the gzip data is cut off, or else the unpacked file', path);
    const bytes = status?.isFile() ? readFileSync(path) : await readAll(stream ?? createReadStream(path), 'the input');
    if (!isGzip(bytes)) return bytes;
    const unpack = (keep: boolean) => readAll(new Unpacked([bytes], path), 'the unpacked file', keep);
    // Measuring a doubtful file takes no memory.
    if (mayBeTooLarge(bytes.length) && !(stated > size && stated <= 20 * size)) await unpack(false);
    return await unpack(true);
  } catch (error) {
    throw explainFileError(error, 'read', path);
  }
}

/** The text of a parameter file, plain or gzipped, in any encoding that `decodeText` knows. */
export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path, undefined, LIMITS.parameterBytes));
}

export interface WriteOptions {
  /** Files that the result was made from. Writing to one of them, under any name, is refused. */
  readonly inputs?: readonly string[];
}

function identity(path: string): string | undefined {
  if (!existsSync(path)) return undefined;
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** Whether a file is one of some others, under any name. */
export function isAmong(path: string, others: readonly string[]): boolean {
  const target = identity(path);
  return target !== undefined && others.some((other) => identity(other) === target);
}

export function refuseToOverwrite(path: string, inputs: readonly string[] = []): void {
  if (isAmong(path, inputs)) {
    throw new InputError('this is an input, and the output would overwrite it; choose another name', { file: path });
  }
}

/** Joins short strings, so that a writer may yield line by line without a system call for each. */
export async function* inBlocks(content: Content): AsyncGenerator<Uint8Array> {
  let text = '';
  const take = () => {
    const bytes = Buffer.from(text);
    text = '';
    return bytes;
  };
  for await (const chunk of typeof content === 'string' || content instanceof Uint8Array ? [content] : content) {
    if (typeof chunk === 'string') text += chunk;
    if (text.length >= 1 << 16 || (typeof chunk !== 'string' && text)) yield take();
    if (typeof chunk !== 'string') yield chunk;
  }
  if (text) yield take();
}

async function writeTo(file: string, content: Content, packed: boolean, flags: 'w' | 'r+'): Promise<void> {
  const handle = await open(file, flags);
  try {
    for await (const block of packed ? throughZlib(inBlocks(content), 'pack') : inBlocks(content)) {
      await handle.writeFile(block);
    }
  } finally {
    await handle.close();
  }
}

let temporaryCount = 0;

/** Like `writeAtomically`, for files that belong together: none is replaced until all are written. */
export async function writeTogether(files: ReadonlyMap<string, Content>, { inputs }: WriteOptions = {}): Promise<void> {
  for (const path of files.keys()) refuseToOverwrite(path, inputs);
  const moves: { temporary: string; target: string }[] = [];
  let current = '';
  try {
    for (const [path, content] of files) {
      current = path;
      const old = existsSync(path) ? statSync(path) : undefined;
      const packed = /\.gz$/i.test(path);
      // A device or a pipe, such as /dev/stdout, must not be replaced by a file.
      if (old && !old.isFile()) {
        await writeTo(path, content, packed, 'w');
        continue;
      }
      const target = old ? await realpath(path) : path;
      const temporary = join(
        dirname(target),
        `.${basename(target).slice(0, 60)}.${process.pid}-${temporaryCount++}.part`,
      );
      await mkdir(dirname(target), { recursive: true });
      createTemporary(temporary);
      moves.push({ temporary, target });
      await writeTo(temporary, content, packed, 'r+');
      if (old) await chmod(temporary, old.mode);
    }
    // Synchronous, so that no signal handler runs between two of them.
    for (const { temporary, target } of moves) renameSync(temporary, target);
  } catch (error) {
    throw explainFileError(error, 'write', current);
  } finally {
    for (const { temporary } of moves) removeNow(temporary);
  }
}

/**
 * Writes a file whole or not at all: a failure or Ctrl-C leaves what was there before. Creates the folder if need be,
 * and gzips when the name ends in `.gz`.
 */
export function writeAtomically(path: string, content: Content, options: WriteOptions = {}): Promise<void> {
  return writeTogether(new Map([[path, content]]), options);
}
