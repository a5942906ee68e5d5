// Standard output, for commands that must start fast and whose reader may leave early.
import { fstatSync, writeFileSync, writeSync } from 'node:fs';

let outlives = false;

/** For a command that has more to do than to print: it goes on, unheard, when its readers have gone. */
export function outliveReaders(): void {
  outlives = true;
  process.stderr.on('error', () => {});
}

/** Ends quietly when the reader of standard output has gone, and with status 1 when the output cannot be written. */
function guardOutput(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return outlives || process.exit(0);
    const cause = error.code === 'ENOSPC' ? 'the disk is full' : error.message;
    process.stderr.write(`residua: cannot write the standard output: ${cause}\n`);
    process.exit(1);
  });
  if (!fstatSync(1).isFile()) return;
  // Node's stream takes a short write to a file for a complete one, and a disk that fills up gives exactly that.
  process.stdout._write = (chunk: Uint8Array, _encoding, done) => {
    try {
      writeFileSync(1, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

let guarded = false;

/** Node's stream is set up on first use, since that takes as long as a small command's own work. */
export function standardOutput(): NodeJS.WriteStream {
  if (!guarded) guardOutput();
  guarded = true;
  return process.stdout;
}

/** Prints a number, as a command's only output. The stream is left the errors, and whatever did not fit. */
export function printNumber(digits: string): void {
  let rest = `${digits}\n`;
  try {
    rest = rest.slice(writeSync(1, rest));
  } catch {
    // The stream meets the same error.
  }
  if (rest !== '') standardOutput().write(rest);
}
