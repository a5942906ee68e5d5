import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { norm, readBranch, readField, readMesh, writeMesh } from '../core/index.js';
import { cliPath, residua } from './support/cli.js';
import { projectPath, scratchFolder } from './support/paths.js';

const lshape = (...args) => residua(['solve', 'examples/lshape.dat', '--set', 'adapt->tolerance: 0.1', ...args]);
const squareFile = projectPath('examples/meshes/square.amc');

it('prints a convergence table and why it stopped', async () => {
  const { status, stdout, stderr } = await lshape();
  const [heading, condition, ...lines] = stdout.trim().split('\n');
  expect([status, stderr]).toEqual([0, '']);
  expect([heading, condition]).toEqual(['Conditions:', '  1  dirichlet  u from the exact solution  (by default)']);
  expect(lines[0].split(/ {2,}/)).toEqual([
    'step',
    'elements',
    'DOFs',
    'estimate',
    'EOC',
    'H1 error',
    'EOC',
    'err/est',
    'solver',
    'seconds',
  ]);
  expect(lines[1].trim().split(/ +/).slice(0, 3)).toEqual(['0', '6', '21']);
  expect(lines.at(-1)).toMatch(/meets the tolerance 0.1/);
});

it('prints one JSON document, with the same numbers on either backend and any number of threads', async () => {
  const uniform = [
    '--json',
    '--set',
    'adapt->strategy: 1',
    '--set',
    'adapt->max_iteration: 2',
    '--set',
    'solver tolerance: 1e-13',
  ];
  const runs = await Promise.all(
    [
      ['--threads', '1'],
      ['--threads', '3'],
      ['--backend', 'js'],
    ].map((args) => lshape(...uniform, ...args)),
  );
  const [one, three, twin] = runs.map(({ stdout }) => JSON.parse(stdout));
  expect(one).toMatchObject({ backend: 'native', converged: false, stopReason: 'max_iteration' });
  expect(twin.backend).toBe('js');
  expect(Object.keys(one.steps[2].seconds)).toEqual(['refine', 'assemble', 'solve', 'estimate']);
  expect(one.steps[2]).toMatchObject({ iteration: 2, elements: 96, vertices: 65, dofs: 225 });
  for (const name of ['estimate', 'maxIndicator', 'errorH1', 'errorL2']) {
    expect(three.steps[2][name]).toBe(one.steps[2][name]);
    expect(twin.steps[2][name]).toBeCloseTo(one.steps[2][name], 10);
  }
});

it('writes the solution and the history', async () => {
  const out = join(scratchFolder(), 'new folder');
  const { steps } = JSON.parse((await lshape('--json', '--out', out)).stdout);
  expect(readdirSync(out).sort()).toEqual(['history.csv', 'solution.field', 'solution.geo', 'solution.vtu']);
  expect(readFileSync(join(out, 'solution.vtu'), 'latin1')).toMatch(/Name="u".*Name="indicator"/s);
  const [header, ...rows] = readFileSync(join(out, 'history.csv'), 'utf8')
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  expect(rows.map((row) => Number(row[header.indexOf('estimate')]))).toEqual(steps.map((step) => step.estimate));
  const minus = '(x^2 + y^2)^(1/3) * sin(2/3 * if(y < 0, atan2(y, x) + 2*pi, atan2(y, x)))';
  expect(norm(await readField(join(out, 'solution.field')), 'H1', { minus })).toBeCloseTo(steps.at(-1).errorH1, 3);
});

