/**
 * A quantity of interest: its value for a function, and its derivative. It is a sum of terms
 *
 *   J(u) = integral of j(x, u, grad u) over a region,   or   J(u) = j(p, u(p), grad u(p)) at a point p.
 *
 * The derivative J'(u; phi_i) for each basis function phi_i is the load of the dual problem.
 */
import { InputError } from '../../base/errors.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import { Scope } from '../../fem/assembly/environment.js';
import { groupsOf, type Region } from '../../fem/assembly/groups.js';
import { basisTable, sampleScalars } from '../../fem/assembly/job.js';
import type { Leaf } from '../../fem/assembly/view.js';
import { cellIntegrals } from '../../fem/cellwise.js';
import { survey } from '../../fem/detail/survey.js';
import type { DataOnRegion, Survey } from '../../fem/detail/types.js';
import { test, toFormula } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { asShape, firstSide, variation } from '../../fem/macros.js';
import type { Space } from '../../fem/space.js';
import { coefficients } from '../../formula/derivative.js';
import { expandFormula } from '../../formula/expand.js';
import { ancestors, TEST } from '../../formula/graph.js';
import { formula } from '../../formula/parse.js';
import { type Formula, substitute } from '../../formula/tree.js';
import { locate } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Domain } from '../../mesh/mesh.js';
import { thresholdsIn, thresholdVariation, type Uncertainty } from './thresholds.js';

/** A formula in `u`, integrated over a region or, with `reference`, taken at that point of the region's only cell. */
export interface GoalTerm {
  readonly integrand: Formula;
  readonly region: Region;
  readonly reference?: readonly number[];
  /** What the rule misses of the integrand, for one function. */
  readonly detail?: Survey;
}

export function pointTerm(mesh: Mesh, integrand: Formula, point: readonly number[]): GoalTerm {
  const shown = `(${point.join(', ')})`;
  if (point.length !== mesh.worldDimension || !point.every(Number.isFinite)) {
    throw new InputError(`found ${shown} for the goal's point; expected ${mesh.worldDimension} finite coordinates`);
  }
  const location = locate(mesh, point);
  if (location === undefined) throw new InputError(`the goal's point ${shown} lies outside the mesh`);
  const region = new Domain(mesh, { name: shown, dimension: mesh.dimension, members: Int32Array.of(location.cell) });
  return { integrand, region, reference: location.reference };
}

/** The integrand for one function. On an inner side it is seen from the cell that the side belongs to. */
export const integrandFor = ({ integrand }: GoalTerm, u: Formula): Formula =>
  firstSide(asShape(substitute(integrand, { u }), 'the goal', []));

function scopeOf(region: Region): Scope | undefined {
  for (const group of groupsOf(region)) return new Scope(group);
  return undefined;
}

/** Whether a term, which holds the field, is more than affine in it. `direction` is a test or trial function. */
export function isNonlinear(region: Region, term: Formula, field: Field, direction: Formula): boolean {
  const scope = scopeOf(region);
  if (scope === undefined) return false;
  const { items } = expandFormula(variation(term, toFormula(field), direction), scope.env);
  return ancestors(items).some((scalar) => scope.leaves.get(scalar)?.source === scope.nodal(field));
}

export function hasThreshold(term: GoalTerm, field: Field): boolean {
  const scope = scopeOf(term.region);
  const integrand = integrandFor(term, toFormula(field));
  return scope !== undefined && thresholdsIn(scope, expandFormula(integrand, scope.env).items[0], field).length > 0;
}

/** The terms with the detail that they have for one function: a field, or else a formula. */
export function surveyed(goal: readonly GoalTerm[], u: Field | Formula, order: number): GoalTerm[] {
  const solution = u instanceof Field ? u : undefined;
  return goal.map((term) => {
    if (term.reference) return term;
    const integrand = integrandFor(term, u instanceof Field ? toFormula(u) : u);
    const subject: DataOnRegion = {
      region: term.region,
      data: [{ name: 'the goal', term: integrand, shownBy: 'cells' }],
    };
    return {
      ...term,
      detail: survey([subject], { order, degree: 1, solution, throughSolution: true, complete: true }),
    };
  });
}

/** What each cell adds to the goal. */
export function goalByCell(mesh: Mesh, goal: readonly GoalTerm[], u: Formula, order: number): Float64Array {
  const sums = new Float64Array(mesh.cellCount);
  for (const term of goal) {
    const { region, reference } = term;
    const integrand = integrandFor(term, u);
    if (reference) {
      const scope = scopeOf(region) as Scope;
      const [value] = sampleScalars(scope, [reference], expandFormula(integrand, scope.env).items);
      sums[(region as Domain).members[0]] += value;
    } else {
      const values = cellIntegrals({ region, integrand, order, subdivision: term.detail });
      for (let cell = 0; cell < sums.length; cell++) sums[cell] += values[cell];
    }
  }
  return sums;
}

/** The derivative of a term's integrand at a field. With `uncertainty`, its thresholds move too. */
export function variationOf(term: GoalTerm, at: Field, direction: Formula, uncertainty?: Uncertainty): Formula {
  const integrand = integrandFor(term, toFormula(at));
  const plain = variation(integrand, toFormula(at), direction);
  return uncertainty
    ? formula`${plain} + ${firstSide(thresholdVariation(integrand, at, direction, uncertainty))}`
    : plain;
}

/** The goal's derivative at a field, in the direction of each basis function of a space. */
export function goalDerivative(
  goal: readonly GoalTerm[],
  at: Field,
  space: Space,
  order: number,
  uncertainty?: Uncertainty,
): Float64Array {
  const vector = new Float64Array(space.size);
  for (const term of goal) {
    const { region, reference } = term;
    const integrand = variationOf(term, at, test(space).formula, uncertainty);
    if (reference === undefined) {
      assembleVector([{ region, integrand, order, subdivision: term.detail }], space, vector);
      continue;
    }
    const scope = scopeOf(region) as Scope;
    // At a point nothing is integrated. Each derivative of the basis is taken there, times its coefficient.
    const [root] = expandFormula(integrand, scope.env).items;
    const nodes = space.nodesOf((region as Domain).members[0]);
    for (const [leaf, factor] of root.value === 0 ? [] : coefficients(scope.graph, root, TEST)) {
      const [weight] = sampleScalars(scope, [reference], [factor]);
      const basis = basisTable(scope.leaves.get(leaf) as Leaf, [reference]);
      for (const [i, node] of nodes.entries()) vector[node] += weight * basis[i];
    }
  }
  return vector;
}
