// Runs another program and collects what it prints.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import { packageRoot } from '../../core/base/root.js';

export interface RunOptions {
  /** The project's folder by default. */
  readonly cwd?: string;
  readonly input?: string | Uint8Array;
  /** Added to this process's environment; `undefined` removes a variable. */
  readonly env?: NodeJS.ProcessEnv;
  /** Milliseconds after which the program is stopped. */
  readonly timeout?: number;
}

export interface RunResult {
  /** `null` if a signal ended the program. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stdoutBytes: Buffer;
  readonly stderr: string;
}

/** Runs a program to its end. It is asynchronous because vitest gives up on a worker that blocks for long. */
export async function runProgram(program: string, args: string[], options: RunOptions = {}): Promise<RunResult> {
  const env = { ...process.env, ...options.env };
  const child = spawn(program, args, { cwd: options.cwd ?? packageRoot(), env, timeout: options.timeout ?? 170_000 });
  child.stdin.on('error', () => {}); // a program may end without reading its input
  child.stdin.end(options.input);
  const [stdoutBytes, stderr, [status]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout: stdoutBytes.toString(), stdoutBytes, stderr };
}
