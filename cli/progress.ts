// The terminal's line that tells how far a long run has come.
import { isatty } from 'node:tty';
import { loadAddon } from '../core/kernels/addon.js';
import type { PhaseSeconds } from '../core/study/types.js';

type Phase = keyof PhaseSeconds | undefined;

/** See native/src/base/status.h. */
interface StatusLine {
  showStatus(status: { text: string; age: number; delay: number }): void;
  hideStatus(): void;
}

/** The seconds of a run that show nothing. */
const DELAY = 1;
/** The columns that the line keeps for the age of the run. */
const AGE_WIDTH = 12;
const DOING = { refine: 'refining', assemble: 'assembling', solve: 'solving', estimate: 'estimating' };

/** Without the addon's thread, the line changes only when the phase does. */
function plainLine(): StatusLine {
  let width = 0;
  const draw = (line: string): void => {
    if (width + line.length > 0) process.stderr.write(`\r${line.padEnd(width)}\r`);
    width = line.length;
  };
  return {
    showStatus: ({ text, age, delay }) => draw(age < delay ? '' : `${age.toFixed(1)} s  ${text}`),
    hideStatus: () => draw(''),
  };
}

function statusLine(): StatusLine {
  try {
    return loadAddon() as StatusLine;
  } catch {
    return plainLine();
  }
}

/** Says what a long run is doing, in one line on standard error if that is a terminal. */
export class Progress {
  private readonly line = isatty(2) ? statusLine() : undefined;
  private task: string | undefined;
  private phase: Phase;

  private draw(): void {
    const { line, task, phase } = this;
    if (line === undefined || task === undefined) return;
    // A line that wraps could not be wiped.
    const room = Math.max(1, (process.stderr.columns || 80) - AGE_WIDTH);
    const text = (phase === undefined ? task : `${task}: ${DOING[phase]}`).slice(0, room);
    line.showStatus({ text, age: process.uptime(), delay: DELAY });
  }

  readonly onPhase = (phase: Phase): void => {
    this.phase = phase;
    this.draw();
  };

  /** Prints a message on standard error, clear of the line. */
  readonly say = (message: string): void => {
    this.line?.hideStatus();
    process.stderr.write(`${message}\n`);
    this.draw();
  };

  /** The line is there only during `work`, so anything may be printed between two calls. */
  async during<T>(task: string, work: () => T | Promise<T>): Promise<T> {
    this.task = task;
    this.draw();
    try {
      return await work();
    } finally {
      this.task = undefined;
      this.line?.hideStatus();
    }
  }
}
