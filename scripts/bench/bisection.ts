/**
 * Speed and memory of bisection: `tsx scripts/bench/bisection.ts [alberta_refine.c]`. Given the source of the ALBERTA
 * peer, it is compiled and run on the same macro meshes. Each run is a fresh process, and the best of three counts.
 * Uniform refinement is timed as the peer times it, in processor time; adaptive steps by the clock.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Field } from '../../core/fem/field.js';
import { Space } from '../../core/fem/space.js';
import { transfer } from '../../core/fem/transfer.js';
import { formatAmc } from '../../core/formats/amc.js';
import { kernels } from '../../core/kernels/kernels.js';
import { Forest } from '../../core/mesh/forest/forest.js';
import type { Mesh } from '../../core/mesh/mesh.js';
import { boxMesh } from '../../tests/support/meshes.js';

interface Result {
  readonly leaves: number;
  readonly seconds: number;
  readonly bytesPerLeaf: number;
  readonly detail?: string;
}

const peakBytes = (): number => 1024 * process.resourceUsage().maxRSS;

function uniform(d: number, bisections: number): Result {
  const macro = boxMesh(d);
  const [bytes, start] = [process.memoryUsage().rss, process.cpuUsage()];
  const forest = new Forest(macro);
  forest.refineAll(bisections);
  const leaves = forest.mesh.cellCount;
  const { user, system } = process.cpuUsage(start);
  return { leaves, seconds: (user + system) / 1e6, bytesPerLeaf: (peakBytes() - bytes) / leaves };
}

/** Marks the leaves that are largest for their distance from the origin, as a corner singularity would. */
function cornerMarks(forest: Forest, share: number): Int8Array {
  const { cellCount, coordinates, blocks, dimension: d }: Mesh = forest.mesh;
  const levels = forest.levels();
  const need = new Float64Array(cellCount).map((_, cell) => {
    let distance = 0;
    for (let i = cell * (d + 1); i < (cell + 1) * (d + 1); i++) {
      for (let k = 0; k < d; k++) distance += coordinates[blocks[0].vertices[i] * d + k];
    }
    return 2 ** (-levels[cell] / d) / distance ** 0.7;
  });
  const bar = need.slice().sort()[Math.floor((1 - share) * (cellCount - 1))];
  return Int8Array.from(need, (value) => (value >= bar ? d : 0));
}

function adaptive(d: number, leaves: number): Result {
  const bytes = process.memoryUsage().rss;
  const forest = new Forest(boxMesh(d));
  let field = new Field(new Space(forest.mesh, 'P2'));
  const spent = { adapt: 0, space: 0, transfer: 0 };
  const timed = <T>(phase: keyof typeof spent, work: () => T): T => {
    const start = performance.now();
    const result = work();
    spent[phase] += performance.now() - start;
    return result;
  };
  let steps = 0;
  for (; forest.mesh.cellCount < leaves; steps++) {
    const marks = cornerMarks(forest, d === 2 ? 0.17 : 0.04);
    timed('adapt', () => forest.adapt(marks));
    const space = timed('space', () => new Space(forest.mesh, 'P2'));
    field = timed('transfer', () => transfer(field, space));
  }
  const phases = Object.entries(spent).map(([phase, time]) => `${phase} ${time.toFixed(0)} ms`);
  return {
    leaves: forest.mesh.cellCount,
    seconds: (spent.adapt + spent.space + spent.transfer) / 1000,
    bytesPerLeaf: (peakBytes() - bytes) / forest.mesh.cellCount,
    detail: `${steps} steps: ${phases.join(', ')}`,
  };
}

const CASES = [
  { name: '2D uniform', d: 2, bisections: 20, run: () => uniform(2, 20) },
  { name: '3D uniform', d: 3, bisections: 18, run: () => uniform(3, 18) },
  { name: '2D adaptive, P2', d: 2, run: () => adaptive(2, 200_000) },
  { name: '3D adaptive, P2', d: 3, run: () => adaptive(3, 130_000) },
];

const output = (program: string, args: string[]): string =>
  execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }).trim();

const best = (run: () => Result): Result => [run(), run(), run()].sort((a, b) => a.seconds - b.seconds)[0];

function alberta(source: string, d: number, bisections: number): Result {
  const folder = mkdtempSync(join(tmpdir(), 'residua-bench-'));
  try {
    const [program, macro] = [join(folder, 'refine'), join(folder, 'macro.amc')];
    const flags = output('pkg-config', ['--cflags', '--libs', `alberta-grid_${d}d`]).split(/\s+/);
    output('cc', ['-O2', `-DDIM_OF_WORLD=${d}`, source, '-o', program, ...flags, '-lm']);
    writeFileSync(macro, formatAmc(new Forest(boxMesh(d)).mesh));
    return best(() => {
      const { elements, refineSeconds, bytesPerLeaf } = JSON.parse(output(program, [macro, String(bisections)]));
      return { leaves: elements, seconds: refineSeconds, bytesPerLeaf };
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function print(name: string, { leaves, seconds, bytesPerLeaf, detail = '' }: Result): void {
  const figures = [String(leaves), seconds.toFixed(3), bytesPerLeaf.toFixed(0)];
  console.log(`${name.padEnd(20)}${figures.map((figure) => figure.padStart(12)).join('')}  ${detail}`.trimEnd());
}

const [script, argument, chosen] = process.argv.slice(1);
if (argument === '--case') {
  // Loading the addon is no part of what is timed.
  kernels();
  console.log(JSON.stringify(CASES[Number(chosen)].run()));
} else {
  console.log(' '.repeat(20) + ['leaves', 'seconds', 'bytes/leaf'].map((title) => title.padStart(12)).join(''));
  for (const [i, { name, d, bisections }] of CASES.entries()) {
    const own = best(() => JSON.parse(output(process.execPath, [...process.execArgv, script, '--case', String(i)])));
    print(name, own);
    if (argument === undefined || bisections === undefined) continue;
    const peer = alberta(argument, d, bisections);
    print('  ALBERTA', { ...peer, detail: `${(peer.seconds / own.seconds).toFixed(1)} times as long` });
  }
}
