// The formats that Rheolef's `field` prints for other programs: Gmsh's old ones and BAMG's.
import { InputError } from '../../base/errors.js';
import type { CellKind } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import type { Field } from '../../fem/field.js';
import { requireGmshType, viewHeader } from '../gmsh/msh-write.js';
import { gmshNodes } from '../gmsh/shapes.js';
import { formatRows, joinNumbers } from '../rows.js';
import { spread, viewerColumns } from '../sampling.js';
import { valuesAsListed } from './field-write.js';
import { listingOf } from './listing.js';
import { gather, matchNodes, numberAsListed } from './node-order.js';

type Format = (value: number) => string;

/** Calls `row` for each cell in the order of the .geo file, with the position of its first node of this degree. */
function formatCells({ space }: Field, degree: number, row: (cell: number, kind: CellKind, first: number) => string) {
  const { cells } = listingOf(space.mesh);
  let next = 0;
  return formatRows(cells.count, (cell) => {
    const kind = cells.kind(cell);
    const first = next;
    next += lagrange(kind, degree).size;
    return row(cell, kind, first);
  });
}

/** The nodes of each cell in turn, as `formatCells` counts them. */
function cellByCell({ space }: Field, degree: number, cellNodes: readonly Int32Array[]): Int32Array {
  return matchNodes(numberAsListed(space.mesh, degree, false), cellNodes);
}

const axesOf = (n: number): number[] => [0, 1, 2].map((c) => (c < n ? c : -1));

/** What `field -gmsh` prints: MSH 2.2 without domains, numbered as the .geo and .field files are. */
export function* formatGmsh(field: Field, format: Format): Generator<string> {
  const { mesh, degree, continuous, components, valued, cellNodes } = field.space;
  const { order, coordinates, cellNodes: geometryNodes } = mesh.geometry;
  const n = mesh.worldDimension;
  const listed = numberAsListed(mesh, order, true);
  const used = order === 1 ? coordinates : gather(coordinates, n, matchNodes(listed, geometryNodes));
  const points = spread(used, n, axesOf(n), listed.nodeCount);
  const nodes = cellByCell(field, order, listed.cellNodes);
  const shapes = new Map(
    mesh.blocks.map(({ kind }) => [kind, { type: requireGmshType(kind, order), order: gmshNodes(kind, order) }]),
  );
  yield `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${listed.nodeCount}\n`;
  yield* formatRows(listed.nodeCount, (node) => `${node + 1} ${joinNumbers(points, 3 * node, 3, format)}`);
  yield `$EndNodes\n$Elements\n${mesh.cellCount}\n`;
  yield* formatCells(field, order, (cell, kind, first) => {
    const shape = shapes.get(kind);
    return `${cell + 1} ${shape?.type} 2 99 2 ${shape?.order.map((local) => nodes[first + local] + 1).join(' ')}`;
  });
  yield '$EndElements\n';

  const columns = viewerColumns(field.space);
  const width = columns.length;
  const section = degree === 0 ? 'ElementData' : continuous && degree === order ? 'NodeData' : 'ElementNodeData';
  const broken = section === 'ElementNodeData';
  const stored = broken
    ? gather(field.values, components, cellByCell(field, degree, cellNodes))
    : valuesAsListed(field);
  const values = spread(stored, components, columns);
  const at = (node: number) => joinNumbers(values, node * width, width, format);
  const rows = broken ? mesh.cellCount : values.length / width;
  yield viewHeader(section, valued, width, rows);
  if (!broken) yield* formatRows(rows, (i) => `${i + 1} ${at(i)}`);
  else {
    yield* formatCells(field, degree, (cell, kind, first) => {
      const locals = (degree === order && shapes.get(kind)?.order) || lagrange(kind, degree).nodes.map((_, i) => i);
      return `${cell + 1} ${locals.length} ${locals.map((local) => at(first + local)).join(' ')}`;
    });
  }
  yield `$End${section}\n`;
}

function requireScalar({ space }: Field, format: string): void {
  if (space.valued === 'scalar') return;
  throw new InputError(
    `the ${format} format takes a scalar field, but this is a ${space.valued}; choose a component with -comp`,
  );
}

const POS_TAGS: Readonly<Record<CellKind, string>> = {
  point: 'SP',
  edge: 'SL',
  triangle: 'ST',
  quadrangle: 'SQ',
  tetrahedron: 'SS',
  prism: 'SI',
  hexahedron: 'SH',
};

/** A Gmsh view, as used for a size map: each cell straight, with the values at its vertices. */
export function* formatGmshPos(field: Field, format: Format): Generator<string> {
  requireScalar(field, 'gmsh-pos');
  const { mesh, degree, cellNodes } = field.space;
  const { cells } = listingOf(mesh);
  const points = spread(mesh.coordinates, mesh.worldDimension, axesOf(mesh.worldDimension), mesh.vertexCount);
  const nodes = cellByCell(field, degree, cellNodes);
  yield 'View "scalar" {\n';
  yield* formatCells(field, degree, (cell, kind, first) => {
    const vertices = [...cells.row(cell)];
    const corners = vertices.flatMap((vertex) => [0, 1, 2].map((c) => format(points[3 * vertex + c])));
    const values = vertices.map((_, i) => format(field.values[nodes[first + (degree === 0 ? 0 : i)]]));
    return `${POS_TAGS[kind]}(${corners.join(',')}){${values.join(',')}};`;
  });
  yield '};\n';
}

/** A solution file for the mesh adapter BAMG. */
export function* formatBamg(field: Field, format: Format): Generator<string> {
  requireScalar(field, 'bamg-bb');
  const values = valuesAsListed(field);
  yield `2 1 ${values.length} 2\n`;
  yield* formatRows(values.length, (i) => format(values[i]));
}
