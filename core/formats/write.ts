// Writes a mesh or a field in the format that its suffix names.
import { createReadStream } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../base/errors.js';
import type { Field } from '../fem/field.js';
import type { Mesh } from '../mesh/mesh.js';
import { type Content, suffixOf, type WriteOptions, writeAtomically, writeTogether } from './files.js';
import { formatMsh } from './gmsh/msh-write.js';
import { formatField, onMesh } from './rheolef/field-write.js';
import { gmshScriptError } from './rheolef/geo-read.js';
import { formatGeo, meshNameFor, writable } from './rheolef/geo-write.js';
import { geoPath, isFile } from './rheolef/search.js';
import { decodeText } from './text.js';
import type { GridData } from './vtk/grid.js';
import { formatVtk } from './vtk/legacy-write.js';
import { formatVtu } from './vtk/vtu.js';

function chooseBySuffix<T>(path: string, what: string, choices: Readonly<Record<string, T>>): T {
  const suffix = suffixOf(path);
  if (suffix in choices) return choices[suffix];
  const found = suffix === '' ? 'no suffix' : suffix;
  throw new InputError(`${what} is written as ${Object.keys(choices).join(', ')}; found ${found}`, { file: path });
}

/** Gmsh's scripts share their suffix with Rheolef's meshes, and often their stem with a result. No result is worth one. */
async function isGmshScript(path: string): Promise<boolean> {
  if (suffixOf(path) !== '.geo' || !isFile(path)) return false;
  const start = await createReadStream(path, { end: 1 << 16 })
    .toArray()
    .catch(() => []);
  return gmshScriptError(decodeText(Buffer.concat(start)), path) !== undefined;
}

/** The number of each cell's region, for viewers, which know no named parts. */
function regionData({ parts, dimension, cellCount }: Mesh): GridData {
  const regions = parts.filter((part) => part.dimension === dimension);
  const region = new Float64Array(regions.length > 0 ? cellCount : 0);
  for (const [i, { tag = i + 1, members }] of regions.entries()) for (const cell of members) region[cell] = tag;
  return regions.length > 0 ? { cellData: { region } } : {};
}

/** Writes a mesh as .geo, .amc, .msh, .vtu or .vtk, by the suffix. A further `.gz` packs it. */
export async function writeMesh(path: string, mesh: Mesh, options: WriteOptions = {}): Promise<void> {
  const format = chooseBySuffix<() => Content | Promise<Content>>(path, 'a mesh', {
    '.geo': () => formatGeo(mesh),
    '.amc': async () => (await import('./amc.js')).formatAmc(mesh),
    '.msh': () => formatMsh(mesh),
    '.vtu': () => formatVtu(mesh, regionData(mesh)),
    '.vtk': () => formatVtk(mesh, regionData(mesh)),
  });
  if (await isGmshScript(path)) {
    throw new InputError('this is a Gmsh geometry script, and the mesh would overwrite it; choose another name', {
      file: path,
    });
  }
  await writeAtomically(path, await format(), options);
}

export interface WriteFieldOptions extends WriteOptions {
  /** What a viewer calls the field; by default `u`. */
  readonly name?: string;
  /** For .field: the stem of the .geo file that is written beside it; by default the field file's own. */
  readonly meshName?: string;
}

async function writeRheolefField(path: string, field: Field, options: WriteFieldOptions): Promise<void> {
  let name = meshNameFor(options.meshName ? `${options.meshName}.geo` : path);
  while (await isGmshScript(join(dirname(path), `${name}.geo`))) name += '-mesh';
  const mesh = writable(field.space.mesh, name);
  const files = new Map([
    [geoPath(join(dirname(path), mesh.name), /\.gz$/i.test(path)), formatGeo(mesh)],
    [path, formatField([onMesh(field, mesh)])],
  ]);
  await writeTogether(files, options);
}

/** Writes a field as .field (with its mesh as a .geo beside it), .vtu, .vtk or .msh, by the suffix. */
export async function writeField(path: string, field: Field, options: WriteFieldOptions = {}): Promise<void> {
  const { mesh } = field.space;
  const { name = 'u' } = options;
  await chooseBySuffix(path, 'a field', {
    '.field': () => writeRheolefField(path, field, options),
    '.vtu': () => writeVtu(path, mesh, { fields: { [name]: field } }, options),
    '.vtk': () => writeAtomically(path, formatVtk(mesh, { fields: { [name]: field } }), options),
    '.msh': () => writeAtomically(path, formatMsh(mesh, { name, field }), options),
  })();
}

/** Writes a mesh with any number of fields and values per cell, for ParaView. Nothing of a high degree is lost. */
export async function writeVtu(
  path: string,
  mesh: Mesh,
  data: GridData = {},
  options: WriteOptions = {},
): Promise<void> {
  await writeAtomically(path, formatVtu(mesh, data), options);
}
