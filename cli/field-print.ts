// Prints a field, or its level set, in one of the text formats.
import { InputError } from '../core/base/errors.js';
import type { Field } from '../core/fem/field.js';
import { formatMsh } from '../core/formats/gmsh/msh-write.js';
import { formatBamg, formatGmsh, formatGmshPos } from '../core/formats/rheolef/exports.js';
import { formatField } from '../core/formats/rheolef/field-write.js';
import { formatGeo } from '../core/formats/rheolef/geo-write.js';
import type { FileSpaces } from '../core/formats/rheolef/spaces.js';
import { formatReal } from '../core/formats/text.js';
import { formatVtk } from '../core/formats/vtk/legacy-write.js';
import { ensureGeoFile, print, singleField } from './field-io.js';
import type { CommonOptions } from './field-options.js';

export type TextFormat = 'field' | 'gmsh' | 'gmsh-pos' | 'bamg-bb' | 'vtk';

async function printLevelSet(field: Field, output: TextFormat, { view, digits }: CommonOptions): Promise<void> {
  if (output === 'gmsh-pos' || output === 'bamg-bb') {
    throw new InputError(`-iso gives a mesh, which -${output} cannot hold; use -text, -gmsh or -vtk`);
  }
  const mesh = (await import('../core/view/geometry/sections.js')).isoMesh(field, view.isoValue ?? undefined);
  const format = (value: number) => formatReal(value, digits);
  await print(
    output === 'field' ? formatGeo(mesh, format) : output === 'vtk' ? formatVtk(mesh, {}, format) : formatMsh(mesh),
  );
}

/** Prints the result of `field` in one of the text formats. */
export async function printField(
  factors: readonly Field[],
  output: TextFormat,
  options: CommonOptions,
  { base, inputs, spaces }: { readonly base: string; readonly inputs: readonly string[]; readonly spaces: FileSpaces },
): Promise<void> {
  const format = (value: number) => formatReal(value, options.digits);
  if (options.view.iso) return printLevelSet(singleField(factors), output, options);
  if (output === 'field') {
    const { mesh } = factors[0].space;
    const name = await ensureGeoFile(mesh, `${base}-${options.view.cut === 'none' ? 'mesh' : 'cut'}`, options, inputs);
    return print(formatField(factors, { format, spaces, meshName: (own) => (own === mesh ? name : own.name) }));
  }
  const field = singleField(factors);
  if (output === 'vtk') {
    const name = options.view.label ?? options.mark ?? field.space.valued;
    return print(formatVtk(field.space.mesh, { fields: { [name]: field } }, format));
  }
  return print({ gmsh: formatGmsh, 'gmsh-pos': formatGmshPos, 'bamg-bb': formatBamg }[output](field, format));
}
