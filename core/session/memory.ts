// The memory that a solver's process may use, and the watch on it.
import { existsSync, readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';

/** What the watchdog writes to standard error before it ends its process. */
export const OVER_BUDGET = 'residua: over the memory budget';

/** Most of the machine's memory, or of its container's. */
export function defaultMemoryBudget(): number {
  return Math.round(0.75 * Math.min(totalmem(), process.constrainedMemory?.() || Infinity));
}

const LIMITS_FILE = '/proc/self/limits';

/** Whether this process might not get eight times its peak memory. Under `ulimit -v` there is no telling. */
export function memoryIsShort(): boolean {
  if (8 * 1024 * process.resourceUsage().maxRSS > defaultMemoryBudget()) return true;
  return existsSync(LIMITS_FILE) && /^Max (address space|data size) +\d/m.test(readFileSync(LIMITS_FILE, 'latin1'));
}

export const formatBytes = (bytes: number): string =>
  bytes >= 1e9 ? `${Number((bytes / 1e9).toPrecision(3))} GB` : `${Math.round(bytes / 1e6)} MB`;

// Kernel calls block the main thread for seconds, so a thread of its own has to keep watch.
const WATCHDOG = `
  const { budget, parent, notice } = require('node:worker_threads').workerData;
  const orphaned = () => { try { process.kill(parent, 0); return false; } catch { return true; } };
  setInterval(() => {
    const over = process.memoryUsage.rss() > budget;
    if (over) require('node:fs').writeSync(2, notice + '\\n');
    if (over || orphaned()) process.kill(process.pid, 'SIGKILL');
  }, 40);`;

/** Ends this process as soon as it passes the budget, or its parent is gone. */
export function watchProcess(budget: number): void {
  new Worker(WATCHDOG, { eval: true, workerData: { budget, parent: process.ppid, notice: OVER_BUDGET } }).unref();
}
