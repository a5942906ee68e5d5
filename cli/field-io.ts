// Finds and reads the inputs of `field` and `branch`, and prints their output.
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, type Warn } from '../core/base/errors.js';
import type { Field } from '../core/fem/field.js';
import { type Content, inBlocks, readBytes, stemOf, writeAtomically } from '../core/formats/files.js';
import { parseFactors } from '../core/formats/read.js';
import { asOneField } from '../core/formats/rheolef/field-read.js';
import { listingOf } from '../core/formats/rheolef/listing.js';
import { findFile, geoPath, MeshFinder, rheolefPath } from '../core/formats/rheolef/search.js';
import type { FileSpaces } from '../core/formats/rheolef/spaces.js';
import { isVelocity } from '../core/formats/rheolef/velocity.js';
import type { Mesh } from '../core/mesh/mesh.js';
import type { ViewOptions } from '../core/view/options.js';
import type { CommonOptions } from './field-options.js';
import { standardOutput } from './standard-output.js';

export const warn: Warn = (message) => process.stderr.write(`warning: ${message}\n`);

/** Writes to standard output, no faster than its reader takes it. */
export async function print(content: Content): Promise<void> {
  for await (const block of inBlocks(content)) await new Promise((done) => standardOutput().write(block, done));
}

export interface InputFile {
  /** The path, or what messages call standard input. */
  readonly file: string;
  readonly stream: AsyncIterable<Uint8Array> | undefined;
  /** The stem of output files. */
  readonly base: string;
}

export function locateInput({ input, name, searchPath }: CommonOptions, suffix: string): InputFile {
  if (input === '-') return { file: 'standard input', stream: process.stdin, base: name ?? 'output' };
  const folders = [...new Set(['.', ...rheolefPath(searchPath)])];
  const file =
    findFile(input, suffix, folders, warn) ?? findFile(input, '', folders, warn) ?? (existsSync(input) && input);
  if (file) return { file, stream: undefined, base: name ?? stemOf(file) };
  const tried = input.endsWith(suffix) || input.endsWith('.gz') ? '' : `, with or without ${suffix} and .gz`;
  throw new InputError(`no such file${tried}${folders.length > 1 ? ` (looked in ${folders.join(', ')})` : ''}`, {
    file: input,
  });
}

/** The field that the options name, as its factors, and every file that was read for it. */
export async function loadField(
  options: CommonOptions,
): Promise<InputFile & { factors: Field[]; inputs: string[]; spaces: FileSpaces }> {
  const input = locateInput(options, '.field');
  const { file, stream } = input;
  const meshes = new MeshFinder(rheolefPath([...options.searchPath, ...(stream ? [] : [dirname(file)])]), { warn });
  const factors = await parseFactors(await readBytes(file, stream), file, meshes, options.mark, warn);
  return { ...input, factors, inputs: [stream ? '/dev/stdin' : file, ...meshes.files], spaces: meshes.spaces };
}

/** Whether the meshes lie beside the field, where the workbench would look for them first. */
export const foundTogether = (inputs: readonly string[]): boolean =>
  new Set(inputs.map((file) => resolve(dirname(file)))).size === 1;

/** The one field that a picture or another program's format can hold. */
export function singleField(factors: readonly Field[]): Field {
  const field = asOneField(factors);
  if (field) return field;
  throw new InputError(`this field is a product of ${factors.length} spaces; choose one with -comp`);
}

/** Arrows for a field that its file calls a velocity, unless a flag says otherwise. */
export const vectorsFor = (field: Field | undefined, { view, choseVectors }: CommonOptions): ViewOptions['vectors'] =>
  field && isVelocity(field) && !choseVectors ? 'arrows' : view.vectors;

export async function loadTopography(options: CommonOptions): Promise<Field | undefined> {
  const input = options.view.topography;
  return input === null ? undefined : singleField((await loadField({ ...options, input, mark: undefined })).factors);
}

export function announce({ settings }: CommonOptions, file: string): void {
  if (settings.verbose) process.stderr.write(`wrote ${file}\n`);
}

/** A printed field is of no use without a .geo file, so a mesh that has none gets one. Returns the name to print. */
export async function ensureGeoFile(
  mesh: Mesh,
  stem: string,
  options: CommonOptions,
  inputs: readonly string[],
): Promise<string> {
  let root = mesh;
  while (root.parent) root = root.parent.domain.mesh;
  if (listingOf(root).file !== undefined) return mesh.name;
  const { formatGeo, meshNameFor } = await import('../core/formats/rheolef/geo-write.js');
  const name = meshNameFor(`${basename(stem)}.geo`);
  const path = geoPath(join(dirname(stem), name), true);
  await writeAtomically(path, formatGeo(mesh), { inputs });
  announce(options, path);
  return name;
}