it("runs a file in ALBERTA's layout, with its keys", async () => {
  const folder = scratchFolder();
  for (const name of ['INIT', 'Macro']) mkdirSync(join(folder, name));
  copyFileSync(squareFile, join(folder, 'Macro', 'macro.amc'));
  const lines = [
    'mesh dimension: 2',
    'macro file name: Macro\\macro.amc',
    'polynomial degree: 3',
    'robin factor: -1',
    'online graphics: true',
  ];
  lines.push(
    'graphic windows: 400 400 400 400',
    'gltools range: 0.0 -1.0',
    'solver: 2',
    'solver precon: 2',
    'solver tolerance: 1.e-8',
  );
  lines.push(
    'estimator C0: 0.1',
    'estimator C1: 0.1',
    'adapt->tolerance: 1.e-4',
    'WAIT: 1',
    'write statistical data: 1',
    'data path: results',
  );
  writeFileSync(join(folder, 'INIT', 'ellipt.dat'), lines.join('\n'));
  const { stdout, stderr } = await residua(['solve', 'ellipt.dat'], { cwd: join(folder, 'INIT') });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/meets the tolerance/);
  expect(readdirSync(join(folder, 'INIT', 'results'))).toEqual(['history.csv']);
});

it.each(['msh', 'geo'])('takes a .%s mesh with boundaries by name, and never overwrites it', async (suffix) => {
  const folder = scratchFolder();
  const square = await readMesh(squareFile);
  const parts = square.parts.map((part, i) => ({ ...part, name: ['inlet', 'outlet', 'floor', 'roof'][i] }));
  await writeMesh(join(folder, `solution.${suffix}`), square.with({ parts }));
  const text = `macro file name: solution.${suffix}\ndirichlet boundary: inlet\nneumann value[outlet]: 1\nexact solution: x`;
  writeFileSync(join(folder, 'flow.dat'), text);
  expect(
    JSON.parse((await residua(['solve', 'flow.dat', '--json'], { cwd: folder })).stdout).steps[0].errorH1,
  ).toBeLessThan(1e-9);
  expect((await residua(['solve', 'flow.dat', '--out', '.'], { cwd: folder })).status).toBe(suffix === 'geo' ? 2 : 0);
});

it.each([
  [['--set', 'source: sqrt(-1 - x^2)'], 2, /--set 'source': the source is NaN at/],
  [['--set', 'nonsense'], 2, /expected 'key: value'/],
  [['--threads', '0'], 2, /positive/],
  [['--backend', 'gpu'], 2, /native or js/],
  [['--frobnicate'], 2, /frobnicate/],
  [['--set', 'solver precon: 0', '--set', 'solver: 2', '--set', 'solver max iteration: 1'], 1, /did not converge/],
])('%j ends with status %i, a cause, and no result', async (args, status, message) => {
  const result = await lshape('--json', ...args);
  expect([result.status, result.stdout]).toEqual([status, '']);
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/\n\s+at /);
});

it('lists one JSON entry per time step', async () => {
  const keys = ['adapt->strategy: 0', 'adapt->end_time: 0.03'].flatMap((line) => ['--set', line]);
  const { steps, initial, stopReason } = JSON.parse(
    (await residua(['solve', 'examples/heat.dat', '--json', ...keys])).stdout,
  );
  expect(steps.map(({ time, timestep }) => [time, timestep])).toEqual([0.01, 0.02, 0.03].map((time) => [time, 0.01]));
  expect([initial.time, stopReason]).toEqual([0, 'end_time']);
});

it('leaves every finished step of a killed heat run readable', async () => {
  const out = scratchFolder();
  const child = spawn(process.execPath, [cliPath, 'solve', projectPath('examples/heat.dat'), '--out', out]);
  let table = '';
  child.stdout.on('data', (chunk) => {
    table += chunk;
    if (/^ +4 +\d/m.test(table)) child.kill('SIGKILL');
  });
  await once(child, 'close');
  const times = [];
  for await (const record of readBranch(join(out, 'solution.branch'), { warn: () => {} })) times.push(record.value);
  expect(times.length).toBeGreaterThanOrEqual(4);
  expect(times[0]).toBe(0);
  expect(readFileSync(join(out, 'solution.pvd'), 'utf8')).toMatch(/solution-0003.vtu.*<\/VTKFile>/s);
});
