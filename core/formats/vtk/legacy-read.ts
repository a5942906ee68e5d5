import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Field } from '../../fem/field.js';
import { CELLS, type CellKind, facetKind } from '../../mesh/cells.js';
import { lagrange } from '../../mesh/lagrange.js';
import type { Mesh } from '../../mesh/mesh.js';
import { fieldFromViewer, meshFromNodes } from '../imported.js';
import { Scanner } from '../scanner.js';
import { refuseBranching, refuseFlatCells } from '../validate.js';
import type { GridArray } from './grid.js';
import { VTK_TYPES, vtkNodes } from './shapes.js';

interface Cell {
  readonly points: Int32Array;
  readonly line: number;
  kind?: CellKind;
}

const QUADRATIC: Readonly<Record<number, CellKind>> = {
  21: 'edge',
  22: 'triangle',
  28: 'quadrangle',
  24: 'tetrahedron',
};

function decodeName(word: string): string {
  try {
    return decodeURIComponent(word);
  } catch {
    return word;
  }
}

class LegacyParser {
  points: Float64Array = new Float64Array();
  cells: Cell[] = [];
  readonly arrays: GridArray[] = [];
  readonly version: number;
  private on: GridArray['on'] | undefined;

  constructor(private readonly scanner: Scanner) {
    this.version = Number(/Version\s+(\d+)/i.exec(scanner.bytes.toString('latin1', 0, 40))?.[1]);
    for (let line = 0; line < 2; line++) {
      scanner.skipLine();
      scanner.at += scanner.bytes[scanner.at] === 13 && scanner.bytes[scanner.at + 1] === 10 ? 2 : 1;
      scanner.line++;
    }
    if (scanner.accept('binary'))
      throw new InputError('binary legacy VTK is not read; save it as ASCII', scanner.place);
    scanner.expect('ASCII');
    scanner.expect('DATASET');
    if (!scanner.accept('unstructured_grid') && !scanner.accept('polydata'))
      scanner.fail('UNSTRUCTURED_GRID or POLYDATA');
    while (scanner.peek() >= 0) this.readSection();
  }

  private numbers(count: number): Float64Array {
    const { scanner } = this;
    const values = new Float64Array(scanner.checkCount(count, 'numbers', 2, 3 * LIMITS.dofs));
    for (let i = 0; i < count; i++) values[i] = scanner.tryReal() ? scanner.value : scanner.fail('a number');
    return values;
  }

  private get rows(): number {
    return this.on === 'points' ? this.points.length / 3 : this.cells.length;
  }

  private readArray(word: string, width: number, rows = this.rows): void {
    const values = this.numbers(width * rows);
    if (this.on && rows === this.rows) this.arrays.push({ name: decodeName(word), on: this.on, width, values });
  }

  private skipMetadata(): void {
    const { scanner } = this;
    if (!scanner.accept('metadata')) return;
    // The block ends at an empty line.
    for (let { line } = scanner; scanner.peek() >= 0 && scanner.line === ++line; ) scanner.skipLine();
  }

  private readCells(polygonal: boolean): void {
    const { scanner } = this;
    const count = scanner.count('cells', 2, LIMITS.cells);
    scanner.integer('the size of the list');
    let offsets: Float64Array | undefined;
    if (scanner.accept('offsets')) {
      scanner.skipLine();
      offsets = this.numbers(count);
      scanner.expect('CONNECTIVITY');
      scanner.skipLine();
    }
    for (let i = offsets ? 1 : 0; i < count; i++) {
      const size = offsets ? offsets[i] - offsets[i - 1] : scanner.integer('a number of points');
      if (!(size >= 1 && size <= (polygonal ? 4 : 1331))) {
        throw new InputError(`cells with ${size} points are not supported`, scanner.place);
      }
      const points = Int32Array.from({ length: size }, () =>
        scanner.integer('a point number', 0, this.points.length / 3 - 1),
      );
      this.cells.push({ points, line: scanner.line, kind: polygonal ? facetKind(points.length) : undefined });
    }
  }

