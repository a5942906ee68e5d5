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
export const mapItems = (a: Tensor, f: (item: Scalar) => Scalar): Tensor => ({ ...a, items: a.items.map((x) => f(x)) });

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

const mismatch = (a: Tensor, b: Tensor, hint = ''): TermError =>
  new TermError(`the shapes disagree: ${shapeText(a.shape)} and ${shapeText(b.shape)}${hint}`);

export function zip(a: Tensor, b: Tensor, f: (x: Scalar, y: Scalar) => Scalar): Tensor {
  if (a.shape.join() !== b.shape.join()) throw mismatch(a, b);
  return { shape: a.shape, items: a.items.map((item, i) => f(item, b.items[i])) };
}

export function stack(parts: readonly Tensor[]): Tensor {
  checkEntries(parts.length * parts[0].items.length);
  for (const part of parts) if (part.shape.join() !== parts[0].shape.join()) throw mismatch(parts[0], part);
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

function cofactor(g: Graph, m: Tensor, row: number, column: number): Scalar {
  const n = m.shape[0] - 1;
  const minor = determinant(
    g,
    matrix(n, n, (i, j) => entry(m, i < row ? i : i + 1, j < column ? j : j + 1)),
  );
  return (row + column) % 2 === 0 ? minor : g.negate(minor);
}

export function determinant(g: Graph, m: Tensor): Scalar {
  return m.shape[0] === 0
    ? g.one
    : g.sum(generate(m.shape[0], (j) => g.multiply(entry(m, 0, j), cofactor(g, m, 0, j))));
}

export function inverse(g: Graph, m: Tensor): Tensor {
  const scale = g.divide(g.one, determinant(g, m));
  return matrix(m.shape[0], m.shape[0], (i, j) => g.multiply(scale, cofactor(g, m, j, i)));
}
