// Parses the sections of a legacy VTK file, without yet making a mesh of them.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { spread } from '../sampling.js';
import type { Scanner } from '../scanner.js';
import type { GridArray } from './grid.js';
import { type CellList, gridCellList, readCells } from './legacy-cells.js';
import { isWholeType, LegacyValues, nextLine } from './legacy-values.js';

export interface LegacyArray extends GridArray {
  /** Whether the file declares its values to be integers. */
  readonly whole: boolean;
}

const DATASETS = ['unstructured_grid', 'polydata', 'structured_grid', 'rectilinear_grid', 'structured_points'];
/** The lists of polydata with the types of their cells, in the order in which cell data counts them. */
const POLYDATA = new Map([
  ['vertices', 2],
  ['lines', 4],
  ['polygons', 7],
  ['triangle_strips', 6],
]);
/** The attributes that have a name and a type, with their numbers of components. */
const ATTRIBUTES = new Map([
  ['vectors', 3],
  ['normals', 3],
  ['tensors', 9],
  ['tensors6', 6],
  ['global_ids', 1],
  ['pedigree_ids', 1],
  ['edge_flags', 1],
]);
/** Where each entry of a symmetric tensor is among XX, YY, ZZ, XY, YZ and XZ. */
const SYMMETRIC = [0, 3, 5, 3, 1, 4, 5, 4, 2];
const AXES = ['x_coordinates', 'y_coordinates', 'z_coordinates'];

function decodeName(word: string): string {
  try {
    return decodeURIComponent(word);
  } catch {
    return word;
  }
}

/** The sections of a legacy VTK file, as they stand. A structured grid is spelt out as points and cells. */
export class LegacySections {
  points: Float64Array = new Float64Array();
  lists: CellList[] = [];
  readonly arrays: LegacyArray[] = [];
  readonly version: number;
  private readonly reader: LegacyValues;
  private readonly dataset: string;
  private readonly grid = { sizes: [0, 0, 0], origin: [0, 0, 0], spacing: [1, 1, 1], axes: [] as Float64Array[] };

  constructor(private readonly scanner: Scanner) {
    this.version = Number(/Version\s+(\d+)/i.exec(nextLine(scanner))?.[1]);
    nextLine(scanner);
    const binary = scanner.accept('binary');
    if (!binary && !scanner.accept('ascii')) scanner.fail('ASCII or BINARY');
    this.reader = new LegacyValues(scanner, binary);
    try {
      scanner.expect('DATASET');
      this.dataset = this.keyword(DATASETS) ?? scanner.fail('a kind of grid, such as UNSTRUCTURED_GRID or POLYDATA');
      while (this.readGeometry()) this.reader.skipMetadata(3);
      if (this.structured) this.checkGrid();
      const rank = ({ types }: CellList): number => [...POLYDATA.values()].indexOf(types?.[0] ?? 0);
      if (this.dataset === 'polydata') this.lists.sort((a, b) => rank(a) - rank(b));
      while (scanner.peek() >= 0) this.readData();
      if (this.structured) this.spellOutGrid();
    } catch (error) {
      throw binary && error instanceof InputError ? new InputError(error.reason, this.reader.place) : error;
    }
  }

  private keyword(keywords: Iterable<string>): string | undefined {
    return [...keywords].find((keyword) => this.scanner.accept(keyword));
  }

  private get structured(): boolean {
    return DATASETS.indexOf(this.dataset) > 1;
  }

  private get pointCount(): number {
    return this.structured ? this.grid.sizes.reduce((product, size) => product * size) : this.points.length / 3;
  }

  private get cellCount(): number {
    if (this.structured) return this.grid.sizes.reduce((product, size) => product * Math.max(1, size - 1), 1);
    return this.lists.reduce((sum, { lines }) => sum + lines.length, 0);
  }

  private readGeometry(): boolean {
    const { scanner, reader, grid, lists } = this;
    const three = (read: () => number) => [read(), read(), read()];
    const list = this.keyword(['cells', ...POLYDATA.keys()]);
    const axis = AXES.indexOf(this.keyword(list ? [] : AXES) ?? '');
    if (list) {
      const cells = readCells(scanner, reader, this.points.length / 3, this.version);
      const type = POLYDATA.get(list);
      lists.push(type === undefined ? cells : { ...cells, types: new Uint8Array(cells.lines.length).fill(type) });
    } else if (axis >= 0) grid.axes[axis] = reader.coordinates(scanner.integer('the number of coordinates'));
    else if (lists.length === 0 && scanner.accept('points')) {
      this.points = reader.coordinates(3 * scanner.count('points', 6, LIMITS.cells));
    } else if (scanner.accept('cell_types')) {
      const count = scanner.integer('the number of cells', this.cellCount, this.cellCount);
      const next = reader.integers('int', count);
      for (const cells of lists) cells.types = new Uint8Array(cells.lines.length).map(() => next('a cell type', 255));
    } else if (scanner.accept('dimensions')) {
      grid.sizes = three(() => scanner.integer('a number of points', 1));
      scanner.checkCount(grid.sizes[0] * grid.sizes[1] * grid.sizes[2], 'points', 0, LIMITS.cells);
    } else if (scanner.accept('origin')) grid.origin = three(() => scanner.real('a coordinate'));
    else if (this.keyword(['spacing', 'aspect_ratio'])) grid.spacing = three(() => scanner.real('a spacing'));
    else if (scanner.accept('field')) this.readFieldData();
    else return false;
    return true;
  }

