/**
 * Linear algebra on small arrays whose entries are scalars of a graph. Nothing is computed here: each function only
 * adds operations to the graph.
 */
import { LIMITS } from '../base/limits.js';
import { type Graph, type Scalar, TermError, TooLarge } from './graph.js';

/** A scalar, a vector or a matrix by rows. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly items: readonly Scalar[];
}

export const scalar = (item: Scalar): Tensor => ({ shape: [], items: [item] });
export const vector = (items: readonly Scalar[]): Tensor => ({ shape: [items.length], items });

export function generate<T>(count: number, make: (i: number) => T): T[] {
  const items: T[] = [];
  for (let i = 0; i < count; i++) items.push(make(i));
  return items;
}

/** To be called before a tensor is made that is larger than its arguments. */
export function checkEntries(count: number): void {
  if (count > LIMITS.formulaEntries) throw new TooLarge(LIMITS.formulaEntries, 'entries in one array');
}

export function matrix(rows: number, columns: number, entry: (i: number, j: number) => Scalar): Tensor {
  checkEntries(rows * columns);
  return {
    shape: [rows, columns],
    items: generate(rows * columns, (k) => entry(Math.floor(k / columns), k % columns)),
  };
}

export const entry = (m: Tensor, i: number, j: number): Scalar => m.items[i * m.shape[1] + j];
export const mapItems = (a: Tensor, f: (item: Scalar) => Scalar): Tensor => ({
  shape: a.shape,
  items: a.items.map((x) => f(x)),
});

export function shapeText(shape: readonly number[]): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1
    ? `a vector of ${shape[0]}`
    : `a ${shape.join('x')} ${shape.length === 2 ? 'matrix' : 'array'}`;
}

export function asScalar(a: Tensor): Scalar {
  if (a.shape.length > 0) throw new TermError(`found ${shapeText(a.shape)} where a scalar was expected`);
  return a.items[0];
}

export function squareSize(a: Tensor): number {
  if (a.shape.length === 2 && a.shape[0] === a.shape[1]) return a.shape[0];
  throw new TermError(`found ${shapeText(a.shape)} where a square matrix was expected`);
}

const sameShape = ({ shape: a }: Tensor, { shape: b }: Tensor): boolean =>
  a.length === b.length && a.every((size, i) => size === b[i]);

const mismatch = (a: Tensor, b: Tensor, hint = ''): TermError =>
  new TermError(`the shapes disagree: ${shapeText(a.shape)} and ${shapeText(b.shape)}${hint}`);

export function zip(a: Tensor, b: Tensor, f: (x: Scalar, y: Scalar) => Scalar): Tensor {
  if (!sameShape(a, b)) throw mismatch(a, b);
  return { shape: a.shape, items: a.items.map((item, i) => f(item, b.items[i])) };
}

export function stack(parts: readonly Tensor[]): Tensor {
  checkEntries(parts.length * parts[0].items.length);
  for (const part of parts) if (!sameShape(part, parts[0])) throw mismatch(parts[0], part);
  return { shape: [parts.length, ...parts[0].shape], items: parts.flatMap((part) => part.items) };
}

export function slice(a: Tensor, index: number): Tensor {
  if (a.shape.length === 0) throw new TermError('a scalar has no components');
  if (!Number.isInteger(index) || index < 0 || index >= a.shape[0]) {
    throw new TermError(`the index must be a whole number from 0 to ${a.shape[0] - 1}`);
  }
  const size = a.items.length / a.shape[0];
  return { shape: a.shape.slice(1), items: a.items.slice(index * size, (index + 1) * size) };
}

export function transpose(a: Tensor): Tensor {
  if (a.shape.length !== 2) throw new TermError(`found ${shapeText(a.shape)} where a matrix was expected`);
  return matrix(a.shape[1], a.shape[0], (i, j) => entry(a, j, i));
}

/** Sums over the last index of `a` and the first of `b`. */
export function contract(g: Graph, a: Tensor, b: Tensor): Tensor {
  const n = b.shape[0];
  if (n === undefined || a.shape.at(-1) !== n) throw mismatch(a, b);
  const columns = b.items.length / n;
  g.spend(a.items.length * columns);
  const product = matrix(a.items.length / n, columns, (i, j) =>
    g.sum(generate(n, (k) => g.multiply(a.items[i * n + k], b.items[k * columns + j]))),
  );
  return { shape: [...a.shape.slice(0, -1), ...b.shape.slice(1)], items: product.items };
}

/** What `*` means: scaling, or a product with a matrix. */
export function product(g: Graph, a: Tensor, b: Tensor): Tensor {
  if (a.shape.length === 0) return mapItems(b, (item) => g.multiply(a.items[0], item));
  if (b.shape.length === 0) return product(g, b, a);
  if (a.shape.length === 1 && b.shape.length === 1) throw mismatch(a, b, '; their scalar product is dot(a, b)');
  return contract(g, a, b);
}

/** The determinant of what some rows and columns leave of a matrix, by expansion along the first of the rows. */
function minor(g: Graph, m: Tensor, rows: readonly number[], columns: readonly number[]): Scalar {
  if (rows.length < 2) return rows.length === 0 ? g.one : entry(m, rows[0], columns[0]);
  return g.sum(columns.map((column, j) => g.multiply(entry(m, rows[0], column), cofactor(g, m, rows, columns, 0, j))));
}

function cofactor(
  g: Graph,
  m: Tensor,
  rows: readonly number[],
  columns: readonly number[],
  i: number,
  j: number,
): Scalar {
  const rest = minor(
    g,
    m,
    rows.filter((_, k) => k !== i),
    columns.filter((_, k) => k !== j),
  );
  return (i + j) % 2 === 0 ? rest : g.negate(rest);
}

export function determinant(g: Graph, m: Tensor): Scalar {
  const all = generate(m.shape[0], (i) => i);
  return minor(g, m, all, all);
}

/** By Cramer's rule, which suits the matrices of at most three rows that it is used for. */
export function inverse(g: Graph, m: Tensor): Tensor {
  const scale = g.divide(g.one, determinant(g, m));
  const all = generate(m.shape[0], (i) => i);
  return matrix(m.shape[0], m.shape[0], (i, j) => g.multiply(scale, cofactor(g, m, all, all, j, i)));
}
