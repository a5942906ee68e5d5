import { assembleMatrix, assembleVector } from '../fem/assembly/assemble.js';
import { total } from '../fem/cellwise.js';
import { Means } from '../fem/constraints.js';
import { test, trial } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { geometryOrder } from '../fem/integrate.js';
import type { Space } from '../fem/space.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Csr } from '../kernels/csr.js';
import { blockMatrix, multiply, transpose } from '../linalg/sparse.js';
import type { Context } from './context.js';
import { type Discrete, type Effort, settleMean, warnIfUnbalanced } from './discrete.js';
import { bind } from './equation.js';
import { solveSystem } from './options.js';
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
  const velocityMeans = equation.floating ? new Means(V) : undefined;
  if (velocityMeans) {
    warnIfUnbalanced(context, velocityMeans.balance(load));
    // With a balanced load, pinning one node only picks one of the solutions.
    fixed.fill(1, 0, V.components);
    x.fill(0, 0, V.components);
  }

  // An enclosed flow needs no net flux. Interpolated boundary values have a little, which is spread over the domain.
  const means = equation.conditions(mesh).every(({ essential }) => essential) ? new Means(Q) : undefined;
  if (means) {
    const inflow = multiply(
      divergence,
      x.subarray(0, V.size).map((value, i) => value * fixed[i]),
    );
    const balanced = inflow.slice();
    if (means.balance(balanced) > 0.2 && equation.exact === undefined && total(inflow.map(Math.abs)) > 0) {
      warn('the Dirichlet values let fluid in or out of a closed domain, so div u is a constant and not 0');
    }
    for (let i = 0; i < continuity.length; i++) continuity[i] = inflow[i] - balanced[i];
  }

  const reaction = equation.coefficient('reaction');
  const laplacian = equation.reacts ? form(formula`dot(grad(${p}), grad(${q})) / ${reaction}`) : undefined;
  const saddle = {
    schur: form(formula`${p} * ${q} / ${equation.coefficient('viscosity')}`),
    laplacian: laplacian?.values.every(Number.isFinite) ? laplacian : undefined,
    constantPressure: means !== undefined,
  };
  const system = { matrix, rhs, x, fixed, symmetric: true, spaces: [V, Q], saddle };
  const byCg = settings.choice('solver') === 'cg';
  const method = byCg ? ({ method: 'minres' } as const) : {};
  if (byCg) warn('the Stokes matrix is indefinite, so MINRES takes the place of CG');
  const solve = (errorTolerance: number | undefined): Effort => {
    const report = solveSystem(context, system, { errorTolerance, ...method });
    velocity.values.set(x.subarray(0, V.size));
    pressure.values.set(x.subarray(V.size));
    if (means) settleMean(context, means, pressure, equation.exactPressure);
    if (velocityMeans) settleMean(context, velocityMeans, velocity, equation.exact);
    return { solverIterations: report.iterations, algebraicError: report.errorEstimate };
  };
  return { solve, matrix };
}
