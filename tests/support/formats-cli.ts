import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Readable } from 'node:stream';
import { vi } from 'vitest';

type Command = (args: string[]) => Promise<number>;

/** Runs a command in this process, which is much quicker than starting one, and returns what it prints. */
export async function printed(command: Command, cwd: string, line: string, input: string | Uint8Array = '') {
  const output = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((chunk, done?: unknown) => {
      output[name] += chunk.toString();
      if (typeof done === 'function') done();
      return true;
    }),
  );
  const stdin = vi
    .spyOn(process, 'stdin', 'get')
    .mockReturnValue(Readable.from([Buffer.from(input)]) as typeof process.stdin);
  // What a direct write leaves over goes to the stream.
  const { writeSync } = fs;
  const direct = vi.spyOn(fs, 'writeSync').mockImplementation((...args) => (args[0] === 1 ? 0 : writeSync(...args)));
  syncBuiltinESMExports();
  const before = process.cwd();
  process.chdir(cwd);
  try {
    await command(line.split(' ').filter((word) => word !== ''));
    return output;
  } finally {
    process.chdir(before);
    for (const spy of [...spies, stdin, direct]) spy.mockRestore();
    syncBuiltinESMExports();
  }
}

/** The words of a text on one line, with numbers rounded to 9 decimals. */
export function words(text: string): string {
  const tidy = (word: string) => (Number.isNaN(Number(word)) ? word : String(Number(Number(word).toFixed(9))));
  return text.trim().split(/\s+/).map(tidy).join(' ');
}
