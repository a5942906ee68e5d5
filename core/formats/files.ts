import { createReadStream, existsSync, statSync } from 'node:fs';
import { chmod, mkdir, open, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ComputationError, InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { untilFinished } from './interruption.js';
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

export const isGzip = (start: Uint8Array): boolean => start[0] === 0x1f && start[1] === 0x8b;

/** Passes chunks through zlib, in either direction. */
export async function* throughZlib(chunks: Iterable<Chunk> | AsyncIterable<Chunk>, direction: 'pack' | 'unpack') {
  const [zlib, { pipeline, Readable }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const options = { chunkSize: 1 << 18 };
  const filter = direction === 'pack' ? zlib.createGzip({ ...options, level: 3 }) : zlib.createGunzip(options);
  // An error on either side destroys the filter, and so reaches the loop that reads it.
  yield* pipeline(Readable.from(chunks, { highWaterMark: 1 }), filter, () => {}) as AsyncIterable<Uint8Array>;
}

/** The content of a file, unpacked if it is gzipped. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const tooLarge = (what: string) => {
    return new InputError(`${what} is larger than the limit of ${LIMITS.fileBytes / 1e9} GB`, { file: path });
  };
  const gather = async (chunks: AsyncIterable<Uint8Array>, what: string) => {
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > LIMITS.fileBytes) throw tooLarge(what);
      parts.push(chunk);
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  };
  try {
    const { size } = statSync(path);
    if (size > LIMITS.fileBytes) throw tooLarge('the file');
    const bytes = await gather(createReadStream(path, { highWaterMark: Math.max(size, 1 << 16) }), 'the file');
    if (!isGzip(bytes)) return bytes;
    // Deflate packs at most 1032 bytes into one. Where that could pass the limit, measure first and keep nothing.
    if (bytes.length * 1032 > LIMITS.fileBytes) {
      let unpacked = 0;
      for await (const chunk of throughZlib([bytes], 'unpack')) {
        unpacked += chunk.length;
        if (unpacked > LIMITS.fileBytes) throw tooLarge('the unpacked file');
      }
    }
    return await gather(throughZlib([bytes], 'unpack'), 'the unpacked file');
  } catch (error) {
    throw explainFileError(error, 'read', path);
  }
}

/** Longest string that V8 can hold. */
const LONGEST_TEXT = 2 ** 29 - 24;

/** The text of a file, plain or gzipped, in any encoding that `decodeText` knows. */
export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  if (bytes.length > LONGEST_TEXT) throw new InputError('a text of this kind is limited to 536 MB', { file: path });
  return decodeText(bytes);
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

export function refuseToOverwrite(path: string, inputs: readonly string[] = []): void {
  const target = identity(path);
  if (target !== undefined && inputs.some((input) => identity(input) === target)) {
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

let temporaryCount = 0;

/**
 * Writes a file whole or not at all: a failure or Ctrl-C leaves what was there before. Creates the folder if need be,
 * and gzips when the name ends in `.gz`.
 */
export async function writeAtomically(path: string, content: Content, { inputs }: WriteOptions = {}): Promise<void> {
  refuseToOverwrite(path, inputs);
  const writeTo = async (file: string) => {
    const handle = await open(file, 'w');
    try {
      const blocks = inBlocks(content);
      for await (const block of /\.gz$/i.test(path) ? throughZlib(blocks, 'pack') : blocks) {
        await handle.writeFile(block);
      }
    } finally {
      await handle.close();
    }
  };
  try {
    const old = existsSync(path) ? statSync(path) : undefined;
    // A device or a pipe, such as /dev/stdout, must not be replaced by a file.
    if (old && !old.isFile()) return await writeTo(path);
    const target = old ? await realpath(path) : path;
    await mkdir(dirname(target), { recursive: true });
    const temporary = join(
      dirname(target),
      `.${basename(target).slice(0, 60)}.${process.pid}-${temporaryCount++}.part`,
    );
    await untilFinished(temporary, async () => {
      try {
        await writeTo(temporary);
        if (old) await chmod(temporary, old.mode);
        await rename(temporary, target);
      } catch (error) {
        await rm(temporary, { force: true });
        throw error;
      }
    });
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
}
