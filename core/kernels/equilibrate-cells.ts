/**
 * The twin's cells, with their vertices sorted, and the fluxes that put them in balance. equilibrate.ts has the
 * equations, and native/src/equilibrate/balance.cpp explains the network of resistances round each vertex.
 */
import { type Equilibration, modeCount, orderCode } from './equilibrate.js';

type Matrix = number[][];

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export function dot(a: ArrayLike<number>, b: ArrayLike<number>, offset = 0): number {
  let sum = 0;
  for (let i = 0; i < b.length; i++) sum += a[offset + i] * b[i];
  return sum;
}

/** A matrix by rows times a vector. */
export const apply = (table: Float64Array, vector: ArrayLike<number>): number[] =>
  range(table.length / vector.length).map((row) => dot(table, vector, row * vector.length));

/** A matrix times each mode of a field. */
export const weigh = (matrix: Matrix, field: readonly number[]): number[] =>
  field.map((_, i) => dot(field, matrix[i % matrix.length], i - (i % matrix.length)));

const minor = (m: Matrix, i: number, j: number): Matrix =>
  m.filter((_, row) => row !== i).map((row) => row.filter((_, column) => column !== j));
const determinant = (m: Matrix): number =>
  m.length === 0 ? 1 : m[0].reduce((sum, x, j) => sum + (-1) ** j * x * determinant(minor(m, 0, j)), 0);
const invert = (m: Matrix, scale = 1 / determinant(m)): Matrix =>
  m.map((row, i) => row.map((_, j) => (-1) ** (i + j) * scale * determinant(minor(m, j, i))));

export interface Side {
  readonly cell: Cell;
  readonly vertices: readonly number[];
  readonly resistance: number;
  /** The moments of A grad u_h. */
  readonly flux: readonly number[];
  other?: Side;
  /** Its place among the natural sides. */
  natural?: number;
  /** The moments of the correction. */
  correction: number[];
}

export interface Cell {
  readonly vertices: readonly number[];
  readonly order: readonly number[];
  readonly volume: number;
  readonly orientation: number;
  readonly metric: Matrix;
  /** The moments of f + div(A grad u_h). */
  readonly residual: readonly number[];
  readonly sides: Side[];
}

const isDirichlet = (side: Side): boolean => side.other === undefined && side.natural === undefined;

function cellOf(task: Equilibration, index: number): Cell | undefined {
  const { tables, coordinates, diffusion, source } = task;
  const { dimension: d, degree } = tables;
  const [axes, modes, onSide] = [range(d), modeCount(d, degree), modeCount(d - 1, degree)];
  const given = task.cellVertices.subarray(index * (d + 1));
  const order = range(d + 1).sort((i, j) => given[i] - given[j]);
  const vertices = order.map((i) => given[i]);
  const edges = axes.map((a) =>
    axes.map((i) => coordinates[vertices[a + 1] * d + i] - coordinates[vertices[0] * d + i]),
  );
  const A = axes.map((i) => axes.map((j) => diffusion[(index * d * d + i * d + j) % diffusion.length]));
  const signed = determinant(edges) / [1, 1, 2, 6][d];
  const volume = Math.abs(signed);
  if (!(volume > 0 && A[0][0] > 0 && determinant(A) > 0 && determinant(minor(A, d - 1, d - 1)) > 0)) return undefined;
  const inverse = invert(A);
  // With J^T A^-1 J / |K|, the squared norm of a field is a sum over its modes.
  const metric = edges.map((a) => edges.map((b) => dot(a, weigh(inverse, b)) / volume));
  const locals = [...tables.nodeOrders.subarray(orderCode(order) * modes, (orderCode(order) + 1) * modes)];
  const value = (local: number): number => task.values[task.cellNodes[index * modes + local]];
  const nodal = locals.map((local) => value(local) - value(0));
  const moments = apply(tables.moments, weigh(invert(metric), apply(tables.gradient, nodal)));
  const load = locals.map((local) => volume * (source[index * modes + local] ?? 0));
  const residual = apply(tables.nodalMoments, load).map((moment, m) => moment + moments[(d + 1) * onSide + m]);
  const cell: Cell = { vertices, order, volume, orientation: Math.sign(signed), metric, residual, sides: [] };
  for (let i = 0; i <= d; i++) {
    // A unit flux through side i is the field x less vertex i, up to a factor. Its value at the centre stands for it.
    const toCentre = axes.map((a) => 1 / (d + 1) - Number(a + 1 === i));
    cell.sides.push({
      cell,
      vertices: vertices.filter((_, k) => k !== i),
      resistance: dot(toCentre, weigh(metric, toCentre)),
      flux: moments.slice(i * onSide, (i + 1) * onSide),
      correction: [],
    });
  }
  return cell;
}

/** Which way round the sorted vertices of a side run, seen from its cell. */
const turnOf = (side: Side): number => side.cell.orientation * (-1) ** side.cell.sides.indexOf(side);

