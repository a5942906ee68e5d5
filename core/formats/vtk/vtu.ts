// Writes VTK's .vtu files.
import type { Mesh } from '../../mesh/mesh.js';
import type { Chunk } from '../files.js';
import { Samples } from '../sampling.js';
import { type GridData, gridArrays, gridCells } from './grid.js';

export function escapeXml(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A mesh and its data as a VTK XML grid with raw binary arrays. Degree 2 and more gives Lagrange cells. */
export function* formatVtu(mesh: Mesh, data: GridData = {}): Generator<Chunk> {
  const samples = new Samples(mesh, Object.values(data.fields ?? {}));
  const { connectivity, offsets, types } = gridCells(samples);
  const arrays = gridArrays(samples, data);
  const appended: Uint8Array[] = [];
  let offset = 0;
  const declare = (name: string, values: Float64Array | Int32Array | Uint8Array, width = 1): string => {
    const type = values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
    const start = offset;
    appended.push(new Uint8Array(BigUint64Array.of(BigInt(values.byteLength)).buffer));
    appended.push(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
    offset += 8 + values.byteLength;
    const components = width > 1 ? ` NumberOfComponents="${width}"` : '';
    return `<DataArray type="${type}" Name="${escapeXml(name)}"${components} format="appended" offset="${start}"/>\n`;
  };
  const section = (tag: string, on: 'points' | 'cells'): string => {
    const own = arrays.filter((array) => array.on === on);
    const active = Object.entries({ Scalars: 1, Vectors: 3, Tensors: 9 }).map(([role, width]) => {
      const first = own.find((array) => array.width === width);
      return first ? ` ${role}="${escapeXml(first.name)}"` : '';
    });
    return `<${tag}${active.join('')}>\n${own.map(({ name, values, width }) => declare(name, values, width)).join('')}</${tag}>\n`;
  };
  yield `<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<Piece NumberOfPoints="${samples.numbering.nodeCount}" NumberOfCells="${mesh.cellCount}">
${section('PointData', 'points')}${section('CellData', 'cells')}<Points>
${declare('Points', samples.points(), 3)}</Points>
<Cells>
${declare('connectivity', connectivity)}${declare('offsets', offsets)}${declare('types', types)}</Cells>
</Piece>
</UnstructuredGrid>
<AppendedData encoding="raw">
_`;
  yield* appended;
  yield '\n</AppendedData>\n</VTKFile>\n';
}
