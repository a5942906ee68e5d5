/** After a failure: the datum that is not finite where it is used. Looking only then costs a good run nothing. */
import { ComputationError, InputError, type Place } from '../base/errors.js';
import { lagrange } from '../element/lagrange.js';
import { quadrature } from '../element/quadrature.js';
import { Scope } from '../fem/assembly/environment.js';
import { groupsOf, type Region } from '../fem/assembly/groups.js';
import { sampleScalars } from '../fem/assembly/job.js';
import { alongAxes } from '../fem/detail/data.js';
import { expandFormula } from '../formula/expand.js';
import { formula } from '../formula/parse.js';
import { generate } from '../formula/tensor.js';
import { type Formula, placeIn } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { byRegion, placeOf } from './coefficient.js';
import type { Discretisation } from './discretisation.js';
import type { Coefficient, Purpose } from './model.js';
import { evaluatedAt, type Fields } from './names.js';
import { partOf } from './placement.js';

interface Suspect {
  /** As the message calls it. */
  readonly what: string;
  readonly term: Formula;
  readonly region: Region;
  readonly atNodes?: boolean;
  readonly place?: Place;
}

/** The first value that is not finite, and where it is taken. */
function firstFault(
  term: Formula,
  { region, atNodes }: Suspect,
  { degree, order }: Discretisation,
): string | undefined {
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

/** Each region's value in that region, and then the value for the rest. */
function* valuesOf(coefficient: Coefficient, mesh: Mesh): Generator<Suspect> {
  const { name, purpose, values } = coefficient;
  const common = { what: `the ${name}`, atNodes: purpose === 'initial' };
  for (const { part, formula: term, place } of values)
    if (part !== undefined) yield { ...common, term, region: partOf(mesh, part), place };
  const whole = values.find(({ part }) => part === undefined);
  const term = values.length > 1 ? byRegion(coefficient, alongAxes) : whole?.formula;
  if (whole && term) yield { ...common, term, region: mesh, place: whole.place };
}

/** What the user wrote comes before what is derived from it. */
function* suspects({ model, conditions }: Discretisation, mesh: Mesh): Generator<Suspect> {
  const inCells = (...purposes: Purpose[]): Coefficient[] =>
    purposes.flatMap((wanted) => model.coefficients.filter(({ purpose, on }) => purpose === wanted && on === 'region'));
  for (const each of inCells('stiffness', 'factor', 'exact', 'load', 'initial')) yield* valuesOf(each, mesh);
  const [stiffness] = inCells('stiffness');
  for (const [unknown, { equation, exact }] of model.unknowns.entries()) {
    const { source, flux } = equation;
    const ofExact = exact && placeIn(exact);
    const what = exact ? 'the source derived from the exact solution' : 'the source';
    yield { what, term: source, region: mesh, place: ofExact ?? placeIn(source) };
    for (const { domain: region, fixed, natural } of conditions.on(mesh, unknown)) {
      const onSides = (name: string, term: Formula): Suspect => ({
        what: `the ${name}`,
        term,
        region,
        place: term.place ?? ofExact,
      });
      if (natural?.robin) yield onSides('robin factor', natural.robin);
      if (natural) yield onSides('neumann value', natural.value);
      if (fixed) yield { ...onSides('dirichlet value', fixed.value), atNodes: true };
    }
    if (flux) {
      const place = stiffness && placeOf(stiffness);
      yield {
        what: `the ${stiffness?.name ?? 'flux'} or its derivative`,
        term: formula`div(${flux})`,
        region: mesh,
        place,
      };
    }
    if (exact)
      yield { what: 'the gradient of the exact solution', term: formula`grad(${exact})`, region: mesh, place: ofExact };
  }
}

/**
 * Runs `work`. If it fails, and some datum is not finite where it is used, blames that datum with its line and the
 * point. A stationary problem has no `time`.
 */
export function blamingData<T>(
  discretisation: Discretisation,
  fields: Fields,
  time: number | undefined,
  work: () => T,
): T {
  const own = discretisation.inOrder(fields);
  const guesses = discretisation.structure.linear ? undefined : own.map(({ values }) => values.slice());
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    // The failed solve may have left values that are not finite themselves.
    for (const [i, { values }] of own.entries()) {
      if (guesses) values.set(guesses[i]);
      else values.fill(0);
    }
    const when = time === undefined ? '' : ` at time ${Number(time.toPrecision(6))}`;
    for (const suspect of suspects(discretisation, own[0].space.mesh)) {
      const fault = firstFault(evaluatedAt(suspect.term, time, fields), suspect, discretisation);
      if (fault) throw new InputError(`${suspect.what} is ${fault}${when}`, suspect.place);
    }
    throw error;
  }
}

export function requireFinite(value: number, what: string): number {
  if (Number.isFinite(value)) return value;
  throw new ComputationError(`${what} is not finite`);
}
