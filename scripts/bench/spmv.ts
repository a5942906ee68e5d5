/**
 * The memory bandwidth of the matrix-vector product: `npm run bench -- spmv [stream_triad.c]`. Given the source of the
 * STREAM peer, it is compiled and run beside it. A product moves 12 bytes per entry and 20 per row.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { configure, kernels } from '../../core/kernels/kernels.js';
import { ellipticSystem, refinedBox } from '../../tests/support/systems.js';
import { bestOf, output, printTable } from './measure.js';

const PASSES = 10;

/** The triad's GB/s by number of threads. */
function stream(source: string): Map<number, number> {
  const folder = mkdtempSync(join(tmpdir(), 'residua-stream-'));
  try {
    const program = join(folder, 'triad');
    output('cc', ['-O3', '-march=native', '-fopenmp', source, '-o', program]);
    const lines = output(program, []).trim().split('\n');
    return new Map(lines.map((line) => JSON.parse(line)).map((run) => [run.threads, run.gigabytesPerSecond]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const triad = process.argv[2] === undefined ? undefined : stream(process.argv[2]);
const rows: string[][] = [];
for (const [dimension, levels, degree] of [
  [2, 11, 1],
  [2, 9, 3],
  [3, 6, 2],
]) {
  const { matrix, rhs: x } = ellipticSystem(refinedBox(dimension, levels), degree);
  const bytes = 12 * matrix.rowStarts[matrix.rowCount] + 20 * matrix.rowCount;
  const time = (passes: number): number =>
    bestOf(5, () => {
      const start = performance.now();
      kernels().multiply({ matrix, x, passes });
      return { seconds: (performance.now() - start) / 1000 };
    }).seconds;
  for (const threads of new Set([1, availableParallelism()])) {
    configure({ backend: 'native', threads });
    const rate = (PASSES * bytes) / (time(PASSES + 1) - time(1)) / 1e9;
    const limit = triad?.get(threads);
    const against = limit === undefined ? ['-', '-'] : [limit.toFixed(1), `${Math.round((100 * rate) / limit)}%`];
    rows.push([`${dimension}D P${degree}`, (bytes / 1e6).toFixed(0), String(threads), rate.toFixed(1), ...against]);
  }
}
printTable(['matrix', 'MB', 'threads', 'GB/s', 'STREAM', 'share'], rows);
