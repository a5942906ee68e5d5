/**
 * Speed of `field` and of the readers and writers: `tsx scripts/bench/field.ts`, after `npm run build`. Rheolef's
 * `field` runs beside ours if it is installed. Figures are elapsed seconds, the best of several runs.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';
import { Field } from '../../core/fem/field.js';
import { Space } from '../../core/fem/space.js';
import { readField, writeField } from '../../core/formats/index.js';
import { Mesh } from '../../core/mesh/mesh.js';

const folder = mkdtempSync(join(tmpdir(), 'residua-bench-'));
const residua = [process.execPath, join(packageRoot(), 'dist', 'cli.cjs'), 'field'];
// Extra certificates are loaded at every start of Node, and would flatter the ratio to it.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** A wave on the unit square, cut into 2 n^2 triangles. */
function wave(n: number, approximation: string): Field {
  const coordinates = new Float64Array(2 * (n + 1) ** 2).map(
    (_, i) => (i & 1 ? Math.floor((i >> 1) / (n + 1)) : (i >> 1) % (n + 1)) / n,
  );
  const corners = [0, 1, n + 2, 0, n + 2, n + 1];
  const vertices = new Int32Array(6 * n * n).map(
    (_, i) => Math.floor(i / 6) + Math.floor(i / (6 * n)) + corners[i % 6],
  );
  const space = new Space(
    new Mesh({ worldDimension: 2, coordinates, blocks: [{ kind: 'triangle', vertices }] }),
    approximation,
  );
  return new Field(
    space,
    new Float64Array(space.size).map((_, i) => Math.sin(0.37 * i)),
  );
}

/** NaN if the program is missing or fails. */
function commandSeconds([program, ...args]: readonly string[], runs: number): number {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    const { status } = spawnSync(program, args, { cwd: folder, env, stdio: 'ignore' });
    return status === 0 ? (performance.now() - start) / 1000 : Number.NaN;
  });
  return Math.min(...times);
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < 2; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

function row(label: string, ...cells: (number | string)[]): void {
  const shown = cells.map((cell) => (typeof cell === 'string' ? cell : Number.isNaN(cell) ? '-' : cell.toPrecision(3)));
  console.log(label.padEnd(44) + shown.map((cell) => cell.padStart(12)).join(''));
}

try {
  await writeField(join(folder, 'small.field'), wave(10, 'P1'));
  const [ours, node] = [
    [...residua, 'small', '-max'],
    [process.execPath, '-e', '0'],
  ].map((line) => commandSeconds(line, 30));
  row('', 'Residua', 'node -e 0', 'ratio');
  row('field -max, 121 values', ours, node, ours / node);

  await writeField(join(folder, 'p1.field'), wave(999, 'P1'));
  await writeField(join(folder, 'p1d.field'), wave(409, 'P1d'));
  row('', 'Residua', 'Rheolef', 'ratio');
  for (const [label, ...args] of [
    ['field -max, 10^6 values of P1', 'p1', '-max'],
    ['field -proj -field, 10^6 values of P1d', 'p1d', '-proj', '-field'],
  ]) {
    const [own, peer] = [residua, ['field']].map((command) => commandSeconds([...command, ...args], 2));
    row(label, own, peer, own / peer);
  }

  row('P1 with its mesh', '50k cells', '500k cells', 'ratio');
  const fields = [158, 500].map((n) => wave(n, 'P1'));
  for (const suffix of ['.field', '.msh', '.vtk', '.vtu']) {
    const path = (i: number) => join(folder, `sized${i}${suffix}`);
    const steps = { write: (i: number) => writeField(path(i), fields[i]), read: (i: number) => readField(path(i)) };
    for (const [name, step] of Object.entries(steps).slice(0, suffix === '.vtu' ? 1 : 2)) {
      const [small, large] = [await seconds(() => step(0)), await seconds(() => step(1))];
      row(`${name} ${suffix}`, small, large, large / small);
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
