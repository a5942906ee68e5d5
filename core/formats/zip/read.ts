// The archive's directory is read here, because fflate either holds a whole archive in memory or guesses where a file
// ends, and checks no sums.
import { createReadStream } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { ZipPassThrough } from 'fflate';
import { InputError } from '../../base/errors.js';
import { inBytes, LIMITS } from '../../base/limits.js';
import { explainFileError } from '../files.js';
import { decodeText, quote } from '../text.js';
import { ZIP_LIMITS } from './limits.js';

export interface ZipEntry {
  /** The folders and the name, none of which is `..`. */
  readonly parts: readonly string[];
  /** Fails if it is longer or other than the directory says. */
  content(): AsyncGenerator<Uint8Array>;
}

interface Listed {
  readonly name: string;
  readonly deflated: boolean;
  readonly checksum: number;
  readonly packed: number;
  readonly size: number;
  readonly start: number;
}

const END = { signature: Buffer.from('PK\x05\x06'), length: 22 };
const ROW = { signature: 0x02014b50, length: 46 };
const HEAD = { signature: 0x04034b50, length: 30 };
const LONGEST_COMMENT = 0xffff;
const LONGEST_DIRECTORY = 1 << 26;
/** Stands for a number that only the 64-bit extension holds. */
const EXTENDED = 0xffffffff;

const damaged = (file: string) => new InputError('the zip archive is damaged or cut off', { file });

const beyondReach = (reason: string, file: string) =>
  new InputError(`${reason}; unpack it with another program, and open the files`, { file });

async function readAt(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

async function readDirectory(handle: FileHandle, file: string): Promise<Listed[]> {
  const { size } = await handle.stat();
  const length = Math.min(size, END.length + LONGEST_COMMENT);
  const tail = await readAt(handle, size - length, length);
  const end = length < END.length ? -1 : tail.lastIndexOf(END.signature, length - END.length);
  if (end < 0) throw new InputError('expected a zip archive; this is none, or it is cut off', { file });
  const [count, bytes, place] = [tail.readUInt16LE(end + 10), tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  if (count > ZIP_LIMITS.files) throw beyondReach(`the archive has more than ${ZIP_LIMITS.files} files`, file);
  const extension = () => beyondReach('the archive has the format for more than 4 GB', file);
  if (place === EXTENDED) throw extension();
  if (bytes > LONGEST_DIRECTORY) throw damaged(file);
  const rows = await readAt(handle, place, bytes);
  const listed: Listed[] = [];
  for (let at = 0; listed.length < count; ) {
    if (at + ROW.length > rows.length || rows.readUInt32LE(at) !== ROW.signature) throw damaged(file);
    const [flags, method, named, extra, comment] = [8, 10, 28, 30, 32].map((i) => rows.readUInt16LE(at + i));
    const [checksum, packed, size, offset] = [16, 20, 24, 42].map((i) => rows.readUInt32LE(at + i));
    const name = decodeText(rows.subarray(at + ROW.length, at + ROW.length + named));
    if (flags & 1) throw beyondReach('the archive needs a password', file);
    if (method !== 0 && method !== 8)
      throw beyondReach(`${quote(name)} is packed by another method than deflate`, file);
    if ([packed, size, offset].includes(EXTENDED)) throw extension();
    const head = await readAt(handle, offset, HEAD.length);
    if (head.length < HEAD.length || head.readUInt32LE(0) !== HEAD.signature) throw damaged(file);
    const start = offset + HEAD.length + head.readUInt16LE(26) + head.readUInt16LE(28);
    listed.push({ name, deflated: method === 8, checksum, packed, size, start });
    at += ROW.length + named + extra + comment;
  }
  const unpacked = listed.reduce((sum, entry) => sum + entry.size, 0);
  if (unpacked > ZIP_LIMITS.bytes) throw beyondReach(`the archive holds more than ${inBytes(ZIP_LIMITS.bytes)}`, file);
  if (unpacked > LIMITS.swellingBytes && unpacked > LIMITS.swelling * size) {
    throw beyondReach(`the archive unpacks to over ${LIMITS.swelling} times its size`, file);
  }
  return listed;
}

async function* contentOf(file: string, { deflated, checksum, packed, size, start }: Listed) {
  const seen = Object.assign(new ZipPassThrough(''), { ondata() {} });
  if (packed > 0) {
    const stored = createReadStream(file, { start, end: start + packed - 1 });
    try {
      for await (const chunk of deflated
        ? pipeline(stored, createInflateRaw({ chunkSize: 1 << 18 }), () => {})
        : stored) {
        seen.push(chunk);
        if (seen.size > size) break;
        yield chunk as Uint8Array;
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code?.startsWith('Z_')
        ? damaged(file)
        : explainFileError(error, 'read', file);
    }
  }
  seen.push(new Uint8Array(0), true);
  if (seen.size !== size || seen.crc >>> 0 !== checksum) throw damaged(file);
}

function partsOf(name: string, file: string): string[] {
  const parts = name.split(/[\\/]/);
  // Windows drops the blanks at the end of a name.
  if (/^([\\/]|[a-z]:)/i.test(name) || parts.some((part) => /^\.\.[. ]*$/.test(part))) {
    throw new InputError(`the archive has a file outside its own folder: ${quote(name)}`, { file });
  }
  return parts.filter((part) => part !== '' && part !== '.');
}

/** The files of a zip archive. One that holds too much, or names a place outside itself, is refused at once. */
export async function readZip(file: string): Promise<ZipEntry[]> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    return (await readDirectory(handle, file))
      .filter(({ name }) => !/[\\/]$/.test(name))
      .map((entry) => ({ parts: partsOf(entry.name, file), content: () => contentOf(file, entry) }))
      .filter(({ parts }) => parts.length > 0);
  } catch (error) {
    throw explainFileError(error, 'read', file);
  } finally {
    await handle?.close();
  }
}
