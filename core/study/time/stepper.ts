/**
 * Chooses how each step is taken. Crank-Nicolson leaves what is rough in a solution swinging for ever, so by default the
 * steps after a rough start or a jump are made of backward Euler steps (Rannacher, 1984). As their number does not grow
 * when the timestep shrinks, the order stays 2.
 */
import type { Span } from '../../adapt/schedule.js';
import { ComputationError, InputError } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import { Field } from '../../fem/field.js';
import type { Monitor } from '../monitor.js';
import type { TransientSettings } from '../settings.js';
import type { Advance, StepRule, ThetaScheme } from './scheme.js';
import type { Timeline } from './timeline.js';
import { largestDifference, Spread } from './values.js';
import { STATES, Zigzag } from './zigzag.js';

/** Swings as shares of the solution's range: the least that is damped at the start, and the least that is not borne. */
const [SLIGHT, VISIBLE] = [2e-3, 2e-2];
/** A solution that decays is damped before a slight swing is this share of what is left of it. */
const OUTLASTING = 0.1;

export class Stepper {
  private readonly plain: StepRule;
  private readonly damps: boolean;
  private readonly start: number;
  private readonly spread = new Spread();
  private zigzag: Zigzag;
  /** The largest swing of the run. */
  private worst = { swing: 0, time: 0 };
  /** When the solution was last found to be rough. */
  private roughAt = -Infinity;
  /** The step with which the start was judged; 0 if no step changes the verdict. */
  private judgedWith = Infinity;
  /** Steps that a trial has taken, which the run may come to need. */
  private ahead: Advance[] = [];

  constructor(
    private readonly scheme: ThetaScheme,
    private readonly timeline: Timeline,
    private readonly settings: TransientSettings,
    private readonly monitor: Monitor,
    private readonly initial: Field,
    /** The root mean square of the error of `initial`. */
    private readonly initialError: number,
  ) {
    const { start } = settings.control;
    this.start = start;
    this.plain = { theta: settings.theta, parts: 1 };
    this.damps = settings.damped;
    this.zigzag = new Zigzag(initial);
    this.spread.add(initial);
    if (this.damps && this.boundaryJumps(initial, start)) [this.roughAt, this.judgedWith] = [start, 0];
  }

  /** Whether the Dirichlet values just after a time are not those of the solution. */
  private boundaryJumps(u: Field, time: number, least = 1e-6): boolean {
    const held = new Field(u.space, u.values.slice());
    this.scheme.discretisation.conditions.impose([held], this.timeline.beside(time, 'after'));
    return largestDifference(u.values, held.values) > least * new Spread().add(u).add(held).range;
  }

  /** Takes a few plain steps on trial, and returns their swing and the range of the solution in them. */
  private tryPlain(old: Field, { from, timestep: wanted }: Span): { swing: number; range: number } {
    const stop = this.timeline.nextStop(from);
    const timestep = Math.min(wanted, (stop - from) / (STATES - 1));
    const [zigzag, spread] = [new Zigzag(old), new Spread().add(old)];
    let [u, time, swing] = [old, from, 0];
    this.ahead = [];
    try {
      while (this.ahead.length < STATES - 1) {
        const span = { from: time, time: Math.min(time + timestep, stop), timestep };
        const step = this.scheme.advance(this.timeline, u, span, this.plain);
        this.ahead.push(step);
        [u, time, swing] = [step.u, span.time, zigzag.add(step.u, timestep)];
        spread.add(u);
      }
    } catch (error) {
      // If the fault is not the plain scheme's, the run meets it too, and reports it in its turn.
      if (!(error instanceof ComputationError || error instanceof InputError)) throw error;
      return { swing: this.damps && this.ahead.length === 0 ? Infinity : 0, range: 0 };
    }
    return { swing, range: spread.range };
  }

