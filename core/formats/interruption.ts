import { rmSync } from 'node:fs';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

function onSignal(signal: NodeJS.Signals): void {
  // A program with a handler of its own decides when to stop; the exit handler then cleans up.
  if (process.listenerCount(signal) > 1) return;
  removeUnfinished();
  listen('off');
  process.kill(process.pid, signal);
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', removeUnfinished);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/** Runs `work`, and removes the temporary file if the process is ended before it is done. */
export async function untilFinished(temporary: string, work: () => Promise<void>): Promise<void> {
  if (unfinished.size === 0) listen('on');
  unfinished.add(temporary);
  try {
    await work();
  } finally {
    unfinished.delete(temporary);
    if (unfinished.size === 0) listen('off');
  }
}
