// Removes unfinished files when the process is interrupted.
import { rmSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const unfinished = new Set<string>();
let listening = false;
let kept = false;
let requests = 0;

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

function onSignal(signal: NodeJS.Signals): void {
  // A program with a handler of its own decides when to stop: it exits, or sends the signal again.
  if (process.listenerCount(signal) > 1) {
    stopListeningSoon();
    return;
  }
  removeUnfinished();
  listen('off');
  process.kill(process.pid, signal);
}

function listen(method: 'prependListener' | 'off'): void {
  if (listening === (method !== 'off')) return;
  listening = !listening;
  const events: NodeJS.EventEmitter = process;
  events[method]('exit', removeUnfinished);
  // Ahead of the program's own handlers, since one that is set with `once` is no longer counted when it has run.
  for (const signal of SIGNALS) events[method](signal, onSignal);
}

/** A signal that arrived during synchronous work is queued until the event loop polls, and is lost with its listener. */
function stopListeningSoon(): void {
  const request = ++requests;
  setImmediate(() => setImmediate(() => request === requests && unfinished.size === 0 && !kept && listen('off')));
}

/**
 * For a program that writes and computes by turns. Before brief work the listeners stay, as each removal may lose a
 * signal that arrives at that moment. Before long work they go, so that Ctrl-C need not wait for it.
 */
export async function beforeWork(brief: boolean): Promise<void> {
  kept = brief;
  stopListeningSoon();
  // The work must not come between a poll and the removal.
  for (let turn = 0; turn < 3; turn++) await nextTurn();
}

/** Does synchronous work, which Ctrl-C waits for. */
export function uninterrupted(work: () => void): void {
  listen('prependListener');
  try {
    work();
  } finally {
    stopListeningSoon();
  }
}

/**
 * Makes an empty file that does not outlive the process, until `removeNow`. This is synchronous, since a file that
 * another thread creates may appear just after the last removal.
 */
export function createTemporary(path: string): void {
  uninterrupted(() => writeFileSync(path, ''));
  unfinished.add(path);
}

export function removeNow(temporary: string): void {
  rmSync(temporary, { force: true });
  unfinished.delete(temporary);
  stopListeningSoon();
}
