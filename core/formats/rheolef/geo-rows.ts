// Reads the lists of cells, faces and edges in a .geo file.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS, type CellKind, SIMPLICES } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { Entities } from '../../mesh/entities.js';
import type { Scanner } from '../scanner.js';
import { ROW_KINDS } from './geo-header.js';

export interface GeoRows {
  readonly entities: Entities;
  readonly lines: Int32Array;
  /** All the nodes of each row that gives more than its corners, in local order. */
  readonly nodes: Map<number, Int32Array>;
}

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;

/** The dimension of the next row, from its letter or else from the number of its indices. */
export function dimensionOfNextRow(scanner: Scanner, worldDimension: number): number {
  scanner.peek();
  const { at } = scanner;
  const words = scanner.restOfLine().split(/\s+/);
  scanner.at = at;
  const named = ROW_KINDS.find(({ letter }) => letter === words[0]);
  const dimension = named ? CELLS[named.kind].dimension : words.filter((word) => /^\d+$/.test(word)).length - 1;
  return Math.max(0, Math.min(dimension, worldDimension));
}

/** Reads `count` rows of one dimension, with up to `stride` corners each. */
export function readRows(
  scanner: Scanner,
  dimension: number,
  count: number,
  stride: number,
  nodeCount: number,
): GeoRows {
  scanner.checkCount(count, ['points', 'edges', 'faces', 'elements'][dimension], 2 * dimension + 2, 10 * LIMITS.cells);
  const allowed = ROW_KINDS.filter(({ kind }) => {
    return CELLS[kind].dimension === dimension && CELLS[kind].vertices.length <= stride;
  });
  // Within one dimension no two letters differ by case alone.
  const kinds = new Array<CellKind | undefined>(256).fill(undefined);
  for (const { kind, letter } of allowed) kinds[letter.charCodeAt(0) | 32] = kind;
  const expected = (row: number) =>
    `row ${row + 1} of ${count}, of kind ${allowed.map(({ letter }) => letter).join(' or ')}`;
  const vertices = new Int32Array(count * stride).fill(-1);
  const lines = new Int32Array(count);
  const nodes = new Map<number, Int32Array>();
  const index = () => scanner.integer('a node number', 0, nodeCount - 1);
  for (let row = 0; row < count; row++) {
    const first = scanner.peek();
    lines[row] = scanner.line;
    const bare = isDigit(first);
    const kind = bare ? SIMPLICES[dimension] : scanner.bytes[scanner.at + 1] <= 32 && kinds[first | 32];
    if (!kind) scanner.fail(expected(row));
    let order = 1;
    if (!bare) scanner.at++;
    if (!bare && (scanner.peek() | 32) === 112 && isDigit(scanner.bytes[scanner.at + 1])) {
      scanner.at++;
      order = scanner.integer('an order', 1, LIMITS.degree);
    }
    const width = CELLS[kind].vertices.length;
    if (width > stride) scanner.fail(expected(row));
    for (let i = 0; i < width; i++) vertices[row * stride + i] = index();
    if (order > 1) {
      const length = lagrange(kind, order).size;
      nodes.set(
        row,
        Int32Array.from({ length }, (_, i) => (i < width ? vertices[row * stride + i] : index())),
      );
    }
    if (!bare && scanner.lineContinues() && isDigit(scanner.peek())) {
      throw new InputError(`a row of kind ${kind} has ${width} node numbers, but this one has more`, scanner.place);
    }
  }
  return { entities: new Entities(dimension, stride, vertices), lines, nodes };
}
