/** The equations of a linear Model on one mesh: a matrix with its prepared solver, which serves any number of loads. */
import { assembleForMultigrid, type Term } from '../../fem/assembly/assemble.js';
import { splitValues } from '../../fem/form.js';
import type { Space } from '../../fem/space.js';
import { SystemSolver } from '../../fem/system/solver.js';
import type { Effort, Flow, WeakOperator } from '../../fem/system/types.js';
import { formula } from '../../formula/parse.js';
import { generate } from '../../formula/tensor.js';
import { constant, list, substitute } from '../../formula/tree.js';
import type { Csr } from '../../kernels/csr.js';
import { release } from '../../linalg/release.js';
import { stiffnessOf } from '../../model/data-survey.js';
import type { Discretisation } from '../../model/discretisation.js';
import { evaluatedAt } from '../../model/names.js';
import type { Instant, Stage } from '../../model/weak-form.js';
import type { Monitor } from '../monitor.js';
import type { LinearSettings } from '../settings.js';
import { blocksOf, blockVector, type State } from './blocks.js';
import { judgeImbalance, refuseRigidMotion } from './floating.js';
import { tellOfSolve } from './reports.js';

/** The reaction is what the rest of the momentum equation makes of a unit velocity. */
function flowOf({ model, structure }: Discretisation): Flow {
  const [velocity, pressure] = model.unknowns;
  const unit = list(generate(velocity.shape[0], (axis) => constant(axis === 0 ? 1 : 0)));
  const rest = substitute(velocity.equation.rest, { [velocity.name]: unit, [pressure.name]: constant(0) });
  return {
    viscosity: evaluatedAt(formula`${stiffnessOf(model)}[0]`),
    reaction: structure.anchored[0] ? evaluatedAt(formula`${rest}[0]`) : undefined,
  };
}

/** The terms of an instant, moved to the other side of the equation. */
const negated = (instant: Instant): Instant => ({ ...instant, weight: -instant.weight, inertia: -instant.inertia });

export class LinearEquations {
  private readonly matrices: { readonly matrix: Csr; readonly linear?: Csr };
  private readonly solver: SystemSolver;

  /** Assembles the matrix. `fixed` flags the Dirichlet DOFs. */
  constructor(
    private readonly discretisation: Discretisation,
    settings: LinearSettings,
    private readonly monitor: Monitor,
    private readonly posed: { readonly spaces: readonly Space[]; readonly now: Instant; readonly fixed: Uint8Array },
  ) {
    const { model, structure, weakForm } = discretisation;
    const { spaces, now, fixed } = posed;
    const { symmetric, rigid, saddle } = structure;
    const { method, preconditioner = 'multigrid' } = settings.options;
    const termsOf = (row: number, column: number): Term[] => weakForm.jacobian(row, column, spaces, now);
    const inFull = (): Csr => blocksOf(spaces, structure, termsOf);
    const isSingle = spaces.length === 1;
    const suitsMultigrid = isSingle && symmetric && method !== 'direct' && preconditioner === 'multigrid';
    this.matrices = suitsMultigrid ? assembleForMultigrid(termsOf(0, 0), spaces[0]) : { matrix: inFull() };

    const apply = (values: Float64Array): Float64Array => {
      const fields = discretisation.byName(splitValues(values, spaces));
      return blockVector(spaces, (row, space) => weakForm.operator(row, space, now, fields));
    };
    const rowSums = (): Float64Array =>
      blockVector(spaces, (row, space) => weakForm.operator(row, space, now, { [model.unknowns[0].name]: 1 }));
    const weak: WeakOperator = isSingle ? { apply, inFull, rowSums } : { apply };
    // On a mesh in pieces, only the matrix can tell which of them float.
    const floats = structure.floats.map((own) => (model.body.pieceCount > 1 ? undefined : own && now.inertia === 0));
    const traits = { symmetric, rigid, floats, flow: saddle ? flowOf(discretisation) : undefined };
    this.solver = new SystemSolver({ ...this.matrices, spaces, fixed, weak, ...traits }, settings.options, {
      onReport: (report) => tellOfSolve(report, settings, monitor),
      warn: (message, about) => monitor.warn(message, about && settings.tolerancePlace),
    });
    for (const { unknown, means } of this.solver.floating) refuseRigidMotion(model, unknown, means);
  }

  /** Whether a stage on some spaces has this matrix. */
  serves(spaces: readonly Space[], { now }: Stage): boolean {
    const { spaces: own, now: then } = this.posed;
    const isSameTime = this.discretisation.structure.autonomous || now.time === then.time;
    return (
      isSameTime &&
      now.weight === then.weight &&
      now.inertia === then.inertia &&
      spaces.every((space, i) => space === own[i])
    );
  }

  /** Assembles a stage's load. The function that is returned solves in place, and goes on from there if it is called again. */
  pose({ values, spaces, fields }: State, { now, before }: Stage): (errorTolerance?: number) => Effort {
    const { discretisation, monitor, solver } = this;
    const { weakForm, model, order } = discretisation;
    // The earlier time comes first, so that what the last step knew of the data there serves again.
    const loadOf = (row: number, space: Space): Term[] => [
      ...(before ? weakForm.residual(row, space, negated(before), before.fields) : []),
      ...weakForm.load(row, space, negated(now)),
    ];
    const load = blockVector(spaces, loadOf);
    let isJudged = false;
    return (errorTolerance) => {
      const effort = solver.solve(load, values, { errorTolerance }, (imbalance) => {
        if (!isJudged) judgeImbalance(discretisation, monitor, imbalance, loadOf);
      });
      isJudged = true;
      // What is fixed only up to a constant gets the mean of the exact solution, so that the errors can fall.
      for (const { unknown, means } of solver.floating) {
        const { exact, degree } = model.unknowns[unknown];
        if (exact)
          monitor.time(undefined, () =>
            means.shift(fields[unknown].values, { term: evaluatedAt(exact, now.time), order: order + degree }),
          );
      }
      return effort;
    };
  }

  /** Frees the preconditioner now, and unless told otherwise the matrix too. */
  release(matrixToo = true): void {
    this.solver.release();
    if (matrixToo) release(this.matrices);
  }
}
