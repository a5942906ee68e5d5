// Writes Rheolef's .branch files.
import { dirname, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type WriteOptions, writeAtomically } from '../files.js';
import { GrowingFile } from '../growing-file.js';
import { formatExactly } from '../text.js';
import type { FactoredRecord } from './branch-read.js';
import type { BranchHeader } from './branch-split.js';
import { type FieldSpelling, formatField, onMesh } from './field-write.js';
import { asWord, formatGeo, meshNameFor, writable } from './geo-write.js';
import { geoPath } from './search.js';
import { FileSpaces } from './spaces.js';

export function formatBranchHeader({ key, names, announced }: BranchHeader): string {
  return `#!branch\n\nbranch\n1 ${names.length} ${announced}\n${[key, ...names].join(' ')}\n`;
}

export function* formatRecord(
  { key, names }: BranchHeader,
  { value, factors }: Omit<FactoredRecord, 'index'>,
  spelling: FieldSpelling = {},
): Generator<string> {
  yield `\n#${key} ${(spelling.format ?? formatExactly)(value)}\n`;
  for (const [i, name] of names.entries()) {
    yield `\n#${name}\n`;
    yield* formatField(factors[i], spelling);
  }
}

/** Writes NAME.branch and, beside it, each new mesh as NAME-0000.geo and on. It is complete after every step. */
export class BranchWriter {
  private header: BranchHeader | undefined;
  private file: GrowingFile | undefined;
  private readonly written = new WeakMap<Mesh, Mesh>();
  private readonly spaces = new FileSpaces();
  private meshCount = 0;

  /** `key` names the parameter, by default `t`. */
  constructor(
    readonly path: string,
    private readonly options: WriteOptions & { readonly key?: string } = {},
  ) {}

  /** Adds a record, with the same names as the first. Wait for it before adding the next. */
  async append(value: number, fields: Readonly<Record<string, Field>>): Promise<void> {
    const given = new Map(Object.entries(fields).map(([name, field]) => [asWord(name), field]));
    const header = this.header ?? { key: asWord(this.options.key ?? 't'), names: [...given.keys()], announced: -1 };
    if (given.size === 0 || given.size !== header.names.length || !header.names.every((name) => given.has(name))) {
      const found = [...given.keys()].join(', ') || 'none';
      throw new InputError(`every record needs the same fields (${header.names.join(', ')}), found ${found}`, {
        file: this.path,
      });
    }
    const factors: Field[][] = [];
    for (const name of header.names) {
      const field = given.get(name) as Field;
      factors.push([onMesh(field, await this.save(field.space.mesh), this.spaces)]);
    }
    this.header = header;
    this.file ??= new GrowingFile(this.path, { ...this.options, head: formatBranchHeader(header) });
    await this.file.append(formatRecord(header, { value, factors }, { spaces: this.spaces }));
  }

  /** The mesh under the name of its file, which is written before any record names it. */
  private async save(mesh: Mesh): Promise<Mesh> {
    const known = this.written.get(mesh);
    if (known) return known;
    const name = `${meshNameFor(this.path)}-${String(this.meshCount++).padStart(4, '0')}`;
    const saved = writable(mesh, name);
    await writeAtomically(
      geoPath(join(dirname(this.path), name), /\.gz$/i.test(this.path)),
      formatGeo(saved),
      this.options,
    );
    this.written.set(mesh, saved);
    return saved;
  }
}
