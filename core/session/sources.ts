// Opens the files and runs that a window draws from, and keeps the frame on show.
import { statSync } from 'node:fs';
import { InputError, type Warn } from '../base/errors.js';
import type { Field } from '../fem/field.js';
import { indexBranch, readFields, readMesh } from '../formats/index.js';
import type { Mesh } from '../mesh/mesh.js';
import { MESH, type Source, type Subject } from '../protocol/subject.js';
import type { ViewOptions } from '../view/options.js';
import type { Frame } from './frame.js';
import { SpoolReader } from './spool.js';

/** An open source. Frames are read as they are needed. */
export interface Reader {
  readonly series?: { readonly key: string; readonly values: readonly number[] };
  readonly warnings: readonly string[];
  frame(index: number): Promise<Frame>;
  close?(): Promise<void>;
}

function frameOf(fields: Readonly<Record<string, Field>>): Frame {
  // A file is free to call a field "mesh", which here is the name of the bare mesh.
  const entries = Object.entries(fields).map(([name, field]) => [name === MESH ? '#mesh' : name, () => field] as const);
  return { mesh: Object.values(fields)[0].space.mesh, fields: new Map(entries) };
}

async function openFile(source: Exclude<Source, { kind: 'run' }>): Promise<Reader> {
  const warnings: string[] = [];
  const warn: Warn = (message) => void (warnings.length < 20 && warnings.push(message));
  if (source.kind === 'mesh') {
    const frame = { mesh: await readMesh(source.path, { warn }), fields: new Map() };
    return { warnings, frame: async () => frame };
  }
  const mesh = source.mesh === undefined ? undefined : await readMesh(source.mesh, { warn });
  if (source.kind === 'field') {
    const frame = frameOf(await readFields(source.path, { mesh, warn }));
    return { warnings, frame: async () => frame };
  }
  const { key, values, read, close } = await indexBranch(source.path, { mesh, warn });
  return { warnings, series: { key, values }, frame: async (index) => frameOf((await read(index)).fields), close };
}

interface Entry {
  readonly reader: Promise<Reader>;
  readonly stamp: string;
  /** The frame on show, which every pane and each move of the pointer asks for again. */
  last?: { readonly index: number; readonly frame: Promise<Frame> };
}

const keyOf = (source: Source): string => JSON.stringify(source);

export function fileStamp(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  return `${status?.mtimeMs} ${status?.size}`;
}

const stampOf = (source: Source): string => (source.kind === 'run' ? '' : fileStamp(source.path));

/** The files and runs that a window has open. */
export class Sources {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly folderOf: (run: string) => string) {}

  private entry(source: Source): Entry {
    const known = this.entries.get(keyOf(source));
    if (known !== undefined) return known;
    const openRun = async (run: string): Promise<Reader> => {
      const spool = new SpoolReader(this.folderOf(run));
      return { warnings: [], frame: async (index) => spool.frame(index) };
    };
    const entry = { stamp: stampOf(source), reader: source.kind === 'run' ? openRun(source.run) : openFile(source) };
    this.entries.set(keyOf(source), entry);
    entry.reader.catch(() => this.entries.get(keyOf(source)) === entry && this.entries.delete(keyOf(source)));
    return entry;
  }

  /** Reads a file, unless it is open and unchanged. */
  async open(source: Source): Promise<Reader> {
    if (this.entries.get(keyOf(source))?.stamp !== stampOf(source)) await this.close(source);
    return this.entry(source).reader;
  }

  frame(source: Source, index: number): Promise<Frame> {
    const entry = this.entry(source);
    if (entry.last?.index !== index) entry.last = { index, frame: entry.reader.then((reader) => reader.frame(index)) };
    return entry.last.frame;
  }

  /** Goes through frames, with room for other requests between them. It ends with an error if the source is closed. */
  async *frames(source: Source, first: number, end: number): AsyncGenerator<Frame> {
    const entry = this.entry(source);
    const reader = await entry.reader;
    for (let index = first; index < end; index++) {
      if (this.entries.get(keyOf(source)) !== entry) throw new InputError('the file was closed meanwhile');
      yield await reader.frame(index);
      await new Promise(setImmediate);
    }
  }

  async drawable({ source, frame, quantity }: Subject): Promise<Field | Mesh> {
    return drawableIn(await this.frame(source, frame), quantity);
  }

  async field({ source, frame, quantity }: Subject): Promise<Field> {
    return fieldIn(await this.frame(source, frame), quantity);
  }

  /** The field that an elevation stands on, if there is one. */
  async topography({ elevation, topography: path }: ViewOptions): Promise<Field | undefined> {
    if (!elevation || path === null) return undefined;
    return [...(await this.frame({ kind: 'field', path }, 0)).fields.values()][0]();
  }

  async close(source: Source): Promise<void> {
    const entry = this.entries.get(keyOf(source));
    this.entries.delete(keyOf(source));
    await entry?.reader.then((reader) => reader.close?.()).catch(() => {});
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.entries.keys()].map((key) => this.close(JSON.parse(key) as Source)));
  }
}

export function fieldIn({ fields }: Frame, name: string): Field {
  const field = fields.get(name);
  if (field === undefined) throw new InputError(`this frame has no field "${name}"`);
  return field();
}

export const drawableIn = (frame: Frame, quantity: string): Field | Mesh =>
  quantity === MESH ? frame.mesh : fieldIn(frame, quantity);
