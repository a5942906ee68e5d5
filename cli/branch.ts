// `residua branch`: prints, converts or animates a family of fields.
import { InputError } from '../core/base/errors.js';
import type { FactoredRecord } from '../core/formats/rheolef/branch-read.js';
import { formatBranchHeader, formatRecord } from '../core/formats/rheolef/branch-write.js';
import { formatReal } from '../core/formats/text.js';
import type { Mesh } from '../core/mesh/mesh.js';
import { DEFAULT_VIEW } from '../core/view/options.js';
import { type RecordOptions, Records } from './branch-records.js';
import {
  ensureGeoFile,
  type InputFile,
  loadTopography,
  locateInput,
  print,
  singleField,
  vectorsFor,
} from './field-io.js';
import { mapValues, reduced, rounded } from './field-operations.js';
import { type CommandSyntax, helpText, type Option, parseCommandLine, wantsHelp } from './field-options.js';

interface BranchOptions extends RecordOptions {
  output?: 'branch' | 'toc' | 'vtk' | 'view';
  reuseData?: boolean;
}

function sets(usage: string, change: Partial<BranchOptions>, help: string): Option<BranchOptions> {
  return { usage, help, read: (options) => Object.assign(options, change) };
}

const SYNTAX: CommandSyntax<BranchOptions> = {
  command: 'branch',
  summary: 'Prints, converts or animates a family of fields, one record at a time.',
  options: [
    {
      usage: '-extract -index I',
      help: 'only record I, counted from 0',
      read: (options, words) => Object.assign(options, { extract: words.integer(0, 2 ** 31) }),
    },
    {
      usage: '-input-format -if FORMAT',
      help: 'read branch or vtk (by the suffix)',
      read: (options, words) => Object.assign(options, { inputFormat: words.choice(['branch', 'vtk']) }),
    },
    sets('-branch', { output: 'branch' }, 'print a .branch (the default); -scale multiplies its values'),
    sets('-toc', { output: 'toc' }, 'print the index and the key value of each record'),
    sets('-vtk', { output: 'vtk' }, 'write BASE.vtk with numbered fields'),
    sets('-view', { output: 'view' }, 'play it in the workbench'),
    sets('-skipvtk', { reuseData: true }, 'with -paraview, reuse the data files of an earlier run with -noclean'),
    {
      usage: '-plotmtv',
      help: 'refused: this driver cannot animate',
      read: () => {
        throw new InputError('the plotmtv driver is unsupported for animations; use -gnuplot, -paraview or -view');
      },
    },
  ],
};

async function* transformed(records: Records, options: BranchOptions, scale: number): AsyncGenerator<FactoredRecord> {
  for await (const record of records.parsed()) {
    const factors = [];
    for (const given of record.factors) {
      const fields = await reduced(given, options, records.spaces);
      factors.push(
        fields.map((field) => rounded(scale === 1 ? field : mapValues(field, (x) => scale * x), options.round)),
      );
    }
    yield { ...record, factors };
  }
}

async function printBranch(records: Records, { base }: InputFile, options: BranchOptions): Promise<void> {
  const format = (value: number) => formatReal(value, options.digits);
  const names = new WeakMap<Mesh, string>();
  const spelling = { format, meshName: (own: Mesh) => names.get(own) ?? own.name, spaces: records.spaces };
  // The header waits for the first record, so that a refusal prints nothing.
  let header = formatBranchHeader(records.header);
  for await (const record of transformed(records, options, options.view.scale)) {
    const { mesh } = record.factors[0][0].space;
    if (!names.has(mesh)) names.set(mesh, await ensureGeoFile(mesh, `${base}-mesh`, options, records.inputs));
    await print(header);
    await print(formatRecord(records.header, record, spelling));
    header = '';
  }
  await print(header);
}

async function animate(input: InputFile, given: BranchOptions): Promise<void> {
  const opened = await Records.open(input, given);
  const options = { ...given, mark: given.mark ?? opened.header.names[0] };
  const { view, settings, projection, round, extract, mark } = options;
  const rest = opened.parsed();
  const first = await rest.next();
  let unused = true;
  async function* records() {
    if (!unused) return yield* (await Records.open(input, options)).parsed();
    unused = false;
    if (!first.done) yield first.value;
    yield* rest;
  }
  async function* frames() {
    for await (const { value, factors } of records()) {
      yield { value, field: rounded(singleField(await reduced(factors[0], options, opened.spaces)), round) };
    }
  }
  const whole = !projection && round === undefined && extract === undefined && given.mark === undefined;
  const sameFile = whole && view.domain === null && view.component === null && options.searchPath.length === 0;
  const vectors = vectorsFor(first.done ? undefined : first.value.factors[0][0], options);
  const { drawSeries } = await import('./draw.js');
  await drawSeries(frames, {
    name: input.base,
    key: opened.header.key,
    view: { ...view, vectors, domain: null, component: null, label: view.label ?? mark },
    settings,
    file: sameFile && !input.stream ? input.file : undefined,
    topography: await loadTopography(options),
    rereadable: !input.stream,
    reuseData: options.reuseData,
  });
}

/** `residua branch`. */
export async function run(args: string[]): Promise<number> {
  if (wantsHelp(args)) {
    await print(helpText(SYNTAX));
    return 0;
  }
  const options = await parseCommandLine(args, SYNTAX, { ...DEFAULT_VIEW, elevation: true });
  const { settings, projection } = options;
  if (projection) options.projection = { ...projection, approximation: projection.approximation ?? 'P1' };
  const draws = settings.driver !== 'workbench' || settings.imageFormat !== undefined;
  const { output = draws ? 'view' : 'branch' } = options;
  if (draws && output !== 'view') throw new InputError(`-${output} and a drawing are two outputs; choose one`);
  const input = locateInput(options, `.${options.inputFormat ?? 'branch'}`);
  if (output === 'view') {
    await animate(input, options);
    return 0;
  }
  const records = await Records.open(input, options);
  if (output === 'toc') {
    await print(`# i ${records.header.key}\n`);
    for await (const { index, value } of records.values())
      await print(`${index} ${formatReal(value, options.digits)}\n`);
  } else if (output === 'vtk') {
    const { writeBranchVtk } = await import('./branch-vtk.js');
    await writeBranchVtk(transformed(records, options, options.view.scale), records, input.base, options);
  } else await printBranch(records, input, options);
  return 0;
}
