// `residua branch -vtk`: the records as numbered arrays of a legacy VTK file.
import { InputError } from '../core/base/errors.js';
import { writeAtomically } from '../core/formats/files.js';
import type { FactoredRecord } from '../core/formats/rheolef/branch-read.js';
import { nameFactors } from '../core/formats/rheolef/field-read.js';
import { Samples } from '../core/formats/sampling.js';
import { formatReal } from '../core/formats/text.js';
import { fieldArray } from '../core/formats/vtk/grid.js';
import { LegacyGrid } from '../core/formats/vtk/legacy-write.js';
import type { Records } from './branch-records.js';
import { announce } from './field-io.js';
import type { CommonOptions } from './field-options.js';

function fits({ mesh, degree, shared }: Samples, { factors }: FactoredRecord): boolean {
  return factors.flat().every(({ space }) => {
    return space.mesh === mesh && space.degree <= degree && (space.continuous || space.degree === 0 || !shared);
  });
}

/**
 * Writes BASE.vtk with the field `u` of record 3 as `u_3`. A file has one grid, so a record that needs another starts
 * the file BASE-INDEX.vtk.
 */
export async function writeBranchVtk(
  records: AsyncIterator<FactoredRecord>,
  source: Records,
  base: string,
  options: CommonOptions,
): Promise<void> {
  const { names } = source.header;
  let next = await records.next();
  if (next.done) throw new InputError('the branch has no records to write');
  async function* oneFile(first: FactoredRecord): AsyncGenerator<string> {
    const fields = first.factors.flat();
    const { mesh } = fields[0].space;
    if (fields.some(({ space }) => space.mesh !== mesh)) {
      throw new InputError(`the fields of record ${first.index} are on different meshes; choose one with -mark`);
    }
    const grid = new LegacyGrid(new Samples(mesh, fields), (value) => formatReal(value, options.digits));
    yield* grid.grid();
    for (; !next.done && fits(grid.samples, next.value); next = await records.next()) {
      const { index, factors } = next.value as FactoredRecord;
      for (const [name, field] of names.flatMap((name, i) => nameFactors(name, factors[i]))) {
        yield* grid.array(fieldArray(`${name}_${index}`, field, grid.samples));
      }
    }
  }
  for (let count = 0; !next.done; count++) {
    const path = count === 0 ? `${base}.vtk` : `${base}-${next.value.index}.vtk`;
    await writeAtomically(path, oneFile(next.value), { inputs: source.inputs });
    announce(options, path);
  }
}
