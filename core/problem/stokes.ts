import { assembleMatrix, assembleVector } from '../fem/assembly/assemble.js';
import { test, toFormula, trial } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { geometryOrder } from '../fem/integrate.js';
import { findFloating, Means } from '../fem/means.js';
import type { Space } from '../fem/space.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import { add, scaled } from '../kernels/solve/algebra.js';
import { balancingScales, scaleMatrix } from '../linalg/balance.js';
import { blockMatrix, multiply, transpose } from '../linalg/sparse.js';
import type { Context } from './context.js';
import type { Discrete, Effort } from './discrete.js';
import { bind } from './equation.js';
import { balanceLoad, floatingIn, refuseRigidMotion, settleMean } from './floating.js';
import { doubtNetFlux } from './net-flux.js';
import { solveWithCare } from './polish.js';
import { applyDirichlet, weakForm } from './weak-form.js';

/** The Taylor-Hood system for a velocity and a pressure, whose values are the first guess and then the solution. */
export function discretiseStokes(context: Context, velocity: Field, pressure: Field): Discrete {
  const { equation, settings, degree, warn } = context;
  const [V, Q] = [velocity.space, pressure.space];
  const { mesh } = V;
  const [u, p, q] = [trial(V).formula, trial(Q).formula, test(Q).formula];
  const form = (integrand: Formula, columns: Space = Q): Csr =>
    assembleMatrix(
      [{ region: mesh, integrand: bind(integrand, undefined), order: 2 * degree + geometryOrder(mesh) }],
      Q,
      columns,
    );

  const momentum = weakForm(context, V);
  const divergence = form(formula`-div(${u}) * ${q}`, V);
  const matrix = blockMatrix([
    [assembleMatrix(momentum.operator(u), V), transpose(divergence)],
    [divergence, undefined],
  ]);
  const x = new Float64Array(V.size + Q.size);
  const rhs = new Float64Array(x.length);
  const [load, continuity] = [rhs.subarray(0, V.size), rhs.subarray(V.size)];
  x.set(velocity.values);
  x.set(pressure.values, V.size);
  const fixed = applyDirichlet(context, V, x);
  assembleVector(momentum.load, V, load);
  const scales = balancingScales(matrix, [V, Q], true);
  // The solver's pressure is the true one over this.
  const unit = scales?.columns[V.size] ?? 1;
  if (scales) scaleMatrix(matrix, scales);
  for (let dof = V.size; dof < x.length; dof++) x[dof] /= unit;
  const velocityMeans = floatingIn(context, V, matrix, fixed);
  refuseRigidMotion(context, velocityMeans);
  if (velocityMeans) balanceLoad(context, velocityMeans, momentum, load);
  // With a balanced load, pinning one node only picks one of the solutions.
  for (const dof of velocityMeans?.pins ?? []) [fixed[dof], x[dof]] = [1, 0];

  // An enclosed flow needs no net flux. Interpolated boundary values have a little, which is spread over the domain.
  const enclosed = equation.conditions(mesh).every(({ essential }) => essential);
  const means = context.pieceCount > 1 ? findFloating(Q, matrix, fixed, V.size) : enclosed ? new Means(Q) : undefined;
  if (means) {
    const inflow = multiply(
      divergence,
      x.subarray(0, V.size).map((value, i) => value * fixed[i]),
    );
    const balanced = inflow.slice();
    doubtNetFlux(context, means, means.balance(balanced));
    for (let i = 0; i < continuity.length; i++) continuity[i] = unit * (inflow[i] - balanced[i]);
    for (const dof of means.whole ? [] : means.pins) fixed[V.size + dof] = 1;
  }

  const reaction = equation.coefficient('reaction');
  const laplacian = equation.reacts
    ? form(formula`${unit ** 2} * dot(grad(${p}), grad(${q})) / ${reaction}`)
    : undefined;
  const saddle = {
    schur: form(formula`${unit ** 2} * ${p} * ${q} / ${equation.coefficient('viscosity')}`),
    laplacian: laplacian?.values.every(Number.isFinite) ? laplacian : undefined,
    constantPressure: means?.whole ?? false,
  };
  const system = { matrix, rhs, x, fixed, symmetric: true, spaces: [V, Q], saddle };
  const apply = (values: Float64Array): Float64Array => {
    const flow = values.slice(0, V.size);
    const image = multiply(matrix, values.slice().fill(0, 0, V.size));
    add(1, assembleVector(momentum.operator(toFormula(new Field(V, flow))), V), image.subarray(0, V.size));
    image.set(scaled(unit, multiply(divergence, flow)), V.size);
    return image;
  };
  const byCg = settings.choice('solver') === 'cg';
  const method = byCg ? ({ method: 'minres' } as const) : {};
  if (byCg) warn('the Stokes matrix is indefinite, so MINRES takes the place of CG');
  const solve = (errorTolerance: number | undefined): Effort => {
    const effort = solveWithCare(context, system, apply, { errorTolerance, ...method });
    velocity.values.set(x.subarray(0, V.size));
    pressure.values.set(x.subarray(V.size).map((value) => unit * value));
    if (means) settleMean(context, means, pressure, equation.exactPressure);
    if (velocityMeans) settleMean(context, velocityMeans, velocity, equation.exact);
    return effort;
  };
  return { solve, matrix };
}
