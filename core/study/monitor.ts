/** Where a run says what it has to say, and how its time is shared among the phases. */
import { type Place, type Warn, withPlace } from '../base/errors.js';
import type { PhaseSeconds } from './types.js';

type Phase = keyof PhaseSeconds | undefined;

export interface Audience {
  readonly warn: Warn;
  /** Takes what the `info` keys ask for. */
  readonly inform?: (message: string) => void;
  /** Hears of every change of phase. */
  readonly onPhase?: (phase: Phase) => void;
}

const noSeconds = (): PhaseSeconds => ({ refine: 0, assemble: 0, solve: 0, estimate: 0 });

export class Monitor {
  private seconds = noSeconds();
  private phase: Phase;
  private since = 0;

  constructor(private readonly audience: Audience) {}

  warn(message: string, place: Place = {}): void {
    this.audience.warn(withPlace(message, place));
  }

  inform(message: string): void {
    this.audience.inform?.(message);
  }

  private switchTo(phase: Phase): void {
    const now = performance.now();
    if (this.phase !== undefined) this.seconds[this.phase] += (now - this.since) / 1000;
    [this.phase, this.since] = [phase, now];
    this.audience.onPhase?.(phase);
  }

  /** Time in a phase within another counts for the inner one only. Work with no phase, such as true errors, is not counted. */
  time<T>(phase: Phase, work: () => T): T {
    const outer = this.phase;
    this.switchTo(phase);
    try {
      return work();
    } finally {
      this.switchTo(outer);
    }
  }

  /** The seconds since the last call. */
  takeSeconds(): PhaseSeconds {
    const { seconds } = this;
    this.seconds = noSeconds();
    return seconds;
  }
}
