/**
 * The equilibration in plain TypeScript: the twin of native/src/equilibrate. equilibrate.ts has the equations. The
 * minimisation is that of ||A^(-1/2) (tau + sum of x_k move_k)||^2 over the amounts x, by conjugate gradients scaled by
 * the diagonal (Hestenes and Stiefel, J. Res. Nat. Bur. Standards, 1952).
 */
import { type Equilibrated, type Equilibration, modeCount, type SampleFit, traceConstant } from './equilibrate.js';
import { apply, balance, type Cell, cellsOf, dot, range, weigh } from './equilibrate-cells.js';

export function fitSamples({ samples, size, projection, evaluation, weights, coefficients, misfits }: SampleFit): void {
  for (let item = 0; item < misfits.length; item++) {
    const values = samples.subarray(item * weights.length, (item + 1) * weights.length);
    const fitted = apply(projection, values);
    coefficients.set(fitted, item * size);
    const squares = apply(evaluation, fitted).map((value, q) => (values[q] - value) ** 2);
    misfits[item] = dot(weights, squares);
  }
}

/** For each cell the unknown of each of its moves, and for each unknown whether it would change a given flux. */
function numberMoves({ tables }: Equilibration, cells: readonly Cell[]): { unknowns: number[][]; fixed: boolean[] } {
  const { dimension: d, degree } = tables;
  const count = tables.moves.length / (d * modeCount(d, degree));
  const numbers = new Map<string, number>();
  const fixed: boolean[] = [];
  const unknown = (name: string, isFixed: boolean): number => {
    const number = numbers.get(name) ?? numbers.size;
    numbers.set(name, number);
    fixed[number] ||= isFixed;
    return number;
  };
  const unknowns = cells.map(({ sides, vertices }, cell) => {
    const natural = sides.map((side) => side.natural !== undefined);
    const own: number[] = [];
    for (let i = 0; i <= d && d > 1; i++) {
      for (let j = i + 1; j <= d; j++) {
        own.push(unknown(`ridge ${vertices.filter((_, k) => k !== i && k !== j)}`, natural[i] || natural[j]));
      }
    }
    for (const [i, side] of sides.entries()) {
      for (let m = 1; m < side.flux.length; m++) own.push(unknown(`side ${side.vertices} ${m}`, natural[i]));
    }
    while (own.length < count) own.push(unknown(`cell ${cell} ${own.length}`, false));
    return own;
  });
  return { unknowns, fixed };
}

/** Conjugate gradients over the moves. Changes the fields in place, and returns the number of steps. */
function minimise(task: Equilibration, cells: readonly Cell[], fields: number[][]): number {
  const { moves, dimension: d, degree } = task.tables;
  const { unknowns, fixed } = numberMoves(task, cells);
  const rows = range(d * modeCount(d, degree));
  const columns = range(moves.length / rows.length).map((k, _, { length }) => rows.map((i) => moves[i * length + k]));
  const gathered = (of: (cell: number) => number[]): number[] => {
    const sums = fixed.map(() => 0);
    for (const [cell, own] of unknowns.entries()) for (const [k, value] of of(cell).entries()) sums[own[k]] += value;
    return sums;
  };
  const energyOf = (all: number[][]): number =>
    cells.reduce((sum, { metric }, cell) => sum + dot(all[cell], weigh(metric, all[cell])), 0);
  const diagonal = gathered((cell) => columns.map((move) => dot(move, weigh(cells[cell].metric, move))));
  let direction = fixed.map(() => 0);
  let energy = energyOf(fields);
  let [lastGain, lastSteepness] = [energy, 1];
  for (let steps = 0; ; steps++) {
    const slope = gathered((cell) => {
      const weighed = weigh(cells[cell].metric, fields[cell]);
      return columns.map((move) => dot(weighed, move));
    });
    const scaled = slope.map((value, i) => (fixed[i] ? 0 : value / diagonal[i]));
    const steepness = dot(slope, scaled);
    if (steps === task.maxSteps || !(steepness > 0)) return steps;
    direction = direction.map((value, i) => (steepness / lastSteepness) * value - scaled[i]);
    const amounts = unknowns.map((own) => own.map((unknown) => direction[unknown]));
    const changes = amounts.map((own) => apply(moves, own));
    const curvature = energyOf(changes);
    if (!(curvature > 0)) return steps;
    const length = steepness / curvature;
    for (const [cell, change] of changes.entries()) for (const i of rows) fields[cell][i] += length * change[i];
    const gain = length * steepness;
    energy -= gain;
    if (gain + lastGain <= task.leastGain * energy || gain <= 1e-6 * energy || !(energy > 0)) return steps + 1;
    [lastGain, lastSteepness] = [gain, steepness];
  }
}

/** What the projections miss of the data adds this to the norm on a cell. See native/src/equilibrate/task.cpp. */
function oscillation(task: Equilibration, { metric, volume, sides }: Cell, index: number): number {
  const squares = metric.flatMap((row, a) => row.map((x, b) => (a === b ? x : row[a] - 2 * x + metric[b][b])));
  const onSides = sides.reduce(
    (sum, { natural }) => sum + (natural === undefined ? 0 : task.naturalMisfits[natural]),
    0,
  );
  const inside = Math.sqrt(volume * (task.sourceMisfits[index] ?? 0)) / Math.PI;
  return (
    Math.sqrt(Math.max(...squares) * volume) * (inside + onSides * Math.sqrt(traceConstant(metric.length) / volume))
  );
}

export function equilibrate(task: Equilibration): Equilibrated {
  const cells = cellsOf(task);
  if (cells === undefined) return { indicators: new Float64Array(), steps: -1 };
  balance(task, cells);
  const fields = cells.map(({ sides, residual, orientation }) => {
    const moments = [...sides.flatMap((side) => side.correction), ...residual.slice(1).map((moment) => -moment)];
    return apply(task.tables.lift, moments).map((value) => orientation * value);
  });
  const steps = minimise(task, cells, fields);
  const indicators = Float64Array.from(cells, (cell, index) => {
    const square = dot(fields[index], weigh(cell.metric, fields[index]));
    return (Math.sqrt(Math.abs(square)) + oscillation(task, cell, index)) ** 2;
  });
  return { indicators, steps };
}
