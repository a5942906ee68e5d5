/** `residua solve`: runs a parameter file, and prints its steps as a table or as JSON. */
import { parseArgs } from 'node:util';
import { InputError } from '../core/base/errors.js';
import { beforeWork } from '../core/formats/interruption.js';
import { type Backend, backend, configure } from '../core/kernels/kernels.js';
import { physicsNamed } from '../core/physics/classes.js';
import { conditionLines } from '../core/problem/condition-text.js';
import { loadProblem } from '../core/problem/load.js';
import type { Problem } from '../core/problem/types.js';
import { convergenceTable, totalSeconds } from '../core/study/history.js';
import type { Outcome, StepRecord } from '../core/study/types.js';
import { limitInlining } from './inlining.js';
import { Progress } from './progress.js';
import { outliveReaders, standardOutput } from './standard-output.js';

const usage = `Usage: residua solve FILE.dat [OPTION...]

Solves the problem of a parameter file adaptively and prints its convergence table.

  --set 'key: value'     add or replace a line of the file; may be repeated
  --out DIR              write solution.vtu, .field and .geo, and history.csv, in place of an earlier run's;
                         a heat run also writes solution.branch and .pvd as it goes
  --json                 print one JSON document instead of the table
  --threads N            the number of threads; by default, one per core
  --backend native|js    the addon, or its much slower JavaScript twin
`;

const OPTIONS = {
  set: { type: 'string', multiple: true },
  out: { type: 'string' },
  json: { type: 'boolean' },
  threads: { type: 'string' },
  backend: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** Seconds for which Ctrl-C may wait. */
const BRIEF = 0.1;

function jsonDocument(problem: Problem, records: readonly StepRecord[], outcome: Outcome): string {
  const initial = records[0].timestep === 0 ? records[0] : undefined;
  const document = {
    backend: backend(),
    ...outcome,
    seconds: records.reduce((sum, record) => sum + totalSeconds(record), 0),
    peakMiB: Math.round(process.resourceUsage().maxRSS / 1024),
    pieces: problem.pieces.length,
    conditions: problem.conditions.rows,
    initial,
    steps: initial ? records.slice(1) : records,
  };
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

/** What stands before the table: what the user may not know to have asked for. */
function preamble({ pieces, conditions: { rows }, kind }: Problem): string {
  const lines = [
    ...(pieces.length > 1 ? [`The mesh has ${pieces.length} separate pieces.`] : []),
    ...(rows.length > 0 ? ['Conditions:', ...conditionLines(rows, physicsNamed(kind))] : []),
  ];
  return lines.map((line) => `${line}\n`).join('');
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) {
    standardOutput().write(usage);
    return 0;
  }
  if (positionals.length !== 1)
    throw new InputError(`expected one parameter file, found ${positionals.length}\n\n${usage}`);
  if (/\.(amc|msh|geo|field)(\.gz)?$/i.test(positionals[0])) {
    throw new InputError('expected a parameter file; name the mesh in its "macro file name"', { file: positionals[0] });
  }
  if (values.threads !== undefined && !/^\d+$/.test(values.threads)) {
    throw new InputError(`found "${values.threads}" after --threads; expected a positive whole number`);
  }
  limitInlining();
  configure({
    backend: values.backend as Backend | undefined,
    threads: values.threads === undefined ? undefined : Number(values.threads),
  });

  const progress = new Progress();
  const { say, onPhase } = progress;
  const options = { overrides: values.set, warn: (text: string) => say(`warning: ${text}`), inform: say, onPhase };
  const problem = await progress.during('reading', () => loadProblem(positionals[0], options));
  const wanted = values.out === undefined ? problem.output : { folder: values.out, fields: true, history: true };
  const files =
    wanted.fields || wanted.history ? new (await import('./solve-output.js')).ResultFiles(problem, wanted) : undefined;
  if (files) outliveReaders();
  await files?.prepare();

  // Beside a JSON document, the table is the progress report.
  const table = values.json ? process.stderr : standardOutput();
  table.write(preamble(problem));
  const line = convergenceTable(problem);
  const records: StepRecord[] = [];
  const computation = await progress.during('step 0', () => problem.start());
  const advance = () => progress.during(`step ${records.length}`, () => computation.next());
  const finish = () => progress.during('writing files', () => files?.finish());
  try {
    for (let step = await advance(); step !== undefined; step = await advance()) {
      const finished = step;
      records.push(step.record);
      table.write(line(step.record));
      await progress.during('writing files', () => files?.add(finished));
      // This also lets a closed pipe be noticed. The first step says little of the time that the next will take.
      await beforeWork(records.length > 1 && totalSeconds(step.record) < BRIEF);
    }
  } catch (error) {
    await finish().catch(() => {}); // The first failure is the one to report.
    throw error;
  }
  await finish();
  const outcome = computation.outcome as Outcome;
  table.write(`${outcome.message}\n`);
  if (values.json) standardOutput().write(jsonDocument(problem, records, outcome));
  return 0;
}
