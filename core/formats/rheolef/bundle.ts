// Results whose meshes are named after their content. Any number of them can share a folder, and be renamed or moved
// into another: two mesh files of one name are one mesh.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { explainFileError, inBlocks, type WriteOptions, writeAtomically } from '../files.js';
import { type Chunks, TextStream } from '../streams.js';
import { formatBranchHeader, formatRecord } from './branch-write.js';
import { formatField, onMesh } from './field-write.js';
import { asWord, formatGeo, meshNameFor, writable } from './geo-write.js';
import { geoPath } from './search.js';
import { FileSpaces } from './spaces.js';

async function digestOf(chunks: Chunks): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** The mesh files beside one result. */
class MeshFiles {
  /** By their digests. */
  readonly files = new Map<string, { readonly path: string; readonly name: string; readonly made: boolean }>();
  readonly spaces = new FileSpaces();
  private readonly saved = new WeakMap<Mesh, Mesh>();
  private readonly packed: boolean;

  constructor(
    private readonly result: string,
    private readonly numbered: boolean,
  ) {
    this.packed = /\.gz$/i.test(result);
  }

  /** The field on its mesh as that is written. */
  async place(field: Field): Promise<Field> {
    const { mesh } = field.space;
    const saved = this.saved.get(mesh) ?? (await this.save(writable(mesh)));
    this.saved.set(mesh, saved);
    return onMesh(field, saved, this.spaces);
  }

  private async save(mesh: Mesh): Promise<Mesh> {
    const hash = createHash('sha256');
    async function* text() {
      for await (const block of inBlocks(formatGeo(mesh))) {
        hash.update(block);
        yield block;
      }
    }
    const draft = join(dirname(this.result), `.${randomUUID()}.geo${this.packed ? '.gz' : ''}`);
    try {
      await writeAtomically(draft, text());
      return mesh.with({ name: await this.settle(draft, hash.digest('hex')) });
    } finally {
      rmSync(draft, { force: true });
    }
  }

  /** Gives a mesh its name. A file that has this name and has since been edited stays as it is. */
  private async settle(draft: string, digest: string): Promise<string> {
    const number = this.numbered ? [String(this.files.size).padStart(4, '0')] : [];
    const stem = [meshNameFor(this.result), ...number, digest.slice(0, 8)].join('-');
    for (let attempt = 1; ; attempt++) {
      const known = this.files.get(digest);
      if (known !== undefined) return known.name;
      const name = attempt === 1 ? stem : `${stem}-${attempt}`;
      const path = geoPath(join(dirname(this.result), name), this.packed);
      const made = !existsSync(path);
      if (made) renameSync(draft, path);
      if (made || (await digestOf(new TextStream(path)).catch(() => '')) === digest) {
        this.files.set(digest, { path, name, made });
      }
    }
  }

  /** Writes the result and gives its path, then those of its meshes. A failure leaves the folder as it was. */
  async writeResult(content: AsyncIterable<string>, options: WriteOptions): Promise<string[]> {
    try {
      await writeAtomically(this.result, content, options);
      return [this.result, ...[...this.files.values()].map(({ path }) => path)];
    } catch (error) {
      for (const { path, made } of this.files.values()) if (made) rmSync(path, { force: true });
      throw explainFileError(error, 'write', this.result);
    }
  }
}

/** Writes a .field and its mesh, and gives their paths. */
export function writeFieldBundle(path: string, field: Field, options: WriteOptions = {}): Promise<string[]> {
  const meshes = new MeshFiles(path, false);
  async function* text() {
    yield* formatField([await meshes.place(field)]);
  }
  return meshes.writeResult(text(), options);
}

/** Writes a .branch, whole or not at all, and its meshes, and gives their paths. A record has a field for each name. */
export function writeBranchBundle(
  path: string,
  { key, names }: { key: string; names: readonly string[] },
  records: AsyncIterable<{ value: number; fields: readonly Field[] }>,
  options: WriteOptions = {},
): Promise<string[]> {
  const meshes = new MeshFiles(path, true);
  const header = { key: asWord(key), names: names.map(asWord), announced: -1 };
  async function* text() {
    yield formatBranchHeader(header);
    for await (const { value, fields } of records) {
      const factors: Field[][] = [];
      for (const field of fields) factors.push([await meshes.place(field)]);
      yield* formatRecord(header, { value, factors }, { spaces: meshes.spaces });
    }
  }
  return meshes.writeResult(text(), options);
}
