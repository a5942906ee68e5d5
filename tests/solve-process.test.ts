import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readField } from '../core/index.js';
import { cliPath, residua, runProgram } from './support/cli.js';
import { describeNeeding, program } from './support/needs.js';
import { projectPath, scratchFolder } from './support/paths.js';

const problem = (name: string, ...keys: string[]) => [
  'solve',
  projectPath('examples', `${name}.dat`),
  ...keys.flatMap((key) => ['--set', key]),
];
const heat = (steps: number) => problem('heat', 'adapt->strategy: 0', `adapt->end_time: ${steps / 100}`);
const oneStep = (name: string) => problem(name, 'adapt->strategy: 0');
const endless = problem('lshape', 'adapt->strategy: 1', 'adapt->tolerance: 0', 'adapt->max_dofs: 90000000');
const STATIONARY = ['history.csv', 'solution.field', 'solution.geo', 'solution.vtu'];

const listing = (folder: string) => readdirSync(folder).sort();
const historyIn = (folder: string) => {
  const [header, ...rows] = readFileSync(join(folder, 'history.csv'), 'utf8').trim().split('\r\n');
  return rows.map((row) => Object.fromEntries(row.split(',').map((cell, i) => [header.split(',')[i], Number(cell)])));
};

async function solveInto(out: string, args: string[]) {
  expect((await residua([...args, '--out', out])).status).toBe(0);
}

