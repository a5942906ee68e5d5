// Reads a mesh or a field in any format, which it tells by the content.
import { dirname } from 'node:path';
import { InputError, type Warn } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Field } from '../fem/field.js';
import type { Mesh } from '../mesh/mesh.js';
import { readBytes, refuseLarge, stemOf, suffixOf } from './files.js';
import { type ReadOptions, withWarnings } from './rheolef/branch-read.js';
import { nextMark, readBlocks, readMarkedBlocks } from './rheolef/field-parse.js';
import { asOneField, nameFactors, resolveFactors } from './rheolef/field-read.js';
import { gmshScriptError, parseGeo } from './rheolef/geo-read.js';
import { MeshFinder, rheolefPath } from './rheolef/search.js';
import { Scanner } from './scanner.js';
import { decodeText, quote } from './text.js';

export type FileFormat = 'geo' | 'amc' | 'msh' | 'vtk' | 'field' | 'branch';

const SIGNATURES: readonly (readonly [FileFormat, RegExp])[] = [
  ['msh', /^[ \t]*\$(MeshFormat|NOD)\s/im],
  ['vtk', /^# vtk DataFile/i],
  ['branch', /^[ \t]*branch\s+\d/im],
  ['field', /^[ \t]*m?field\s+\d/im],
  ['geo', /^[ \t]*mesh\s+\d\s/im],
  ['amc', /^[ \t]*(DIM(_OF_WORLD)?|number\s+of\s+(vertices|elements))[ \t]*:/im],
];

const opening = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, 1 << 16));

/** What a file is, by its content or, failing that, by its suffix. */
export function detectFormat(bytes: Uint8Array, path: string): FileFormat | undefined {
  const start = opening(bytes);
  if (start === '') return undefined;
  const known = SIGNATURES.find(([, signature]) => signature.test(start));
  return (known ?? SIGNATURES.find(([format]) => suffixOf(path) === `.${format}`))?.[0];
}

function unknownFormat(bytes: Uint8Array, file: string): InputError {
  const start = opening(bytes);
  if (!/\S/.test(start)) return new InputError('expected a mesh, but the file is empty', { file });
  const found = /^\s*<(\?xml|VTKFile)/.test(start)
    ? 'XML, which is only written'
    : quote(start.trim().split(/[\r\n]/)[0]);
  const expected = "a mesh in Rheolef's .geo, ALBERTA's .amc, Gmsh's .msh or legacy .vtk format";
  return gmshScriptError(start, file) ?? new InputError(`expected ${expected}, found ${found}`, { file });
}

/** Reads a mesh in Rheolef's, ALBERTA's, Gmsh's or VTK's legacy format, plain or gzipped. */
export async function readMesh(path: string, options: Pick<ReadOptions, 'warn'> = {}): Promise<Mesh> {
  const { warn } = withWarnings(options);
  const bytes = await readBytes(path, undefined, suffixOf(path) === '.amc' ? LIMITS.macroBytes : LIMITS.fileBytes);
  const format = detectFormat(bytes, path);
  if (format === 'amc') refuseLarge(bytes.length, LIMITS.macroBytes, 'the macro file', path);
  const name = stemOf(path);
  if (format === 'geo') return parseGeo(bytes, path, name, warn);
  if (format === 'msh') return (await import('./gmsh/msh-read.js')).parseMsh(bytes, path, name, warn);
  if (format === 'vtk') return (await import('./vtk/legacy-read.js')).parseVtk(bytes, path, name, warn).mesh;
  if (format === 'amc') return (await import('./amc.js')).parseAmc(decodeText(bytes), path, warn).with({ name });
  if (format === undefined) throw unknownFormat(bytes, path);
  throw new InputError(`expected a mesh, found a ${format}`, { file: path });
}

/** The fields of a Gmsh or VTK file, which holds its own mesh; undefined for other formats. */
async function embeddedFields(bytes: Uint8Array, file: string, warn?: Warn): Promise<Map<string, Field> | undefined> {
  const format = detectFormat(bytes, file);
  if (format !== 'msh' && format !== 'vtk') return undefined;
  const fields =
    format === 'msh'
      ? (await import('./gmsh/msh-read.js')).parseMshFields(bytes, file, stemOf(file), warn)
      : (await import('./vtk/legacy-read.js')).parseVtk(bytes, file, stemOf(file), warn).fields;
  if (fields.size === 0) throw new InputError('expected a field, found a mesh without values', { file });
  return fields;
}

/** The field after a mark, or else the first, as its factors: more than one only for a product of spaces. */
export async function parseFactors(bytes: Uint8Array, file: string, meshes: MeshFinder, mark?: string, warn?: Warn) {
  const embedded = await embeddedFields(bytes, file, warn);
  if (!embedded) return resolveFactors(readMarkedBlocks(new Scanner(bytes, file), mark), meshes, warn);
  const names = [...embedded.keys()];
  const field = embedded.get(mark ?? names[0]);
  if (field) return [field];
  throw new InputError(`the file has no field ${quote(mark ?? '')}; it has ${names.map(quote).join(', ')}`, { file });
}

function meshesBeside(path: string, options: ReadOptions): MeshFinder {
  return new MeshFinder([dirname(path), ...rheolefPath(options.searchPath)], withWarnings(options));
}

/**
 * Reads a Rheolef .field with the mesh that it names, or the values in a .msh or .vtk file. `mark` chooses among the
 * fields of one file, and `factor` among those of a product of spaces. Throws `MissingMeshError` if the mesh is not found.
 */
export async function readField(
  path: string,
  options: ReadOptions & { readonly mark?: string; readonly factor?: number } = {},
): Promise<Field> {
  const { mark, factor, warn } = withWarnings(options);
  const factors = await parseFactors(await readBytes(path), path, meshesBeside(path, options), mark, warn);
  const field = factor === undefined ? asOneField(factors) : factors[factor];
  if (field) return field;
  const reason = `the field has ${factors.length} factors; choose one with the option factor, counted from 0`;
  throw new InputError(reason, { file: path });
}

/** All the fields of a file, by their marks. One without a mark is named after the file. */
export async function readFields(path: string, options: ReadOptions = {}): Promise<Record<string, Field>> {
  const { warn } = withWarnings(options);
  const bytes = await readBytes(path);
  const embedded = await embeddedFields(bytes, path, warn);
  if (embedded) return Object.fromEntries(embedded);
  const scanner = new Scanner(bytes, path);
  const meshes = meshesBeside(path, options);
  const fields = new Map<string, Field>();
  for (let count = 0; ; count++) {
    const { at } = scanner;
    const blocks = count === 0 ? readMarkedBlocks(scanner) : readBlocks(scanner);
    if (!blocks) return Object.fromEntries(fields);
    const gap = new Scanner(scanner.bytes.subarray(at, scanner.at), path);
    gap.seek('field', 'mfield');
    const marks = new Scanner(gap.bytes.subarray(0, gap.at), path);
    let name = stemOf(path);
    for (let mark = nextMark(marks); mark !== undefined; mark = nextMark(marks)) name = mark;
    const factors = await resolveFactors(blocks, meshes, warn);
    for (const [label, field] of nameFactors(name, factors))
      fields.set(fields.has(label) ? `${label} (${count})` : label, field);
  }
}
