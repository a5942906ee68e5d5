// Writes legacy .vtk files.
import type { Mesh } from '../../mesh/mesh.js';
import { formatRows, joinNumbers } from '../rows.js';
import { Samples } from '../sampling.js';
import { formatExactly } from '../text.js';
import { type GridArray, type GridData, gridArrays, gridCells } from './grid.js';

/** VTK's own escape for what a name, being one word, cannot hold. */
function encodeName(name: string): string {
  const hex = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return name.replace(/[^!#$&-~]/gu, (character) => [...Buffer.from(character)].map(hex).join('')) || '_';
}

/** Writes a legacy VTK text file piece by piece: the grid, then any number of arrays. */
export class LegacyGrid {
  private section: GridArray['on'] | undefined;
  private readonly roles = new Set<string>();

  constructor(
    readonly samples: Samples,
    private readonly format = formatExactly,
  ) {}

  *grid(): Generator<string> {
    const points = this.samples.points();
    const { connectivity, offsets, types } = gridCells(this.samples);
    yield `# vtk DataFile Version 4.2\nResidua\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS ${points.length / 3} double\n`;
    yield* formatRows(points.length / 3, (i) => joinNumbers(points, 3 * i, 3, this.format));
    yield `CELLS ${types.length} ${types.length + connectivity.length}\n`;
    yield* formatRows(types.length, (cell) => {
      const start = cell > 0 ? offsets[cell - 1] : 0;
      return `${offsets[cell] - start} ${joinNumbers(connectivity, start, offsets[cell] - start, String)}`;
    });
    yield `CELL_TYPES ${types.length}\n`;
    yield* formatRows(types.length, (cell) => String(types[cell]));
  }

  *array({ name, on, width, values }: GridArray): Generator<string> {
    const rows = values.length / width;
    if (on !== this.section) yield `${on === 'points' ? 'POINT_DATA' : 'CELL_DATA'} ${rows}\n`;
    this.section = on;
    // VTK's reader keeps only the first array of each role, but all those of a FIELD.
    const role = this.roles.has(`${on} ${width}`) ? undefined : { 1: 'SCALARS', 3: 'VECTORS', 9: 'TENSORS' }[width];
    this.roles.add(`${on} ${width}`);
    if (role === undefined) yield `FIELD FieldData 1\n${encodeName(name)} ${width} ${rows} double\n`;
    else yield `${role} ${encodeName(name)} double\n${width === 1 ? 'LOOKUP_TABLE default\n' : ''}`;
    yield* formatRows(rows, (i) => joinNumbers(values, i * width, width, this.format));
  }
}

/** A mesh and its data as a legacy VTK text file. */
export function* formatVtk(mesh: Mesh, data: GridData = {}, format = formatExactly): Generator<string> {
  const writer = new LegacyGrid(new Samples(mesh, Object.values(data.fields ?? {})), format);
  yield* writer.grid();
  for (const array of gridArrays(writer.samples, data)) yield* writer.array(array);
}
