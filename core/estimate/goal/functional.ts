/** A quantity of interest: its value for a function, and its derivative. */
import { InputError } from '../../base/errors.js';
import { assembleVector } from '../../fem/assembly/assemble.js';
import { Scope } from '../../fem/assembly/frame.js';
import { groupsOf, type Region } from '../../fem/assembly/groups.js';
import { basisTable, sampleScalars } from '../../fem/assembly/job.js';
import type { Leaf } from '../../fem/assembly/view.js';
import { cellIntegrals } from '../../fem/cellwise.js';
import { test, toFormula } from '../../fem/expression.js';
import type { Field } from '../../fem/field.js';
import { asShape, firstSide, variation } from '../../fem/macros.js';
import type { Space } from '../../fem/space.js';
import { coefficients } from '../../formula/derivative.js';
import { expandFormula } from '../../formula/expand.js';
import { ancestors, TEST } from '../../formula/graph.js';
import { type Formula, substitute } from '../../formula/tree.js';
import { Domain } from '../../mesh/domain.js';
import { locate } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';

/** A formula in `u`, integrated over a region or, with `reference`, taken at that point of the region's only cell. */
export interface GoalTerm {
  readonly integrand: Formula;
  readonly region: Region;
  readonly reference?: readonly number[];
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
  const { items } = expandFormula(variation(term, field, direction), scope.frame);
  return ancestors(items).some((scalar) => scope.leaves.get(scalar)?.source === scope.nodal(field));
}

/** What each cell adds to the goal. */
export function goalByCell(mesh: Mesh, goal: readonly GoalTerm[], u: Formula, order: number): Float64Array {
  const sums = new Float64Array(mesh.cellCount);
  for (const term of goal) {
    const { region, reference } = term;
    const integrand = integrandFor(term, u);
    if (reference) {
      const scope = scopeOf(region) as Scope;
      const [value] = sampleScalars(scope, [reference], expandFormula(integrand, scope.frame).items);
      sums[(region as Domain).members[0]] += value;
    } else {
      const values = cellIntegrals({ region, integrand, order });
      for (let cell = 0; cell < sums.length; cell++) sums[cell] += values[cell];
    }
  }
  return sums;
}

/** The goal's derivative at a field, in the direction of each basis function of a space. */
export function goalDerivative(goal: readonly GoalTerm[], at: Field, space: Space, order: number): Float64Array {
  const vector = new Float64Array(space.size);
  for (const term of goal) {
    const { region, reference } = term;
    const integrand = variation(integrandFor(term, toFormula(at)), at, test(space).formula);
    if (reference === undefined) {
      assembleVector([{ region, integrand, order }], space, vector);
      continue;
    }
    const scope = scopeOf(region) as Scope;
    const [root] = expandFormula(integrand, scope.frame).items;
    const nodes = space.nodesOf((region as Domain).members[0]);
    for (const [leaf, factor] of root.value === 0 ? [] : coefficients(scope.graph, root, TEST)) {
      const [weight] = sampleScalars(scope, [reference], [factor]);
      const basis = basisTable(scope.leaves.get(leaf) as Leaf, [reference]);
      for (const [i, node] of nodes.entries()) vector[node] += weight * basis[i];
    }
  }
  return vector;
}
