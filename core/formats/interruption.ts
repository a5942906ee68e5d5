import { rmSync } from 'node:fs';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const unfinished = new Set<string>();
let listening = false;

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
  if (listening === (method === 'on')) return;
  listening = !listening;
  process[method]('exit', removeUnfinished);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/** Sees to it that a temporary file does not outlive the process, until `removeNow`. */
export function removeIfInterrupted(temporary: string): void {
  listen('on');
  unfinished.add(temporary);
}

export function removeNow(temporary: string): void {
  rmSync(temporary, { force: true });
  unfinished.delete(temporary);
  // A signal that arrived during synchronous work is still queued, and would be lost with its listener.
  setImmediate(() => unfinished.size === 0 && listen('off'));
}
