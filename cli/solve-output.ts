import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { formatCsv } from '../core/formats/csv.js';
import { explainFileError, refuseToOverwrite, writeAtomically } from '../core/formats/files.js';
import { BranchWriter, type GridData, PvdWriter, writeField, writeVtu } from '../core/formats/index.js';
import { historyRows } from '../core/problems/history.js';
import type { Problem, Step, StepRecord } from '../core/problems/types.js';

function gridData({ fields, indicators, cellErrors }: Step): GridData {
  const errors = cellErrors && { error: cellErrors.map(Math.sqrt) };
  return { fields, cellData: { indicator: indicators.map(Math.sqrt), ...errors } };
}

/** The files of `residua solve --out`. */
export class ResultFiles {
  private readonly options: { inputs: readonly string[] };
  private series: { branch: BranchWriter; pvd: PvdWriter } | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly wanted: Problem['output'],
  ) {
    this.options = { inputs: problem.inputs };
  }

  private path(name: string): string {
    return join(this.wanted.folder, name);
  }

  /** Fails before the computation, not after it, where it can. */
  async prepare(): Promise<void> {
    const { folder, fields } = this.wanted;
    await mkdir(folder, { recursive: true }).catch((error: unknown) => {
      throw explainFileError(error, 'write', folder);
    });
    const names = ['history.csv', ...(fields ? ['solution.vtu', 'solution.field', 'solution.geo'] : [])];
    for (const name of names) refuseToOverwrite(this.path(name), this.problem.inputs);
    if (fields && this.problem.kind === 'heat') {
      const branch = new BranchWriter(this.path('solution.branch'), this.options);
      this.series = { branch, pvd: new PvdWriter(this.path('solution.pvd'), this.options) };
    }
  }

  /** A run in time is written as it goes. */
  async add(step: Step): Promise<void> {
    const time = step.record.time ?? 0;
    await this.series?.branch.append(time, step.fields);
    await this.series?.pvd.append(time, step.mesh, gridData(step));
  }

  async finish(last: Step, records: readonly StepRecord[]): Promise<void> {
    if (this.wanted.fields) {
      const { u, p } = last.fields;
      await writeVtu(this.path('solution.vtu'), last.mesh, gridData(last), this.options);
      await writeField(this.path('solution.field'), u, { ...this.options, meshName: 'solution' });
      if (p) await writeField(this.path('pressure.field'), p, { ...this.options, meshName: 'solution' });
    }
    if (this.wanted.history) {
      const { header, rows } = historyRows(records);
      await writeAtomically(this.path('history.csv'), formatCsv(header, rows), this.options);
    }
  }
}
