// Turns the steps of a run into a graph.
import type { StepRecord } from '../../core/study/types.js';
import type { Results } from '../state/store.js';
import type { Chart, ChartCurve } from './graph.js';

type Measure = 'estimate' | 'errorH1' | 'errorL2' | 'goalError' | 'errorPressure' | 'goalEstimate' | 'timestep';

const MEASURES: readonly (readonly [Measure, string, colour: number])[] = [
  ['estimate', 'estimate', 0],
  ['errorH1', 'H¹ error', 1],
  ['errorL2', 'L² error', 2],
  ['errorPressure', 'pressure error', 3],
  ['goalEstimate', 'goal estimate', 3],
  ['goalError', 'goal error', 4],
  ['timestep', 'time step', 4],
];

function slopeLabel(order: number, dimension: number): string {
  return `slope −${order % dimension === 0 ? order / dimension : `${order}/${dimension}`}`;
}

/** The line of an order of convergence, a little below the later half of a curve. */
function guide(x: readonly number[], { values }: ChartCurve, order: number, dimension: number): ChartCurve[] {
  const last = x.length - 1;
  const end = values[last];
  const first = Math.max(
    0,
    x.findLastIndex((dofs) => dofs * dofs <= x[0] * x[last]),
  );
  if (!end || first >= last) return [];
  const line = x.map((dofs, i) =>
    i === first || i === last ? 0.4 * end * (dofs / x[last]) ** (-order / dimension) : null,
  );
  return [{ label: slopeLabel(order, dimension), values: line }];
}

/** The graph of a run, and the step behind each of its points. */
export function convergenceGraph({ records, contents, check }: Results): Chart & { steps: number[] } {
  const evolving = records[0].time !== undefined;
  const place = (record: StepRecord) => record.time ?? record.dofs;
  const steps = [...records.keys()].sort((a, b) => place(records[a]) - place(records[b]));
  const x = steps.map((step) => place(records[step]));
  const curves = new Map<Measure, ChartCurve>();
  for (const [key, label, colour] of MEASURES) {
    const values = steps.map((step) => Math.abs(records[step][key] ?? 0) || null);
    if (values.some((value) => value !== null)) curves.set(key, { label, colour, values });
  }
  const { degree = 1, norm } = check.problem ?? {};
  const orders: [ChartCurve | undefined, number][] = [
    [curves.get('errorH1') ?? (norm === 'H1' ? curves.get('estimate') : undefined), degree],
    [curves.get('errorL2') ?? (norm === 'L2' ? curves.get('estimate') : undefined), degree + 1],
  ];
  const goal = curves.get('goalEstimate');
  if (goal !== undefined) orders.splice(0, 2, [goal, 2 * degree]);
  const guides = evolving
    ? []
    : orders.flatMap(([curve, order]) => (curve ? guide(x, curve, order, contents.dimension) : []));
  const xLabel = evolving ? 'time' : 'unknowns';
  return {
    xLabel,
    x,
    logX: !evolving,
    logY: true,
    points: x.length <= 60,
    curves: [...curves.values(), ...guides],
    steps,
  };
}
