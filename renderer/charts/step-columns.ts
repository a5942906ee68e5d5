// The columns of the table of steps.
import { supportedDigits } from '../../core/base/numbers.js';
import { errorOf, orderOf, totalSeconds } from '../../core/study/history.js';
import type { StepRecord } from '../../core/study/types.js';
import { among, brief, count, scientific } from '../format.js';
import type { Results } from '../state/store.js';

export interface Column {
  /** In an exported table. */
  readonly name: string;
  readonly heading: string;
  value(step: number): number | undefined;
  format(value: number, step: number): string;
}

type Figure = Exclude<keyof StepRecord, 'seconds'>;

const twoDecimals = (value: number) => value.toFixed(2);

/** The columns that a run has numbers for. */
export function stepColumns({ records, contents, check }: Results): Column[] {
  const derived = (
    name: string,
    heading: string,
    value: (record: StepRecord, before?: StepRecord) => number,
  ): Column => ({
    name,
    heading,
    format: twoDecimals,
    value: (step) => [value(records[step], records[step - 1])].find(Number.isFinite),
  });
  const plain = (name: Figure, heading: string, format: Column['format'] = (value) => scientific(value)): Column => ({
    name,
    heading,
    format,
    value: (step) => records[step][name],
  });
  const order = (name: Figure) =>
    derived(`${name}Order`, 'EOC', (record, before) =>
      record.time === undefined ? orderOf((step) => step[name], record, before, contents.dimension) : Number.NaN,
    );
  const times = records.map(({ time = 0 }) => time);
  const norm = check.problem?.norm ?? 'H1';
  const columns = [
    plain('iteration', 'Step', String),
    plain('time', 'Time', (_, step) => among(times, step)),
    plain('timestep', 'Time step'),
    plain('elements', 'Elements', count),
    plain('dofs', 'Unknowns', count),
    plain('estimate', 'Estimate'),
    order('estimate'),
    plain('errorH1', 'H¹ error'),
    order('errorH1'),
    plain('errorL2', 'L² error'),
    order('errorL2'),
    plain('errorEnergy', 'Energy error'),
    order('errorEnergy'),
    plain('errorPressure', 'Pressure error'),
    // With a goal, the estimate is of that goal's error.
    derived(
      'errorOverEstimate',
      'Error/estimate',
      (record) => Number(record.goal === undefined ? errorOf(record, norm) : record.goalError) / record.estimate,
    ),
    plain('goal', 'Goal', (value, step) => brief(value, supportedDigits(value, records[step].estimate, 10))),
    plain('goalEstimate', 'Goal estimate'),
    plain('goalError', 'Goal error'),
    order('goalError'),
    plain('newtonIterations', 'Newton', String),
    plain('solverIterations', 'Iterations', String),
    derived('seconds', 'Seconds', totalSeconds),
  ];
  return columns.filter(({ value }) => records.some((_, step) => value(step) !== undefined));
}
