// The system holds these locks for the process and drops them when it ends, however it ends. A lock file would
// outlive Ctrl-C, unless a signal handler made that wait for the solver.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { constants, openSync, realpathSync } from 'node:fs';
import { createServer } from 'node:net';
import { InputError } from '../core/base/errors.js';

/** The flag of macOS and the BSDs that locks what it opens. */
const O_EXLOCK = 0x20;
/** Some versions of Node pad the name of an abstract socket to this length, and others do not. */
const SOCKET_NAME_LENGTH = 108;

async function take(folder: string): Promise<void> {
  if (process.platform !== 'linux' && process.platform !== 'win32') {
    openSync(folder, constants.O_RDONLY | constants.O_NONBLOCK | O_EXLOCK);
    return;
  }
  const name = `residua-results-v1-${createHash('sha256').update(realpathSync.native(folder)).digest('hex')}`;
  const address = process.platform === 'linux' ? `\0${name}`.padEnd(SOCKET_NAME_LENGTH, '-') : `\\\\.\\pipe\\${name}`;
  const holder = createServer((visitor) => visitor.destroy());
  await once(holder.listen(address).unref(), 'listening');
}

/** Keeps other runs on this machine out of a folder until this process ends. A system with no locks refuses nothing. */
export async function lockFolder(folder: string): Promise<void> {
  await take(folder).catch(({ code }: NodeJS.ErrnoException) => {
    if (code !== 'EADDRINUSE' && code !== 'EAGAIN') return;
    throw new InputError('another run is writing to this folder; wait for it to end, or choose another folder', {
      file: folder,
    });
  });
}
