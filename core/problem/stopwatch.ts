import type { PhaseSeconds } from '../study/types.js';

const noSeconds = (): PhaseSeconds => ({ refine: 0, assemble: 0, solve: 0, estimate: 0 });

/** Shares the time of a step among its phases. Time in a phase within another counts for the inner one only. */
export class Stopwatch {
  private seconds = noSeconds();
  private phase: keyof PhaseSeconds | undefined;
  private since = 0;

  /** `onPhase` hears of every change of phase. */
  constructor(private readonly onPhase?: (phase: keyof PhaseSeconds | undefined) => void) {}

  private switchTo(phase: keyof PhaseSeconds | undefined): void {
    const now = performance.now();
    if (this.phase !== undefined) this.seconds[this.phase] += (now - this.since) / 1000;
    [this.phase, this.since] = [phase, now];
    this.onPhase?.(phase);
  }

  /** Work with no phase, such as true errors, is not counted. */
  time<T>(phase: keyof PhaseSeconds | undefined, work: () => T): T {
    const outer = this.phase;
    this.switchTo(phase);
    try {
      return work();
    } finally {
      this.switchTo(outer);
    }
  }

  /** The seconds since the last call. */
  take(): PhaseSeconds {
    const { seconds } = this;
    this.seconds = noSeconds();
    return seconds;
  }
}