/** The cells, each jump of the flux being shared between two of them; undefined if they are unfit. */
export function cellsOf(task: Equilibration): Cell[] | undefined {
  const n = task.tables.dimension + 1;
  const cells = range(task.cellVertices.length / n).map((index) => cellOf(task, index));
  if (!cells.every((cell): cell is Cell => cell !== undefined)) return undefined;
  const sides = cells.flatMap((cell) => range(n).map((local) => cell.sides[cell.order.indexOf(local)]));
  for (const [i, side] of task.naturalSides.entries()) sides[side].natural = i;
  for (const [i, side] of sides.entries()) {
    const other: Side | undefined = sides[task.neighbours[i]];
    if (other && turnOf(other) === turnOf(side)) return undefined;
    side.other = other;
    side.correction = side.flux.map((own, m, { length }) => {
      if (other) return (-(own + other.flux[m]) * other.resistance) / (side.resistance + other.resistance);
      return side.natural === undefined ? 0 : task.naturalMoments[side.natural * length + m] - own;
    });
  }
  return cells;
}

const conductance = (side: Side): number =>
  side.natural === undefined ? 1 / (side.resistance + (side.other?.resistance ?? 0)) : 0;

/** The flux through each side round a vertex that balances its hat function, and the cells that were reached. */
function solvePatch({ tables }: Equilibration, vertex: number, seed: Cell, flows: Map<Side, number>): Cell[] {
  const d = tables.dimension;
  const around = (cell: Cell): Side[] => cell.sides.filter((side) => side.vertices.includes(vertex));
  const reached = new Set([seed]);
  for (const cell of reached) for (const { other } of around(cell)) if (other) reached.add(other.cell);
  const patch = [...reached];
  const potentials = patch.map((cell) =>
    around(cell).reduce(
      (sum, side) => sum - dot(tables.sideHats, side.correction.slice(0, d), side.vertices.indexOf(vertex) * d),
      -dot(tables.cellHats, cell.residual.slice(0, d + 1), cell.vertices.indexOf(vertex) * (d + 1)),
    ),
  );
  // The conductances between the cells, with those to the Dirichlet boundary on the diagonal.
  const links = patch.map(() => new Float64Array(patch.length));
  for (const [i, cell] of patch.entries()) {
    for (const side of around(cell)) links[i][side.other ? patch.indexOf(side.other.cell) : i] += conductance(side);
  }
  // Eliminating a cell joins its neighbours to each other and to the ground, so no difference is ever taken.
  for (const [i, row] of links.entries()) {
    const pivot = row.subarray(i).reduce((sum, x) => sum + x);
    for (let k = i + 1; k < patch.length; k++) {
      if (row[k] === 0) continue;
      row[k] /= pivot;
      links[k][k] += row[k] * row[i];
      for (let j = k + 1; j < patch.length; j++) links[k][j] += row[k] * row[j];
      potentials[k] += row[k] * potentials[i];
    }
    potentials[i] = pivot > 0 ? potentials[i] / pivot : 0;
  }
  for (let i = patch.length - 1; i >= 0; i--) potentials[i] += dot(links[i], potentials.slice(i + 1), i + 1);
  for (const [i, cell] of patch.entries()) {
    for (const side of around(cell)) {
      const fall = potentials[i] - (side.other ? potentials[patch.indexOf(side.other.cell)] : 0);
      flows.set(side, (flows.get(side) ?? 0) + conductance(side) * fall);
    }
  }
  return patch;
}

/** Carries what is still out of balance to the Dirichlet boundary, or where there is none takes off its mean. */
function drain(cells: readonly Cell[]): void {
  const rest = (cell: Cell): number => cell.sides.reduce((sum, side) => sum - side.correction[0], -cell.residual[0]);
  const seen = new Set<Cell>();
  const drainFrom = (roots: readonly Cell[], floating: boolean): void => {
    const outlets = new Map(roots.map((cell) => [cell, cell.sides.find(isDirichlet)]));
    for (const cell of outlets.keys()) {
      seen.add(cell);
      for (const { other } of cell.sides) if (other && !outlets.has(other.cell)) outlets.set(other.cell, other);
    }
    const sum = (of: (cell: Cell) => number): number => [...outlets.keys()].reduce((all, cell) => all + of(cell), 0);
    const mean = floating ? sum(rest) / sum((cell) => cell.volume) : 0;
    for (const [cell, side] of [...outlets].reverse()) {
      const flow = rest(cell) - mean * cell.volume;
      if (side) side.correction[0] += flow;
      if (side?.other) side.other.correction[0] -= flow;
    }
  };
  drainFrom(
    cells.filter((cell) => cell.sides.some(isDirichlet)),
    false,
  );
  for (const cell of cells) if (!seen.has(cell)) drainFrom([cell], true);
}

/** Changes the first moment of each side's correction so that every cell is in balance. */
export function balance(task: Equilibration, cells: readonly Cell[]): void {
  const flows = new Map<Side, number>();
  const done = new Map(cells.map((cell) => [cell, new Set<number>()]));
  for (const seed of [...cells].reverse()) {
    for (const vertex of seed.vertices) {
      if (done.get(seed)?.has(vertex)) continue;
      for (const cell of solvePatch(task, vertex, seed, flows)) done.get(cell)?.add(vertex);
    }
  }
  for (const [side, flow] of flows) side.correction[0] += flow;
  drain(cells);
}
