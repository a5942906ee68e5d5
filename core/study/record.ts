/** From a solve to a Step: its sizes, its seconds and, where the Model knows the exact solution, its true errors. */

import type { Estimate } from '../estimate/estimate.js';
import { total } from '../fem/cellwise.js';
import { type CompiledIntegrals, compileCellIntegrals } from '../fem/compile.js';
import { geometryOrder } from '../fem/integrate.js';
import { type NormName, squared } from '../fem/norms.js';
import { formula } from '../formula/parse.js';
import { named } from '../formula/tree.js';
import { blamingData, requireFinite } from '../model/blame.js';
import type { Discretisation } from '../model/discretisation.js';
import type { Unknown } from '../model/model.js';
import type { Fields } from '../model/names.js';
import type { Monitor } from './monitor.js';
import type { Step, StepRecord } from './types.js';

/** A solve with its estimate. */
export interface Solution {
  readonly fields: Fields;
  readonly dofs: number;
  readonly estimate: Estimate;
  /** Rounding may have spoilt it. */
  readonly spoilt?: boolean;
  /** Whatever else belongs in the record. */
  readonly figures: Partial<StepRecord> & Pick<StepRecord, 'solverIterations'>;
}

/** For an estimate that the run will not improve on. */
export function warnOfUnresolved(monitor: Monitor, estimate: Estimate | undefined): void {
  const reason = estimate?.doubt?.reason;
  if (reason) monitor.warn(`the result may be far off, as ${reason}; refine the mesh there, or let it adapt further`);
}

type ErrorName = 'errorH1' | 'errorL2' | 'errorPressure';

/** The first unknown's error is measured in both norms, and that of a constraint's multiplier in L2. */
function squaredErrorsOf(unknowns: readonly Unknown[]): Map<ErrorName, CompiledIntegrals> {
  const errorOf = (unknown?: Unknown) => unknown?.exact && formula`${named(unknown.name)} - ${unknown.exact}`;
  const error = errorOf(unknowns[0]);
  const errors = [
    ['errorH1', error && formula`grad(${error})`],
    ['errorL2', error],
    ['errorPressure', error && errorOf(unknowns.find(({ equation }) => !equation.flux))],
  ] as const;
  return new Map(
    errors.flatMap(([name, term]) => (term ? [[name, compileCellIntegrals(squared(term))] as const] : [])),
  );
}

/** Numbers the steps of one run. It works outside the timed phases. */
export class Recorder {
  count = 0;
  private readonly squaredErrors: Map<ErrorName, CompiledIntegrals>;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly norm: NormName,
    private readonly monitor: Monitor,
  ) {
    this.squaredErrors = squaredErrorsOf(discretisation.model.unknowns);
  }

  record({ fields, dofs, estimate, figures }: Solution): Step {
    const { discretisation } = this;
    const { survey, degree } = discretisation;
    const { mesh } = discretisation.inOrder(fields)[0].space;
    const order = Math.max(discretisation.order, 2 * degree + 2) + geometryOrder(mesh);
    const errors: Partial<Record<ErrorName, number>> = {};
    let cellErrors: Float64Array | undefined;
    blamingData(discretisation, fields, figures.time, () => {
      for (const [name, integrals] of this.squaredErrors) {
        const { time: t = 0 } = figures;
        const squares = integrals(mesh, { ...fields, t }, { order, subdivision: survey.on(mesh, t) });
        errors[name] = requireFinite(Math.sqrt(total(squares)), 'the true error');
        if (name === `error${this.norm}`) cellErrors = squares;
      }
    });
    const sizes = { iteration: this.count++, elements: mesh.cellCount, vertices: mesh.vertexCount, dofs };
    const { indicators, maxIndicator } = estimate;
    const record = {
      ...sizes,
      estimate: estimate.estimate,
      maxIndicator,
      ...errors,
      ...figures,
      seconds: this.monitor.takeSeconds(),
    };
    return { record, mesh, fields: fields as Step['fields'], indicators, cellErrors };
  }
}
