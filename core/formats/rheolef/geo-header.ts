// Reads the header of a .geo file, in any of its four versions.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { CELLS, type CellKind } from '../../element/cells.js';
import type { CoordinateSystem } from '../../mesh/mesh.js';
import type { Scanner } from '../scanner.js';

/** The letter of each kind's rows and the header key that counts them, in the order of the file. */
export const ROW_KINDS: readonly { readonly kind: CellKind; readonly letter: string; readonly key: string }[] = [
  { kind: 'tetrahedron', letter: 'T', key: 'tetrahedra' },
  { kind: 'prism', letter: 'P', key: 'prisms' },
  { kind: 'hexahedron', letter: 'H', key: 'hexahedra' },
  { kind: 'triangle', letter: 't', key: 'triangles' },
  { kind: 'quadrangle', letter: 'q', key: 'quadrangles' },
  { kind: 'edge', letter: 'e', key: 'edges' },
  { kind: 'point', letter: 'p', key: 'points' },
];

export interface GeoHeader {
  worldDimension: number;
  coordinateSystem: CoordinateSystem;
  order: number;
  nodes: number;
  /** The number of rows of each dimension. */
  readonly rows: number[];
  /** Versions 1 to 3 count the elements without saying what their dimension is. */
  elements?: number;
  /** No kind has more vertices than this, by dimension. */
  readonly widths: number[];
}

function coordinateSystem(scanner: Scanner): CoordinateSystem {
  const system = (['cartesian', 'rz', 'zr'] as const).find((name) => scanner.accept(name));
  return system ?? scanner.fail('cartesian, rz or zr');
}

function readKeys(scanner: Scanner, header: GeoHeader): void {
  scanner.expect('header');
  header.widths.fill(1);
  while (!scanner.accept('end')) {
    const rows = ROW_KINDS.find(({ key }) => scanner.accept(key));
    if (rows) {
      const { dimension, vertices } = CELLS[rows.kind];
      const count = scanner.count(rows.key, 0, 10 * LIMITS.cells);
      header.rows[dimension] += count;
      if (count > 0) header.widths[dimension] = Math.max(header.widths[dimension], vertices.length);
    } else if (scanner.accept('dimension')) header.worldDimension = scanner.integer('a dimension', 0, 3);
    else if (scanner.accept('coordinate_system')) header.coordinateSystem = coordinateSystem(scanner);
    else if (scanner.accept('order')) header.order = scanner.integer('an order', 1, LIMITS.degree);
    else if (scanner.accept('nodes')) header.nodes = scanner.count('nodes', 0, LIMITS.cells);
    else scanner.fail("a header key (dimension, coordinate_system, order, nodes, triangles, ...) or 'end header'");
  }
  scanner.expect('header');
}

/** What follows the keyword `mesh`, up to the coordinates. */
export function readGeoHeader(scanner: Scanner): GeoHeader {
  const header: GeoHeader = {
    worldDimension: 0,
    coordinateSystem: 'cartesian',
    order: 1,
    nodes: 0,
    rows: [0, 0, 0, 0],
    widths: [1, 2, 4, 8],
  };
  const version = scanner.integer('a format version', 1, 4);
  if (version === 4) readKeys(scanner, header);
  else {
    header.worldDimension = scanner.integer('a dimension', 1, 3);
    header.nodes = scanner.count('nodes', 0, LIMITS.cells);
    header.elements = scanner.count('elements', 0, LIMITS.cells);
    for (let dimension = header.worldDimension - 1; version > 1 && dimension > 0; dimension--) {
      header.rows[dimension] = scanner.count(dimension === 1 ? 'edges' : 'faces', 0, 10 * LIMITS.cells);
    }
    if (scanner.accept('coordinate_system')) header.coordinateSystem = coordinateSystem(scanner);
  }
  const dimension = header.rows.findLastIndex((count) => count > 0);
  if (dimension > header.worldDimension) {
    const reason = `the header counts elements of dimension ${dimension}, but its dimension is ${header.worldDimension}`;
    throw new InputError(reason, scanner.place);
  }
  if (header.coordinateSystem !== 'cartesian' && header.worldDimension === 3) {
    throw new InputError(
      `the coordinate system ${header.coordinateSystem} does not go with dimension 3`,
      scanner.place,
    );
  }
  if (header.nodes === 0 && header.worldDimension > 0) throw new InputError('the mesh has no nodes', scanner.place);
  return header;
}