  private judgeStart(old: Field, span: Span): void {
    // A step that was tried again and is much shorter may not ring.
    if (span.timestep > this.judgedWith / 4) return;
    const { swing, range } = this.tryPlain(old, span);
    // The interpolant of smooth data swings too, by about its own error.
    const rough = swing > Math.min(VISIBLE * range, Math.max(SLIGHT * range, 2 * this.initialError));
    [this.roughAt, this.judgedWith] = rough ? [this.start, span.timestep] : [-Infinity, 0];
  }

  ruleFor(from: number, timestep: number): StepRule {
    const elapsed = (from - Math.max(this.roughAt, this.timeline.lastJump(from))) / timestep;
    return this.damps && elapsed < 1.49 ? { theta: 1, parts: elapsed < 0.49 ? 8 : 4 } : this.plain;
  }

  /** See `Skew`. */
  readonly skew = (from: number, timestep: number): number => {
    const { theta, parts } = this.ruleFor(from, timestep);
    return Math.abs(theta - 0.5) / parts;
  };

  /** With `finer`, in that many times the usual number of parts. */
  take(old: Field, span: Span, finer = 1): Advance {
    const { scheme, timeline } = this;
    if (this.damps && span.from === this.start) this.judgeStart(old, span);
    const { theta, parts } = this.ruleFor(span.from, span.timestep);
    const known = this.ahead.shift();
    const fits = known?.last.old === old && known.last.time === span.time && known.last.timestep === span.timestep;
    if (fits && parts * finer === 1) return known;
    this.ahead = [];
    return scheme.advance(timeline, old, span, { theta, parts: parts * finer });
  }

  /** What the scheme of a `theta` line makes of the start or a jump, where the steps that follow would not tell. */
  private checkPlain(old: Field, span: Span): void {
    const { timeline, start } = this;
    const { from, timestep } = span;
    const { theta } = this.plain;
    if (timeline.nextStop(from) - from < (STATES - 1.5) * timestep && this.worst.swing <= VISIBLE * this.spread.range)
      this.note(this.tryPlain(old, span).swing, from);
    const isLate = (1 - theta) * timestep > 0.005 * (timeline.end - from);
    if (isLate && this.boundaryJumps(from === start ? this.initial : old, from, VISIBLE)) {
      const message = `with theta ${theta}, a Dirichlet value that jumps, or that differs from the initial value, takes effect ${short(1 - theta)} of a step late; without the "theta" line it acts at once`;
      this.monitor.warn(message, this.settings.places.theta);
    }
  }

  private note(swing: number, time: number): void {
    if (swing > this.worst.swing) this.worst = { swing, time };
  }

  private needsDamping(swing: number): boolean {
    const { range } = this.spread;
    return swing > VISIBLE * range || (swing > 1e-7 * range && swing > OUTLASTING * this.zigzag.size);
  }

  accept(old: Field, u: Field, span: Span): void {
    const { from, time, timestep } = span;
    this.spread.add(u);
    if (this.plain.theta === 1) return;
    if (from === this.start || from === this.timeline.lastJump(from)) {
      this.zigzag = new Zigzag(old);
      if (!this.damps) this.checkPlain(old, span);
    }
    // A mesh that goes to and fro makes swings of its own, which no damping cures.
    if (this.damps && !this.zigzag.livesOn(u.space)) this.zigzag = new Zigzag(old);
    const swing = this.zigzag.add(u, timestep);
    this.note(swing, time);
    if (this.damps && this.needsDamping(swing)) [this.roughAt, this.zigzag] = [time, new Zigzag(u)];
  }

  /** At the end of the run, when the solution's range is known. */
  warnOfRinging(): void {
    const { places } = this.settings;
    const share = this.worst.swing / this.spread.range;
    if (!(share > VISIBLE)) return;
    const cure = this.damps
      ? 'shorten "adapt->timestep", or give "theta: 1"'
      : 'remove the "theta" line for a scheme of second order that damps this, or shorten "adapt->timestep"';
    const message = `the solution rings: near time ${short(this.worst.time)} it oscillates from step to step by ${short(100 * share, 2)}% of its range; ${cure}`;
    this.monitor.warn(message, places.theta ?? places.timestep);
  }
}
