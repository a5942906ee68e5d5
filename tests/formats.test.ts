import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { cliPath, residua, runProgram } from './support/cli.js';
import { fieldText, folderWith, SQUARE_GEO } from './support/formats.js';
import { projectPath } from './support/paths.js';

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

  /** Runs a script that has `write(NAME)` to save a mesh, and gives how it ended and the names of the files. */
  async function script(body: string) {
    const cwd = folderWith();
    const head = `import { readMesh, writeMesh } from '${pathToFileURL(projectPath('dist', 'index.js'))}';
      const mesh = await readMesh('square.geo');
      const write = (name) => writeMesh(name + '.msh', mesh);
      const interrupt = () => process.kill(process.pid, 'SIGINT');
      await write('a');`;
    const { status, stdout } = await runProgram(process.execPath, ['--input-type=module', '-e', head + body], { cwd });
    return { status, stdout, files: readdirSync(cwd) };
  }

  it('does not swallow a Ctrl-C that comes just after it', async () => {
    const { status, stdout } = await script("interrupt(); setTimeout(() => console.log('alive'), 1000);");
    expect([status, stdout]).toEqual([null, '']);
  });

  it('leaves no temporary file that was still on its way at the exit', async () => {
    // The threads that open files are kept busy until the exit has begun.
    const { status, files } = await script(`
      const { pbkdf2 } = await import('node:crypto');
      const fs = await import('node:fs');
      const { open } = fs.promises;
      fs.promises.open = (...given) => {
        for (let i = 0; i < 4; i++) pbkdf2('', '', 1e5, 64, 'sha512', () => {});
        open(...given);
        process.exit(3);
      };
      (await import('node:module')).syncBuiltinESMExports();
      await write('b');`);
    expect([status, files]).toEqual([3, ['a.msh', 'square.geo']]);
  });

  it("leaves Ctrl-C to the program's own handler", async () => {
    const { status, files } = await script(`
      await new Promise((resolve) => setTimeout(resolve, 20));
      process.once('SIGINT', () => setTimeout(() => process.exit(3), 20));
      const { readdirSync } = await import('node:fs');
      const look = () => (readdirSync('.').some((name) => name.endsWith('.part')) ? interrupt() : setImmediate(look));
      look();
      for (;;) await write('a');`);
    expect([status, files]).toEqual([3, ['a.msh', 'square.geo']]);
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
