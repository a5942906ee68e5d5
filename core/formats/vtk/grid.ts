// The cells and arrays that VTK's legacy and XML files have in common.
import { InputError } from '../../base/errors.js';
import { lagrange } from '../../element/lagrange.js';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cellOrientations, MIRRORED } from '../../mesh/orientation.js';
import { type Samples, spread, viewerColumns } from '../sampling.js';
import { VTK_TYPES, vtkNodes } from './shapes.js';

export interface GridData {
  readonly fields?: Readonly<Record<string, Field>>;
  /** One value, or the same number of values, per cell. */
  readonly cellData?: Readonly<Record<string, Float64Array>>;
}

export interface GridArray {
  readonly name: string;
  readonly on: 'points' | 'cells';
  readonly width: number;
  readonly values: Float64Array;
}

export interface GridCells {
  readonly connectivity: Int32Array;
  /** Where each cell's points end. */
  readonly offsets: Int32Array;
  readonly types: Uint8Array;
}

export function gridCells({ mesh, degree, numbering }: Samples): GridCells {
  const connectivity = new Int32Array(numbering.cellNodes.reduce((sum, nodes) => sum + nodes.length, 0));
  const offsets = new Int32Array(mesh.cellCount);
  const types = new Uint8Array(mesh.cellCount);
  // ParaView counts the volume of a left-handed cell as negative.
  const orientations = cellOrientations(mesh);
  let end = 0;
  for (const [b, { kind }] of mesh.blocks.entries()) {
    const nodes = numbering.cellNodes[b];
    const direct = vtkNodes(kind, degree);
    const turned = lagrange(kind, degree).nodesOn(MIRRORED[kind], kind);
    const mirrored = direct.map((local) => turned[local]);
    types.fill(VTK_TYPES[kind][degree > 1 ? 1 : 0], mesh.blockStarts[b], mesh.blockStarts[b + 1]);
    for (let at = 0, cell = mesh.blockStarts[b]; at < nodes.length; at += direct.length, cell++) {
      const order = orientations[cell] < 0 ? mirrored : direct;
      for (let i = 0; i < order.length; i++) connectivity[end++] = nodes[at + order[i]];
      offsets[cell] = end;
    }
  }
  return { connectivity, offsets, types };
}

export function fieldArray(name: string, field: Field, samples: Samples): GridArray {
  const columns = viewerColumns(field.space);
  const on = field.space.degree === 0 ? 'cells' : 'points';
  const values = spread(on === 'cells' ? field.values : samples.values(field), field.space.components, columns);
  return { name, on, width: columns.length, values };
}

function cellArray(name: string, values: Float64Array, mesh: Mesh): GridArray {
  const width = mesh.cellCount === 0 ? 1 : values.length / mesh.cellCount;
  if (Number.isInteger(width) && width > 0) return { name, on: 'cells', width, values };
  throw new InputError(`the cell data '${name}' has ${values.length} values, but the mesh has ${mesh.cellCount} cells`);
}

export function gridArrays(samples: Samples, { fields = {}, cellData = {} }: GridData): GridArray[] {
  return [
    ...Object.entries(fields).map(([name, field]) => fieldArray(name, field, samples)),
    ...Object.entries(cellData).map(([name, values]) => cellArray(name, values, samples.mesh)),
  ];
}
