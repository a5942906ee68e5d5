/** The theta scheme: from the solution at one time to that at the next. */
import type { Span } from '../../adapt/schedule.js';
import type { Residual } from '../../estimate/residual.js';
import type { Term } from '../../fem/assembly/assemble.js';
import { test, toFormula } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { geometryOrder } from '../../fem/integrate.js';
import { norm } from '../../fem/norms.js';
import { formula } from '../../formula/parse.js';
import type { Formula } from '../../formula/tree.js';
import { release } from '../../linalg/release.js';
import type { Context } from '../../problem/context.js';
import { blamingData } from '../../problem/diagnose.js';
import { discretise } from '../../problem/discrete.js';
import { bind } from '../../problem/equation.js';
import { choosesAccuracy } from '../../problem/options.js';
import { mapIntegrands, strongForm, type WeakForm, weakForm } from '../../problem/weak-form.js';
import type { Timeline } from './timeline.js';

/** A step is taken in some equal parts, each with the theta scheme. */
export interface Method {
  readonly theta: number;
  readonly parts: number;
}

/** One solve of the theta scheme. Its times are those at which it takes the data. */
export interface Stride extends Span {
  readonly old: Field;
  readonly theta: number;
}

/** The outcome of a step, with the last of its parts. */
export interface Advance {
  readonly u: Field;
  readonly last: Stride;
  readonly solverIterations: number;
  readonly newtonIterations?: number;
}

/** (u - old) / tau + theta F(u, time) + (1 - theta) F(old, from) = 0, where F is the stationary part. */
function thetaScheme(context: Context, { old, from, time, timestep, theta }: Stride): WeakForm {
  const { space } = old;
  const { mesh } = space;
  const before = toFormula(old);
  // In this order, what is known of the data at each time serves again.
  const then = weakForm(context, space, theta < 1 ? from : time);
  const now = weakForm(context, space, time);
  const scaled = (terms: readonly Term[], factor: number, u?: Formula): Term[] =>
    factor === 0 ? [] : mapIntegrands(terms, (term) => formula`${factor} * ${bind(term, u)}`);
  const mass = (u: Formula): Term => ({
    region: mesh,
    integrand: formula`ddot(${u}, ${test(space).formula}) / ${timestep}`,
    order: 2 * space.degree + geometryOrder(mesh),
  });
  return {
    operator(u) {
      const [volume, ...sides] = scaled(now.operator(u), theta);
      // One term for both saves a pass over the mesh.
      return [
        volume ? { ...volume, integrand: formula`${volume.integrand} + ${mass(u).integrand}` } : mass(u),
        ...sides,
      ];
    },
    load: [
      mass(before),
      ...scaled(now.load, theta),
      ...scaled(then.load, 1 - theta, before),
      ...scaled(then.operator(before), theta - 1, before),
    ],
  };
}

/**
 * The strong form of a step, with the data and the operator of its end, as in ALBERTA. That holds the change of the
 * data within the step, which no mesh can lessen. `weighted` leaves it out, by taking both ends as the scheme does.
 */
export function strideResidual(context: Context, uh: Field, stride: Stride, weighted = false): Residual {
  const { old, from, time, timestep, theta } = stride;
  const now = strongForm(context, uh, time);
  const rate = formula`(${toFormula(uh)} - ${toFormula(old)}) / ${timestep}`;
  if (!weighted || theta === 1) return { ...now, lowerOrder: formula`${rate} + ${now.lowerOrder}` };
  const then = strongForm(context, old, from);
  const mean = (a: Formula, b: Formula): Formula => formula`${theta} * ${a} + ${1 - theta} * ${b}`;
  return {
    ...now,
    flux: mean(now.flux, then.flux),
    lowerOrder: formula`${rate} + ${mean(now.lowerOrder, then.lowerOrder)}`,
    natural: now.natural.map(({ domain, value }, i) => ({ domain, value: mean(value, then.natural[i].value) })),
  };
}

export function takeStride(context: Context, stride: Stride): Advance {
  const { settings, watch } = context;
  const { old, from, time, timestep, theta } = stride;
  const u = new Field(old.space, old.values.slice());
  // Algebraic errors add up over the steps, and the right-hand side is mostly the old solution.
  const errorTolerance = choosesAccuracy(settings)
    ? 1e-11 * norm(old) * Math.sqrt(1 / timestep) || undefined
    : undefined;
  const attempt = (): Advance => {
    const system = discretise(context, thetaScheme(context, stride), u, time);
    const { solverIterations, newtonIterations } = watch.time('solve', () => system.solve(errorTolerance));
    release(system);
    return { u, last: stride, solverIterations, newtonIterations };
  };
  return blamingData(context, u, theta < 1 ? from : time, () => blamingData(context, u, time, attempt));
}

/** Takes a step. At a break, the data is that of the step's own side. */
export function advance(context: Context, timeline: Timeline, start: Field, span: Span, method: Method): Advance {
  const { theta, parts } = method;
  const timestep = span.timestep / parts;
  const timeAt = (part: number): number => (part < parts ? span.from + part * timestep : span.time);
  const [first, final] = [timeline.beside(span.from, 'after'), timeline.beside(span.time, 'before')];
  const within = (part: number): number => Math.min(Math.max(timeAt(part), first), final);
  const take = (old: Field, part: number): Advance =>
    takeStride(context, { old, from: within(part), time: within(part + 1), timestep, theta });
  let result = take(start, 0);
  for (let part = 1; part < parts; part++) {
    const next = take(result.u, part);
    result = {
      ...next,
      solverIterations: result.solverIterations + next.solverIterations,
      newtonIterations: next.newtonIterations && next.newtonIterations + (result.newtonIterations ?? 0),
    };
  }
  return result;
}
