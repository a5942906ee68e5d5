// The input of `residua branch`, as records that are read one at a time.
import { InputError } from '../core/base/errors.js';
import { readBytes, stemOf, suffixOf } from '../core/formats/files.js';
import { BranchReader, type FactoredRecord } from '../core/formats/rheolef/branch-read.js';
import type { BranchHeader } from '../core/formats/rheolef/branch-split.js';
import { asWord } from '../core/formats/rheolef/geo-write.js';
import { FileSpaces } from '../core/formats/rheolef/spaces.js';
import { type InputFile, warn } from './field-io.js';
import type { CommonOptions } from './field-options.js';

export interface RecordOptions extends CommonOptions {
  extract?: number;
  inputFormat?: 'branch' | 'vtk';
}

/** A record that is parsed only if it is wanted. Both give undefined for one that is cut off. */
interface Entry {
  value(): Promise<number | undefined>;
  parse(): Promise<FactoredRecord | undefined>;
}

interface OpenBranch {
  readonly header: BranchHeader;
  readonly entries: AsyncIterable<Entry> | Iterable<Entry>;
  /** The mesh files that have been read so far. */
  readonly meshFiles: readonly string[];
  readonly spaces: FileSpaces;
}

async function openBranch({ file, stream }: InputFile, { searchPath }: RecordOptions): Promise<OpenBranch> {
  const reader = await BranchReader.open(file, { searchPath, warn }, stream);
  async function* entries() {
    for await (const text of reader.texts())
      yield { value: () => reader.valueOf(text), parse: () => reader.parse(text) };
  }
  return { header: reader.header, entries: entries(), meshFiles: reader.meshes.files, spaces: reader.meshes.spaces };
}

/** Arrays named `u_0`, `p_0`, `u_1`, ..., as `-vtk` writes them, are records. Any other file is one record. */
async function openVtk({ file, stream }: InputFile): Promise<OpenBranch> {
  const { parseVtk } = await import('../core/formats/vtk/legacy-read.js');
  const { fields } = parseVtk(await readBytes(file, stream), file, stemOf(file), warn);
  if (fields.size === 0) throw new InputError('expected fields, found a mesh without values', { file });
  const labels = [...fields.keys()];
  const first = /_\d+$/.exec(labels[0])?.[0] ?? '';
  const stems = labels
    .filter((label) => label.endsWith(first))
    .map((label) => label.slice(0, label.length - first.length));
  const suffixes = labels
    .filter((label) => label.startsWith(`${stems[0]}_`))
    .map((label) => label.slice(stems[0].length));
  const complete = suffixes.every(
    (suffix) => /^_\d+$/.test(suffix) && stems.every((stem) => fields.has(stem + suffix)),
  );
  const numbered = first !== '' && complete && suffixes.length * stems.length === labels.length;
  const [names, records] = numbered ? [stems, suffixes] : [labels, ['']];
  const entries = records.map((suffix, index) => {
    const record = {
      index,
      value: Number(suffix.slice(1)),
      factors: names.map((name) => [fields.get(name + suffix) ?? []].flat()),
    };
    return { value: async () => record.value, parse: async () => record };
  });
  return {
    header: { key: 'i', names: names.map(asWord), announced: records.length },
    entries,
    meshFiles: [],
    spaces: new FileSpaces(),
  };
}

/** The records of the input, narrowed by `-extract` and `-mark`. They can be gone through once. */
export class Records {
  readonly header: BranchHeader;
  private readonly chosen: readonly number[];

  private constructor(
    private readonly branch: OpenBranch,
    private readonly input: InputFile,
    private readonly options: RecordOptions,
  ) {
    const { key, names, announced } = branch.header;
    const { mark, extract } = options;
    if (mark !== undefined && !names.includes(mark)) {
      throw new InputError(`the branch has no field "${mark}"; it has ${names.join(', ')}`, { file: input.file });
    }
    this.chosen = mark === undefined ? [...names.keys()] : [names.indexOf(mark)];
    this.header = {
      key,
      names: this.chosen.map((i) => names[i]),
      announced: extract === undefined || announced < 0 ? announced : 1,
    };
  }

  static async open(input: InputFile, options: RecordOptions): Promise<Records> {
    const format = options.inputFormat ?? (suffixOf(input.file) === '.vtk' ? 'vtk' : 'branch');
    return new Records(await (format === 'vtk' ? openVtk(input) : openBranch(input, options)), input, options);
  }

  /** Those of the records, whose nodes the reader has numbered already. */
  get spaces(): FileSpaces {
    return this.branch.spaces;
  }

  /** The files that no output may overwrite. */
  get inputs(): string[] {
    return [
      this.input.stream ? '/dev/stdin' : this.input.file,
      ...this.branch.meshFiles.slice(-this.branch.header.names.length),
    ];
  }

  /** The index and the key value of each record. */
  values(): AsyncGenerator<{ index: number; value: number }> {
    return this.select(async (entry, index) => {
      const value = await entry.value();
      return value === undefined ? undefined : { index, value };
    });
  }

  parsed(): AsyncGenerator<FactoredRecord> {
    return this.select(async (entry) => {
      const record = await entry.parse();
      return record && { ...record, factors: this.chosen.map((i) => record.factors[i]) };
    });
  }

  private async *select<T>(read: (entry: Entry, index: number) => Promise<T | undefined>): AsyncGenerator<T> {
    const { extract } = this.options;
    let index = 0;
    for await (const entry of this.branch.entries) {
      if (extract === undefined || extract === index) {
        const result = await read(entry, index);
        if (result === undefined) continue;
        yield result;
        if (extract !== undefined) return;
      }
      index++;
    }
    if (extract === undefined) return;
    throw new InputError(`there is no record ${extract}; the branch has ${index}, counted from 0`, {
      file: this.input.file,
    });
  }
}
