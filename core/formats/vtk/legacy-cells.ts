// Reads the cell lists of a legacy VTK file.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Scanner } from '../scanner.js';
import type { LegacyValues } from './legacy-values.js';

/** One list of cells, as a file gives it. */
export interface CellList {
  /** Where the points of each cell start, and at the end their number. */
  readonly starts: Int32Array;
  readonly points: Int32Array;
  /** The line of each cell; 0 where there is none. */
  readonly lines: Int32Array;
  /** VTK's type of each cell. */
  types?: Uint8Array;
}

/** Reads a list with a count before each cell or, as from version 5, with offsets before all of them. */
export function readCells(scanner: Scanner, reader: LegacyValues, pointCount: number, version: number): CellList {
  const announced = scanner.count('cells', 2, LIMITS.cells);
  const size = scanner.integer('the size of the list');
  // Binary numbers may look like white space, so there only the version can tell whether a keyword follows.
  const offsets = (!reader.binary || version >= 5) && scanner.accept('offsets');
  const count = offsets ? Math.max(0, announced - 1) : announced;
  const starts = new Int32Array(count + 1);
  const lines = new Int32Array(count);
  const most = Math.ceil(scanner.remaining / 2);
  let next = reader.integers(offsets ? reader.type() : 'int', offsets ? announced : size);
  if (offsets) {
    for (let i = 0; i < announced; i++) starts[i] = next('an offset', i === 0 ? 0 : most);
    scanner.expect('CONNECTIVITY');
    next = reader.integers(reader.type(), size);
  }
  let points = new Int32Array(Math.min(size, most));
  for (let cell = 0; cell < count; cell++) {
    if (!offsets) starts[cell + 1] = starts[cell] + next('a number of points', most);
    if (starts[cell + 1] < starts[cell]) throw new InputError(`the offset of cell ${cell + 1} goes back`, reader.place);
    // Writers often get the size of a text list wrong.
    if (starts[cell + 1] > points.length) {
      const larger = new Int32Array(2 * starts[cell + 1]);
      larger.set(points);
      points = larger;
    }
    for (let at = starts[cell]; at < starts[cell + 1]; at++) points[at] = next('a point number', pointCount - 1);
    lines[cell] = reader.binary ? 0 : scanner.line;
  }
  return { starts, points, lines };
}

/** The lines, pixels or voxels of a structured grid with these numbers of points along its axes. */
export function gridCellList(sizes: readonly number[]): CellList {
  const axes = [1, sizes[0], sizes[0] * sizes[1]]
    .map((step, axis) => ({ step, cells: sizes[axis] - 1 }))
    .filter(({ cells }) => cells > 0);
  const count = axes.reduce((product, { cells }) => product * cells, 1);
  const width = 2 ** axes.length;
  const points = new Int32Array(count * width);
  for (let at = 0; at < points.length; at++) {
    let rest = Math.floor(at / width);
    for (let axis = 0; axis < axes.length; axis++) {
      const { step, cells } = axes[axis];
      points[at] += step * ((rest % cells) + ((at >> axis) & 1));
      rest = Math.floor(rest / cells);
    }
  }
  const starts = new Int32Array(count + 1).map((_, cell) => cell * width);
  return {
    starts,
    points,
    lines: new Int32Array(count),
    types: new Uint8Array(count).fill([1, 3, 8, 11][axes.length]),
  };
}
