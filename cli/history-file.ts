// Writes history.csv as a run goes on.
import { formatCsv } from '../core/formats/csv.js';
import type { WriteOptions } from '../core/formats/files.js';
import { GrowingFile } from '../core/formats/growing-file.js';
import { historyRows } from '../core/study/history.js';
import type { StepRecord } from '../core/study/types.js';

/** The convergence history as CSV, complete after every step. */
export class HistoryFile {
  private readonly records: StepRecord[] = [];
  private columns = '';
  private file: GrowingFile | undefined;

  constructor(
    private readonly path: string,
    private readonly options: WriteOptions,
  ) {}

  /** Adds a line. A step with other figures than the one before has the file written anew. */
  async add(record: StepRecord): Promise<void> {
    this.records.push(record);
    const own = historyRows([record]);
    if (this.file !== undefined && own.header.join() === this.columns) {
      return this.file.append([formatCsv(own.header, own.rows).slice(formatCsv(own.header, []).length)]);
    }
    const { header, rows } = historyRows(this.records);
    this.columns = header.join();
    this.file = new GrowingFile(this.path, this.options);
    await this.file.append([formatCsv(header, rows)]);
  }
}