  private checkGrid(): void {
    const { sizes, axes } = this.grid;
    const count = this.pointCount;
    const given =
      this.dataset === 'structured_grid'
        ? this.points.length === 3 * count
        : this.dataset === 'structured_points' || sizes.every((size, axis) => axes[axis]?.length === size);
    if (count === 0 || !given) throw new InputError("the grid's points do not fit its DIMENSIONS", this.reader.place);
  }

  /** A few bytes can describe a huge grid, so this waits until the file has shown values for it. */
  private spellOutGrid(): void {
    const { sizes, origin, spacing, axes } = this.grid;
    const count = this.pointCount;
    if (this.points.length === 0 && this.arrays.length === 0 && count > LIMITS.bareGridPoints) {
      const reason = `the grid has ${count} points and no values; the limit for such a grid is ${LIMITS.bareGridPoints}`;
      throw new InputError(reason, this.reader.place);
    }
    this.lists = [gridCellList(sizes)];
    if (this.dataset === 'structured_grid') return;
    const steps = [1, sizes[0], sizes[0] * sizes[1]];
    this.points = new Float64Array(3 * count).map((_, at) => {
      const axis = at % 3;
      const index = Math.floor(at / 3 / steps[axis]) % sizes[axis];
      return axes[axis]?.[index] ?? origin[axis] + index * spacing[axis];
    });
  }

  private readFieldData(on?: GridArray['on'], rows?: number): void {
    const { scanner, reader } = this;
    scanner.word('a name');
    for (let left = scanner.integer('the number of arrays'); left > 0; left--) {
      if (scanner.accept('null_array')) continue;
      const name = scanner.word('a name');
      const [width, length] = [scanner.integer('a width', 1), scanner.integer('a length')];
      this.readArray(name, reader.type(), width, length, length === rows ? on : undefined);
    }
  }

  /** Without `on`, the array is passed over. */
  private readArray(word: string, type: string, width: number, rows: number, on?: GridArray['on']): void {
    const values = this.reader.array(type, width * rows);
    if (values && on) this.arrays.push({ name: decodeName(word), on, width, values, whole: isWholeType(type) });
    this.reader.skipMetadata(width);
  }

  private readData(): void {
    const { scanner } = this;
    const on =
      (this.keyword(['point_data', 'cell_data']) ?? scanner.fail('a VTK keyword')) === 'cell_data' ? 'cells' : 'points';
    const rows = on === 'points' ? this.pointCount : this.cellCount;
    scanner.integer(`the number of ${on}`, rows, rows);
    while (this.readAttribute(on, rows));
  }

  private readAttribute(on: GridArray['on'], rows: number): boolean {
    const { scanner, reader, arrays } = this;
    const others = ['field', 'scalars', 'color_scalars', 'lookup_table', 'texture_coordinates'];
    const role = this.keyword([...others, ...ATTRIBUTES.keys()]);
    if (role === undefined) return false;
    if (role === 'field') {
      this.readFieldData(on, rows);
      return true;
    }
    const name = scanner.word('a name');
    const components = (): number => scanner.integer('a number of components', 1, 100);
    if (role === 'scalars') {
      const type = reader.type();
      const width = scanner.lineContinues() ? components() : 1;
      if (scanner.accept('lookup_table')) scanner.word("a table's name");
      this.readArray(name, type, width, rows, on);
    } else if (role === 'lookup_table')
      this.readArray(name, 'unsigned_char', 4, scanner.integer('the number of colours'));
    else if (role === 'color_scalars') {
      // Colours are bytes in a binary file, and shares of 1 in text.
      const width = components();
      const values = reader.numbers('unsigned_char', width * rows).map((x) => (reader.binary ? x / 255 : x));
      arrays.push({ name: decodeName(name), on, width, values, whole: false });
      reader.skipMetadata(width);
    } else {
      const width = ATTRIBUTES.get(role) ?? components();
      const before = arrays.length;
      // Identifiers and flags are the writer's bookkeeping, not values.
      this.readArray(name, reader.type(), width, rows, /_ids|_flags/.test(role) ? undefined : on);
      const read = arrays[before];
      if (role === 'tensors6' && read)
        arrays[before] = { ...read, width: 9, values: spread(read.values, 6, SYMMETRIC) };
    }
    return true;
  }
}
