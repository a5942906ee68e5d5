import { ComputationError, InputError } from '../base/errors.js';
import { lagrange } from '../element/lagrange.js';
import { quadrature } from '../element/quadrature.js';
import { Scope } from '../fem/assembly/environment.js';
import { groupsOf, type Region } from '../fem/assembly/groups.js';
import { sampleScalars } from '../fem/assembly/job.js';
import { toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { expandFormula } from '../formula/expand.js';
import { formula } from '../formula/parse.js';
import { generate } from '../formula/tensor.js';
import type { Formula } from '../formula/tree.js';
import type { Context } from './context.js';
import { bind } from './equation.js';
import { findPart } from './regions.js';

interface Suspect {
  /** The key that it is given by or derived from. */
  readonly key: string;
  readonly what: string;
  readonly term: Formula;
  readonly region: Region;
  readonly atNodes?: boolean;
  readonly place?: Formula['place'];
}

/** The first value that is not finite, and where it is taken. */
function firstFault(term: Formula, { region, atNodes }: Suspect, { degree, order }: Context): string | undefined {
  for (const group of groupsOf(region, true)) {
    const scope = new Scope(group);
    const { env } = scope;
    const n = env.dimension;
    const outputs = [...generate(n, (axis) => env.coordinate(axis)), ...expandFormula(term, env).items];
    const rules = [order, 2 * degree + 2, 2 * degree].map((exact) => quadrature(group.kind, exact).points);
    for (const points of atNodes ? [lagrange(group.kind, degree).nodes] : rules) {
      const values = sampleScalars(scope, points, outputs);
      const at = values.findIndex((value) => !Number.isFinite(value));
      if (at < 0) continue;
      const first = at - (at % outputs.length);
      const point = Array.from(values.subarray(first, first + n), (x) => Number(x.toPrecision(6)));
      return `${values[at]} at (${point.join(', ')})`;
    }
  }
  return undefined;
}

function* suspects({ settings, equation }: Context, uh: Field): Generator<Suspect> {
  const { mesh } = uh.space;
  const given = (key: string): Suspect[] =>
    settings.pieces(key).map(({ part, formula: term, place }) => {
      const region = part === undefined ? mesh : (findPart(mesh, part, 'region') as Region);
      return { key, what: `the ${key}`, term, region, place };
    });
  const wholly = (key: string): Suspect[] => given(key).filter((_, i, all) => i > 0 || all.length === 1);
  for (const key of ['diffusion', 'convection', 'reaction', 'viscosity', 'young modulus', 'poisson ratio'])
    yield* wholly(key);
  for (const key of ['exact solution', 'exact pressure', 'source']) yield* wholly(key);
  yield* wholly('initial value').map((suspect) => ({ ...suspect, atNodes: true }));
  const derivedFrom = (key: string): string => (settings.has(key) ? key : 'exact solution');
  yield {
    key: derivedFrom('source'),
    what: settings.has('source') ? 'the source' : 'the source derived from the exact solution',
    term: equation.source,
    region: mesh,
  };
  for (const { domain: region, essential, value, robin } of equation.conditions(mesh)) {
    const key = essential ? 'dirichlet value' : 'neumann value';
    if (robin) yield { key: 'robin factor', what: 'the robin factor', term: robin, region, place: robin.place };
    yield { key: derivedFrom(key), what: `the ${key}`, term: value, region, atNodes: essential, place: value.place };
  }
  yield* wholly('nonlinear term');
  const flux = formula`div(${equation.flux(toFormula(uh))})`;
  yield { key: 'diffusion', what: 'the diffusion or its derivative', term: flux, region: mesh };
  if (equation.exact) {
    yield {
      key: 'exact solution',
      what: 'the gradient of the exact solution',
      term: formula`grad(${equation.exact})`,
      region: mesh,
    };
  }
}

/**
 * Runs `work`. If it fails, and some datum is not finite where it is used, blames that datum with its line and the
 * point. Looking only after a failure costs a good run nothing.
 */
export function blamingData<T>(context: Context, uh: Field, time: number, work: () => T): T {
  const guess = context.equation.nonlinear ? uh.values.slice() : undefined;
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    if (guess) uh.values.set(guess);
    else uh.values.fill(0);
    for (const suspect of suspects(context, uh)) {
      const fault = firstFault(bind(suspect.term, toFormula(uh), time), suspect, context);
      const when = context.settings.kind === 'heat' ? ` at time ${Number(time.toPrecision(6))}` : '';
      if (fault)
        throw new InputError(
          `${suspect.what} is ${fault}${when}`,
          suspect.place ?? context.settings.place(suspect.key),
        );
    }
    throw error;
  }
}

export function requireFinite(value: number, what: string): number {
  if (Number.isFinite(value)) return value;
  throw new ComputationError(`${what} is not finite`);
}
