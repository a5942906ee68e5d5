/** The residual estimators as a program calls them. */

import { InputError } from '../base/errors.js';
import { checkOptionNames } from '../base/options.js';
import { checkOrder, quadrature } from '../element/quadrature.js';
import { Scope } from '../fem/assembly/environment.js';
import { groupsOf } from '../fem/assembly/groups.js';
import { sampleScalars } from '../fem/assembly/job.js';
import { alongAxes, conductivityData, loadDatum } from '../fem/detail/data.js';
import { survey } from '../fem/detail/survey.js';
import { type Data, toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { flux } from '../fem/flux.js';
import { asShape } from '../fem/macros.js';
import { type NormName, norm } from '../fem/norms.js';
import { remainingBoundary } from '../fem/sides.js';
import { expandFormula } from '../formula/expand.js';
import { formula } from '../formula/parse.js';
import { constant, type Formula, substitute } from '../formula/tree.js';
import type { Forest } from '../mesh/forest/forest.js';
import { type Estimate, summarise } from './estimate.js';
import { CoarseningIndicators, ResidualIndicators } from './residual.js';
import { unresolvedDataIn, withCaveats } from './unresolved-data.js';

/** The discrete solution at the quadrature points of one cell. */
export interface CellValues {
  readonly cell: number;
  /** These include the cell's measure. */
  readonly weights: readonly number[];
  readonly points: readonly (readonly number[])[];
  /** [point][component] */
  readonly values: readonly (readonly number[])[];
  /** [point][component][direction] */
  readonly gradients: readonly (readonly (readonly number[])[])[];
}

/** Describes -div(A grad u) + f(x, u, grad u) = 0. In formulas, `u` is the discrete solution. */
export interface EstimatorOptions {
  /** A: a scalar or a matrix; for a vector field also A[i][j][m] or A[i][j][m][n]. 1 by default. */
  readonly diffusion?: Data;
  /** f. For -div(A grad u) = source, this is minus the source. */
  readonly lowerOrder?: Data;
  /** The Dirichlet boundaries, by name or number; all of the boundary by default. */
  readonly dirichlet?: readonly (string | number)[];
  /** The outward flux on the other boundaries. */
  readonly neumann?: Data;
  /** Whether the terms on sides use grad u + trans(grad u) for the gradient. */
  readonly symmetricGradient?: boolean;
  readonly norm?: NormName;
  /** The constants of the cell residual, the side residual and the coarsening indicator: 1, 1 and 0. */
  readonly C0?: number;
  readonly C1?: number;
  readonly C2?: number;
  /** The forest whose leaves the mesh is. C2 needs it. */
  readonly forest?: Forest;
  /** The quadrature order; twice the degree by default. */
  readonly order?: number;
  /** Its integral over each cell is added to eta_S^2. */
  readonly extra?: Data;
  /** What it returns is added to eta_S^2. */
  readonly cellTerm?: (values: CellValues) => number;
}

export interface HeatEstimatorOptions extends Omit<EstimatorOptions, 'norm'> {
  readonly timestep: number;
  /** The value of `t` in formulas. */
  readonly time?: number;
  /** The constant of the time indicator, 1 by default. */
  readonly C3?: number;
}

const COMMON_OPTIONS = 'diffusion lowerOrder dirichlet neumann symmetricGradient C0 C1 C2 forest order extra cellTerm';

function addCellTerms(
  uh: Field,
  order: number,
  cellTerm: (values: CellValues) => number,
  indicators: Float64Array,
): void {
  const { mesh, components: m } = uh.space;
  const n = mesh.worldDimension;
  const u = toFormula(uh);
  const pieces = (items: readonly number[], width: number): number[][] =>
    Array.from({ length: items.length / width }, (_, i) => items.slice(i * width, (i + 1) * width));
  let cell = 0;
  for (const group of groupsOf(mesh)) {
    const scope = new Scope(group);
    const { env } = scope;
    const rule = quadrature(group.kind, order);
    const own = expandFormula(u, env).items;
    const axes = Array.from({ length: n }, (_, axis) => axis);
    const slopes = own.flatMap((item) => axes.map((axis) => env.partial(item, axis)));
    const outputs = [env.measure, ...axes.map((axis) => env.coordinate(axis)), ...own, ...slopes];
    const samples = sampleScalars(scope, rule.points, outputs);
    const size = outputs.length * rule.points.length;
    for (let at = 0; at < samples.length; at += size, cell++) {
      const rows = pieces([...samples.subarray(at, at + size)], outputs.length);
      indicators[cell] += cellTerm({
        cell,
        weights: rows.map((row, q) => row[0] * rule.weights[q]),
        points: rows.map((row) => row.slice(1, 1 + n)),
        values: rows.map((row) => row.slice(1 + n, 1 + n + m)),
        gradients: rows.map((row) => pieces(row.slice(1 + n + m), n)),
      });
    }
  }
}

function estimateWith(uh: Field, options: EstimatorOptions, time: number, rate?: Formula, coarsened?: Field): Estimate {
  const { mesh, degree, valued, components } = uh.space;
  const { norm: name = 'H1', C0 = 1, C1 = 1, C2 = 0, order = 2 * degree, forest, cellTerm } = options;
  checkOrder(order);
  if (name !== 'H1' && name !== 'L2') throw new InputError(`the norm must be H1 or L2, found ${name}`);
  if (valued === 'tensor') throw new InputError('the estimators take scalar and vector fields');
  if (C2 !== 0 && forest?.mesh !== mesh) throw new InputError("C2 needs the option forest, whose mesh is the field's");
  const u = toFormula(uh);
  const bound = (data: Data): Formula => substitute(toFormula(data), { u, t: constant(time) });
  const likeU = (data: Data, what: string): Formula =>
    asShape(bound(data), what, valued === 'scalar' ? [] : [components]);
  const A = bound(options.diffusion ?? 1);
  const essential = (options.dirichlet ?? ['outer_sides']).map((boundary) => mesh.domain(boundary));
  const lowerOrder = likeU(options.lowerOrder ?? 0, 'lowerOrder');
  const natural = { domain: remainingBoundary(mesh, essential), value: likeU(options.neumann ?? 0, 'neumann') };
  const subjects = [
    { region: mesh, data: [loadDatum('lowerOrder', lowerOrder), ...conductivityData('the diffusion', alongAxes(A))] },
    { region: natural.domain, data: [loadDatum('the Neumann value', natural.value)] },
  ];
  const detail = survey(subjects, { order, degree, solution: uh });
  const form = {
    flux: flux(A, formula`grad(${u})`),
    wallFlux: options.symmetricGradient ? flux(A, formula`grad(${u}) + trans(grad(${u}))`) : undefined,
    lowerOrder: rate ? formula`${rate} + ${lowerOrder}` : lowerOrder,
    leaving: (value: Formula) => value,
    extra: options.extra === undefined ? undefined : asShape(bound(options.extra), 'extra', []),
  };
  const weights = { norm: name, C0, C1, order };
  const sides = { essential, natural: [{ domain: natural.domain, condition: natural.value }] };
  const indicators = new ResidualIndicators(form, weights).on(mesh, {}, sides, detail);
  if (cellTerm) addCellTerms(uh, order, cellTerm, indicators);
  const coarsening = forest && C2 !== 0 ? new CoarseningIndicators(weights, C2).of(coarsened ?? uh, forest) : undefined;
  return withCaveats(summarise(indicators, coarsening), unresolvedDataIn(detail, uh));
}

/** The residual estimate of the error of a scalar or vector field, in the H1 seminorm or the L2 norm. */
export function ellipticEstimate(uh: Field, options: EstimatorOptions = {}): Estimate {
  checkOptionNames(options, `norm ${COMMON_OPTIONS}`);
  return estimateWith(uh, options, 0);
}

/** The estimates in space and in time for one step of du/dt - div(A grad u) + f = 0. Both fields are on one mesh. */
export function heatEstimate(
  uh: Field,
  old: Field,
  options: HeatEstimatorOptions,
): Estimate & { readonly timeEstimate: number } {
  const { timestep, time = 0, C3 = 1, order = 2 * uh.space.degree } = options;
  checkOptionNames(options, `timestep time C3 ${COMMON_OPTIONS}`);
  if (!(timestep > 0)) throw new InputError(`the timestep must be positive, found ${timestep}`);
  const rate = formula`(${toFormula(uh)} - ${toFormula(old)}) / ${timestep}`;
  const inSpace = estimateWith(uh, { ...options, norm: 'L2' }, time, rate, old);
  return { ...inSpace, timeEstimate: C3 * norm(uh, 'L2', { minus: old, order }) };
}
