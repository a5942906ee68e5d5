/**
 * The five Poisson workloads: `npm run bench -- [--peer SCRIPT] [--runs N] [W1 ...]`. The peer's script takes a
 * workload's name and prints one line of JSON. It runs on one rank and on one per core, by turns with Residua.
 */
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { fastest, type Measured, output, PHASES, printTable, solveFile } from './measure.js';

interface PeerRun {
  readonly ranks: number;
  readonly seconds: number;
  readonly phases: Readonly<Record<string, number>>;
  readonly peakMiB: number;
  readonly dofs: number;
  readonly errorH1: number | null;
}

function runPeer(script: string, workload: string, ranks: number): PeerRun {
  const asRoot = process.getuid?.() === 0 ? ['--allow-run-as-root'] : [];
  const launch = ranks === 1 ? [] : ['mpirun', '-n', String(ranks), ...asRoot, '--mca', 'btl', 'self,vader'];
  const [program, ...args] = [...launch, script, workload];
  // Without the second setting, MPI's survey of the hardware connects to X displays and dies with them.
  const env = { OMP_NUM_THREADS: '1', HWLOC_COMPONENTS: '-gl' };
  return JSON.parse(output(program, args, env).trim().split('\n').at(-1) as string) as PeerRun;
}

const options = { peer: { type: 'string' }, runs: { type: 'string', default: '3' } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const { peer } = values;
const error = (value: number | null | undefined): string => value?.toExponential(2) ?? '-';
const [own, beside]: (string | number)[][][] = [[], []];

for (const name of positionals.length > 0 ? positionals : ['W1', 'W2', 'W3', 'W4', 'W5']) {
  const [runs, peerRuns]: [Measured[], PeerRun[]] = [[], []];
  for (let round = 0; round < Number(values.runs); round++) {
    runs.push(solveFile(`bench/${name.toLowerCase()}.dat`));
    if (peer)
      for (const ranks of new Set([1, availableParallelism()])) peerRuns.push(runPeer(peer, name.toUpperCase(), ranks));
  }
  const { last, steps, seconds, phases, peakMiB } = fastest(runs);
  const iterations = steps.reduce((sum, step) => sum + step.solverIterations, 0);
  own.push([
    name,
    last.dofs,
    error(last.errorH1),
    steps.length,
    iterations,
    ...PHASES.map((phase) => phases[phase].toFixed(3)),
    seconds.toFixed(3),
    peakMiB,
  ]);
  if (peerRuns.length === 0) continue;
  const best = fastest(peerRuns);
  const times = [best.seconds, best.phases.solve].map((value) => value.toFixed(2));
  const ratios = [best.seconds / seconds, best.phases.solve / phases.solve].map((value) => value.toFixed(1));
  beside.push([name, best.dofs, error(best.errorH1), best.ranks, ...times, Math.round(peerRuns[0].peakMiB), ...ratios]);
}

printTable(['Residua', 'DOFs', 'H1 error', 'steps', 'iterations', ...PHASES, 'seconds', 'peak MiB'], own);
if (peer)
  printTable(
    ['peer', 'DOFs', 'H1 error', 'ranks', 'seconds', 'solve', 'MiB, one rank', 'time ratio', 'solve ratio'],
    beside,
  );
