import { fstatSync, writeFileSync } from 'node:fs';

/** Ends quietly when the reader of standard output has gone, and with status 1 when the output cannot be written. */
export function guardOutput(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit(0);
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
