/** The result files of `residua solve`. */
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError, refuseToOverwrite, type WriteOptions } from '../core/formats/files.js';
import { BranchWriter, type GridData, PvdWriter, writeField, writeVtu } from '../core/formats/index.js';
import { physicsNamed } from '../core/physics/classes.js';
import type { Problem } from '../core/problem/types.js';
import { memoryIsShort } from '../core/session/memory.js';
import type { Step } from '../core/study/types.js';
import { removeEarlierRun } from './earlier-run.js';
import { lockFolder } from './folder-lock.js';
import { HistoryFile } from './history-file.js';

function gridData({ fields, indicators, cellErrors }: Step): GridData {
  const errors = cellErrors && { error: cellErrors.map(Math.sqrt) };
  return { fields, cellData: { indicator: indicators.map(Math.sqrt), ...errors } };
}

type Write = (folder: string, step: Step, options: WriteOptions) => Promise<void>;

const writeGrid: Write = (folder, step, options) =>
  writeVtu(join(folder, 'solution.vtu'), step.mesh, gridData(step), options);

/** These are text, and take about as long as the step itself. So they wait for the end unless memory is short. */
const writeFields: Write = async (folder, { fields: { u, p } }, options) => {
  await writeField(join(folder, 'solution.field'), u, { ...options, meshName: 'solution' });
  if (p) await writeField(join(folder, 'pressure.field'), p, { ...options, meshName: 'solution' });
};

/** The files of `residua solve --out`. An earlier run's stay until this one has a step to put in their place. */
export class ResultFiles {
  private readonly options: { inputs: readonly string[] };
  private series: { branch: BranchWriter; pvd: PvdWriter } | undefined;
  private history: HistoryFile | undefined;
  private last: Step | undefined;
  /** What is still to be written of the last step. */
  private due: Write[] = [];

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
    const { folder, fields, history } = this.wanted;
    await mkdir(folder, { recursive: true }).catch((error: unknown) => {
      throw explainFileError(error, 'write', folder);
    });
    const names = ['history.csv', ...(fields ? ['solution.vtu', 'solution.field', 'solution.geo'] : [])];
    for (const name of names) refuseToOverwrite(this.path(name), this.problem.inputs);
    await lockFolder(folder);
    if (history) this.history = new HistoryFile(this.path('history.csv'), this.options);
    if (fields && physicsNamed(this.problem.kind).inTime) {
      const branch = new BranchWriter(this.path('solution.branch'), this.options);
      this.series = { branch, pvd: new PvdWriter(this.path('solution.pvd'), this.options) };
    }
  }

  /** Writes a step as soon as it is finished, since a process that runs out of memory may be killed unwarned. */
  async add(step: Step): Promise<void> {
    const { folder, fields } = this.wanted;
    if (fields && this.last === undefined) removeEarlierRun(folder, this.problem.inputs);
    this.last = step;
    this.due = fields ? [writeGrid, writeFields] : [];
    if (this.series) {
      const time = step.record.time ?? 0;
      await this.series.branch.append(time, step.fields);
      await this.series.pvd.append(time, step.mesh, gridData(step));
    } else await this.writeDue(memoryIsShort() ? 2 : 1);
    await this.history?.add(step.record);
  }

  /** Writes what the last step still lacks, whether the run has ended or failed. */
  finish(): Promise<void> {
    return this.writeDue(this.due.length);
  }

  private async writeDue(count: number): Promise<void> {
    for (const write of this.due.slice(0, count)) {
      await write(this.wanted.folder, this.last as Step, this.options);
      this.due.shift();
    }
  }
}
