import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { cliPath, residua, runProgram } from './support/cli.js';
import { fieldText, folderWith, SQUARE_GEO } from './support/formats.js';

const HEAD = 'branch\n1 1 -1\nt u\n';
const record = (t: number) => `#t ${t}\n#u\n${fieldText('P1', [t, 1, 2, 3])}`;

describe('field and branch in pipes', () => {
  it('hand a record from one to the other', async () => {
    const cwd = folderWith({ 'a.branch': HEAD + [4, 5, 6].map(record).join('') });
    const { stdout } = await residua(['branch', 'a', '-extract', '1'], { cwd });
    expect(await residua(['field', '-', '-max'], { cwd, input: stdout })).toMatchObject({
      status: 0,
      stdout: '5\n',
      stderr: '',
    });
  });

  it('refuse a false count at once, in little memory, with status 2 and one line', async () => {
    const cwd = folderWith({
      'square.geo': SQUARE_GEO.replace('triangles 2', 'triangles 99999999'),
      'u.field': fieldText('P0', [1]),
    });
    const { status, stderr } = await residua(['field', 'u', '-max'], {
      cwd,
      env: { NODE_OPTIONS: '--max-old-space-size=32' },
    });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^residua: square.geo:\d+: 99999999 elements are announced.*\n$/),
    ]);
  });

  it('print a record before the input has ended, and stop quietly when the reader leaves', async () => {
    const child = spawn(process.execPath, [cliPath, 'branch', '-'], { cwd: folderWith() });
    child.stdin.on('error', () => {});
    child.stdin.write(HEAD + [1, 2, 3, 4].map(record).join(''));
    await once(child.stdout, 'data');
    child.stdout.destroy();
    child.stdin.end(record(5).repeat(100));
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});

describe.skipIf(process.platform === 'win32')('an output file', () => {
  it('is left as it was after Ctrl-C', async () => {
    const cwd = folderWith({ 'output.vtk': 'good' });
    const child = spawn(process.execPath, [cliPath, 'branch', '-', '-vtk'], { cwd });
    child.stdin.write(HEAD + [1, 2, 3, 4].map(record).join(''));
    while (child.exitCode === null && !readdirSync(cwd).some((name) => name.endsWith('.part'))) await setTimeout(20);
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect([readdirSync(cwd), readFileSync(join(cwd, 'output.vtk'), 'utf8')]).toEqual([
      ['output.vtk', 'square.geo'],
      'good',
    ]);
  });

  it('is left as it was when there is no room', async () => {
    const cwd = folderWith({ 'a.vtk': 'good', 'a.branch': HEAD + record(1).repeat(500) });
    const { status, stderr } = await runProgram(
      'sh',
      ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, cliPath, 'branch', 'a', '-vtk'],
      { cwd },
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/a.vtk: cannot write it/)]);
    expect([readdirSync(cwd).length, readFileSync(join(cwd, 'a.vtk'), 'utf8')]).toEqual([3, 'good']);
  });
});