  private readSection(): void {
    const { scanner } = this;
    const role = ['scalars', 'vectors', 'normals', 'tensors'].find((keyword) => scanner.accept(keyword));
    if (role) {
      const name = scanner.word('a name');
      scanner.word('a type');
      const width = scanner.lineContinues() ? scanner.integer('a number of components', 1, 4) : 1;
      if (scanner.accept('lookup_table')) scanner.word("a table's name");
      this.readArray(name, role === 'scalars' ? width : role === 'tensors' ? 9 : 3);
    } else if (scanner.accept('field')) {
      scanner.word('a name');
      for (let left = scanner.integer('the number of arrays'); left > 0; left--) {
        const [name, width, rows] = [
          scanner.word('a name'),
          scanner.integer('a width', 1, 100),
          scanner.integer('a length'),
        ];
        scanner.word('a type');
        this.readArray(name, width, rows);
        this.skipMetadata();
      }
    } else if (this.cells.length === 0 && !this.on && scanner.accept('points')) {
      const count = scanner.count('points', 6, LIMITS.cells);
      scanner.word('a type');
      this.points = Float64Array.from({ length: 3 * count }, () => scanner.real('a coordinate'));
    } else if (!this.on && scanner.accept('cells')) this.readCells(false);
    else if (!this.on && ['vertices', 'lines', 'polygons'].some((keyword) => scanner.accept(keyword)))
      this.readCells(true);
    else if (scanner.accept('cell_types')) {
      scanner.integer('the number of cells', this.cells.length, this.cells.length);
      for (const cell of this.cells) {
        const type = scanner.integer('a cell type');
        cell.kind =
          QUADRATIC[type] ?? (Object.keys(CELLS) as CellKind[]).find((kind) => VTK_TYPES[kind].includes(type));
        if (!cell.kind) throw new InputError(`VTK's cell type ${type} is not supported`, scanner.place);
      }
    } else if (scanner.accept('lookup_table')) {
      scanner.word("a table's name");
      this.numbers(4 * scanner.integer('the number of colours'));
    } else {
      this.on = scanner.accept('point_data')
        ? 'points'
        : scanner.accept('cell_data')
          ? 'cells'
          : scanner.fail('a VTK keyword');
      scanner.integer(`the number of ${this.on}`, this.rows, this.rows);
    }
    this.skipMetadata();
  }
}

/** Reads a legacy VTK text file: its cells of the highest dimension, and its arrays as fields. */
export function parseVtk(bytes: Uint8Array, file: string, name: string): { mesh: Mesh; fields: Map<string, Field> } {
  const { points, cells, arrays, version } = new LegacyParser(new Scanner(bytes, file));
  if (cells.length === 0 || cells.some((cell) => !cell.kind)) {
    throw new InputError(`the file has no ${cells.length === 0 ? 'cells' : 'CELL_TYPES'}`, { file });
  }
  const present = Object.values(CELLS).filter(({ kind }) => cells.some((cell) => cell.kind === kind));
  const kinds = present.filter(({ dimension }) => dimension === present.at(-1)?.dimension).map(({ kind }) => kind);
  const rows = kinds.map((kind) => [...cells.keys()].filter((row) => cells[row].kind === kind));
  let order = 1;
  while (order < LIMITS.degree && lagrange(kinds[0], order).size < cells[rows[0][0]].points.length) order++;
  const blocks = kinds.map((kind, b) => {
    const locals = vtkNodes(kind, order, version >= 5);
    const nodes = new Int32Array(rows[b].length * locals.length);
    for (const [cell, row] of rows[b].entries()) {
      const { points: given, line } = cells[row];
      if (given.length !== locals.length) {
        throw new InputError(`expected ${locals.length} points on this ${kind}, found ${given.length}`, { file, line });
      }
      for (let i = 0; i < locals.length; i++) nodes[cell * locals.length + locals[i]] = given[i];
    }
    return { kind, nodes };
  });
  const { mesh } = meshFromNodes(name, points, order, blocks);
  const rowOf = rows.flat();
  const describe = (cell: number) => ({ file, line: cells[rowOf[cell]].line, label: `cell ${rowOf[cell]}` });
  refuseFlatCells(mesh, describe);
  if (mesh.dimension === mesh.worldDimension) refuseBranching(mesh, describe);
  const toField = ({ on, width, values }: GridArray) =>
    fieldFromViewer(mesh, on === 'cells' ? 'P0' : `P${order}`, width, (space) => {
      const result = new Float64Array(space.nodeCount * width);
      for (const [b, nodes] of space.cellNodes.entries()) {
        const sources = on === 'cells' ? rows[b] : blocks[b].nodes;
        for (let i = 0; i < nodes.length; i++) {
          for (let c = 0; c < width; c++) result[nodes[i] * width + c] = values[sources[i] * width + c];
        }
      }
      return result;
    });
  return { mesh, fields: new Map(arrays.map((array) => [array.name, toField(array)])) };
}
