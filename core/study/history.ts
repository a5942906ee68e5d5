/** The convergence history as a table of text and as rows for CSV. */
import { supportedDigits } from '../base/numbers.js';
import type { StepRecord } from './types.js';

/** What the table needs to know of a problem. */
interface Tabulated {
  readonly norm: 'H1' | 'L2';
  readonly macroMesh: { readonly dimension: number };
}

interface Column {
  readonly title: string;
  readonly width: number;
  text(record: StepRecord, previous: StepRecord | undefined): string;
}

export const totalSeconds = ({ seconds }: StepRecord): number =>
  seconds.refine + seconds.assemble + seconds.solve + seconds.estimate;

type Quantity = (record: StepRecord) => number | undefined;

/** The order of convergence in the mean mesh size, which is elements^(-1/d). */
export function orderOf(
  quantity: Quantity,
  record: StepRecord,
  previous: StepRecord | undefined,
  dimension: number,
): number {
  if (previous === undefined) return Number.NaN;
  const fall = (quantity(previous) ?? Number.NaN) / (quantity(record) ?? Number.NaN);
  return (dimension * Math.log(fall)) / Math.log(record.elements / previous.elements);
}

/** The true error in the norm that the estimate is of. */
export const errorOf = (record: StepRecord, norm: Tabulated['norm']): number | undefined =>
  record.errorEnergy ?? (norm === 'H1' ? record.errorH1 : record.errorL2);

const finite = (value: number | undefined, write: (value: number) => string): string =>
  value !== undefined && Number.isFinite(value) ? write(value) : '-';

function columnsFor({ norm, macroMesh }: Tabulated, first: StepRecord): Column[] {
  const count = (title: string, width: number, of: Quantity): Column => ({
    title,
    width,
    text: (r) => finite(of(r), String),
  });
  const real = (title: string, of: Quantity, digits = 3): Column => ({
    title,
    width: Math.max(title.length, digits + 7),
    text: (r) => finite(of(r), (value) => value.toExponential(digits).replace(/e([-+])(\d)$/, 'e$10$2')),
  });
  const fixed = (
    title: string,
    width: number,
    digits: number,
    of: (r: StepRecord, previous?: StepRecord) => number,
  ): Column => ({
    title,
    width,
    text: (r, previous) => finite(of(r, previous), (value) => value.toFixed(digits)),
  });
  const inTime = first.time !== undefined;
  const withOrder = (title: string, of: Quantity): Column[] => {
    if (of(first) === undefined) return [];
    return [
      real(title, of),
      ...(inTime ? [] : [fixed('EOC', 5, 2, (r, previous) => orderOf(of, r, previous, macroMesh.dimension))]),
    ];
  };
  const goal: Column = {
    ...real('goal', (r) => r.goal, 10),
    text: (r) => real('', () => r.goal, supportedDigits(r.goal ?? 0, r.estimate, 11) - 1).text(r, undefined),
  };
  // Late in time, or with short steps, five digits would give several rows the same time.
  const time: Column = {
    ...real('time', (r) => r.time, first.time ? 8 : 4),
    text: (r) => {
      const digits = r.time && r.timestep ? supportedDigits(r.time, r.timestep, 16) : 1;
      return real('', () => r.time, Math.max(digits - 1, first.time ? 8 : 4)).text(r, undefined);
    },
  };
  const error: Quantity = (r) => errorOf(r, norm);
  return [
    count('step', 4, (r) => r.iteration),
    ...(inTime ? [time, real('timestep', (r) => r.timestep, 2)] : []),
    count('elements', 9, (r) => r.elements),
    count('DOFs', 9, (r) => r.dofs),
    ...withOrder('estimate', (r) => r.estimate),
    ...(inTime ? [real('in time', (r) => r.timeEstimate)] : []),
    ...(first.goal === undefined ? withOrder(first.errorEnergy === undefined ? `${norm} error` : 'error', error) : []),
    ...(error(first) === undefined || first.goal !== undefined
      ? []
      : [fixed('err/est', 7, 3, (r) => (error(r) ?? 0) / r.estimate)]),
    ...(first.goal === undefined ? [] : [goal, real('goal est', (r) => r.goalEstimate, 2)]),
    ...withOrder('goal error', (r) => r.goalError),
    ...(first.newtonIterations === undefined ? [] : [count('Newton', 6, (r) => r.newtonIterations)]),
    count('solver', 6, (r) => r.solverIterations),
    fixed('seconds', 7, 3, totalSeconds),
  ];
}

/** Returns a function that gives each step's line, the first one with the heading above it. */
export function convergenceTable(problem: Tabulated): (record: StepRecord) => string {
  let columns: Column[] | undefined;
  let previous: StepRecord | undefined;
  return (record) => {
    const isFirst = columns === undefined;
    columns ??= columnsFor(problem, record);
    const line = (text: (column: Column) => string): string =>
      `${columns?.map((column) => text(column).padStart(column.width)).join('  ')}\n`;
    const row = line((column) => column.text(record, previous));
    previous = record;
    return isFirst ? line((column) => column.title) + row : row;
  };
}

/** Every figure that some step has, under its name in the JSON output. */
export function historyRows(records: readonly StepRecord[]): { header: string[]; rows: (number | string)[][] } {
  const flat = records.map(({ seconds, ...figures }): Record<string, number | undefined> => {
    const phases = Object.entries(seconds).map(([phase, value]) => [`${phase}Seconds`, value]);
    return { ...figures, ...Object.fromEntries(phases) };
  });
  const header = [
    ...new Set([...flat].reverse().flatMap((row) => Object.keys(row).filter((name) => row[name] !== undefined))),
  ];
  return { header, rows: flat.map((row) => header.map((name) => row[name] ?? '')) };
}