/** A run that has printed that step. */
async function running(args: string[], out: string, step: number) {
  const child = spawn(process.execPath, [cliPath, ...args, '--out', out], { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(child, 'exit');
  const stop = (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(async () => void (await stop()));
  for await (const line of createInterface(child.stdout)) if (line.trim().startsWith(`${step} `)) break;
  child.stdout.resume();
  return stop;
}

describe('the folder of --out', () => {
  it('holds the last run only', async () => {
    const [out, fresh] = [scratchFolder(), scratchFolder()];
    await solveInto(out, heat(6));
    rmSync(join(out, 'solution-0004.vtu'));
    writeFileSync(join(out, '.solution.vtu.123-4.part'), '');
    await Promise.all([solveInto(out, heat(2)), solveInto(fresh, heat(2))]);
    expect(listing(out)).toEqual(listing(fresh));
    expect(historyIn(out).map(({ time }) => time)).toEqual([0, 0.01, 0.02]);
    await solveInto(out, problem('heat', 'adapt->end_time: 0.02'));
    await solveInto(out, oneStep('stokes'));
    expect(listing(out)).toEqual([...STATIONARY, 'pressure.field'].sort());
    await solveInto(out, oneStep('lshape'));
    expect(listing(out)).toEqual(STATIONARY);
  });

  it("keeps the user's files, whatever their names, and the run's own mesh", async () => {
    const out = scratchFolder();
    await solveInto(out, heat(1));
    const own = ['pressure.field', 'solution-0002.vtu', 'solution-0001.geo', 'notes.txt', '.notes.1-1.part'];
    for (const name of own) writeFileSync(join(out, name), 'mine');
    copyFileSync(join(out, 'solution.vtu'), join(out, 'solution-2031.vtu'));
    await solveInto(out, problem('lshape', 'adapt->strategy: 0', `macro file name: ${join(out, 'solution-0000.geo')}`));
    expect(listing(out)).toEqual([...STATIONARY, ...own, 'solution-2031.vtu', 'solution-0000.geo'].sort());
  });

  it('keeps an earlier run if the new one fails before its first step', async () => {
    const out = scratchFolder();
    await solveInto(out, oneStep('lshape'));
    expect((await residua([...problem('lshape', 'source: sqrt(-1 - x^2)'), '--out', out])).status).toBe(2);
    expect(listing(out)).toEqual(STATIONARY);
  });

  it('keeps the finished steps of a run that fails', async () => {
    const out = scratchFolder();
    const weak = ['solver: 2', 'solver precon: 0', 'solver max iteration: 30', 'adapt->strategy: 1'];
    expect((await residua([...problem('lshape', ...weak), '--out', out])).status).toBe(1);
    expect((await readField(join(out, 'solution.field'))).space.size).toBe(historyIn(out).at(-1)?.dofs);
  });

  it('keeps the finished steps of a run that is killed', async () => {
    const out = scratchFolder();
    await (await running(endless, out, 4))();
    expect(historyIn(out).length).toBeGreaterThanOrEqual(4);
    const cells = /NumberOfCells="(\d+)"/.exec(readFileSync(join(out, 'solution.vtu'), 'latin1'))?.[1];
    expect(Number(cells)).toBeGreaterThanOrEqual(historyIn(out)[3].elements);
  });

  it('is refused to a second run, under any name, until the first has died', async () => {
    const [out, link] = [scratchFolder(), join(scratchFolder(), 'link')];
    symlinkSync(out, link, 'junction');
    const stop = await running(heat(1000), out, 2);
    const second = await residua([...oneStep('lshape'), '--out', link]);
    expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('another run is writing') });
    expect(listing(out)).toContain('solution-0000.vtu');
    await stop();
    await solveInto(out, oneStep('lshape'));
    expect(listing(out)).toEqual(STATIONARY);
  });

  it.runIf(process.platform !== 'win32').each([1, 2, 3, 5])(
    'has only results after Ctrl-C at step %i',
    async (step) => {
      const out = scratchFolder();
      expect(await (await running(heat(1000), out, step))('SIGINT')).toEqual([null, 'SIGINT']);
      expect(listing(out).filter((name) => !/^(solution|history)/.test(name))).toEqual([]);
    },
  );
});

describe.runIf(process.platform === 'linux')('in a shell', () => {
  const shell = (script: string, args: string[], cwd: string) =>
    runProgram('bash', ['-c', script, process.execPath, cliPath, ...args], { cwd });
  const unheard = (args: string[], cwd: string) => shell('exec 3> >(true); wait $!; "$0" "$@" >&3 2>&3', args, cwd);

  it.each([[[]], [['--json']]])('a solve %j finishes its files when its reader has gone', async (flags) => {
    const out = scratchFolder();
    expect((await unheard([...heat(5), ...flags, '--out', '.'], out)).status).toBe(0);
    expect(historyIn(out)).toHaveLength(6);
    expect(listing(out)).toEqual(expect.arrayContaining([...STATIONARY, 'solution-0005.vtu']));
  });

  it('field finishes its picture when its reader has gone', async () => {
    const out = scratchFolder();
    await solveInto(out, oneStep('lshape'));
    expect((await unheard(['field', 'solution', '-text', '-image-format', 'png'], out)).status).toBe(0);
    expect(existsSync(join(out, 'solution.png'))).toBe(true);
  });

  it('a solve that runs out of memory keeps its finished steps', async () => {
    const out = scratchFolder();
    const script = 'ulimit -c 0 -d 700000; "$0" "$@"';
    expect((await shell(script, [...endless, '--threads', '1', '--out', '.'], out)).status).not.toBe(0);
    const finished = historyIn(out);
    expect(finished.length).toBeGreaterThan(3);
    expect((await readField(join(out, 'solution.field'))).space.size).toBeGreaterThanOrEqual(finished.at(-1)?.dofs);
  });
});

/** Makes the addon's solver block its thread, as it does on a large problem. */
const SLOW_SOLVER = `
  const { dlopen } = process;
  process.dlopen = (module, ...rest) => {
    dlopen(module, ...rest);
    const { prepareSolver } = module.exports;
    module.exports.prepareSolver = (setup) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
      return prepareSolver(setup);
    };
  };`;

describeNeeding('progress', [{ ...program('script', 'bsdutils'), optional: true }], () => {
  it.runIf(process.platform === 'linux').each([
    ['is shown on a terminal', '', true],
    ['is not written to a file', '2> errors', false],
  ])('%s', async (_, redirection, shown) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'slow.cjs'), SLOW_SOLVER);
    const args = oneStep('lshape').map((arg) => `'${arg}'`);
    const command = `'${process.execPath}' -r ./slow.cjs '${cliPath}' ${args.join(' ')} ${redirection}`;
    const { status, stdout } = await runProgram('script', ['-qec', command, '/dev/null'], { cwd });
    expect(status).toBe(0);
    expect(/\r\d+\.\d s {2}step 0: solving/.test(stdout)).toBe(shown);
    if (shown) expect(stdout).toMatch(/\r +\r[^\r]*step +elements/);
    else expect(readFileSync(join(cwd, 'errors'), 'utf8')).toBe('');
  });
});
