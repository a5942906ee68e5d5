// Residua is built again with one more physics module in its list, and nothing else changed.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runProgram } from '../support/cli.js';
import { describeNeeding } from '../support/needs.js';
import { projectPath } from '../support/paths.js';
import { buildVariant } from '../support/variant.js';
import { launchBrowser, needsChromium } from './launch.js';
import { eventually, useWorkbench } from './setting.js';

const MODULE = projectPath('tests', 'support', 'helmholtz.ts');

const listHelmholtz = {
  name: 'helmholtz',
  setup({ onLoad }) {
    onLoad({ filter: /physics.modules\.ts$/ }, ({ path }) => {
      const listed = readFileSync(path, 'utf8').replace('] as const', ', helmholtz]');
      return { contents: `import { helmholtz } from ${JSON.stringify(MODULE)};\n${listed}`, loader: 'ts' };
    });
  },
};

/** A plane wave. Its k^2 lies between two eigenvalues of the square, so the matrix is indefinite. */
const WAVE = `macro file name: ${projectPath('examples', 'meshes', 'square.amc')}
problem: helmholtz
wave number: 8
source: 0
exact solution: sin(8 * (0.6*x + 0.8*y))
dirichlet boundary: all
polynomial degree: 2
global refinements: 3
adapt->tolerance: 0.3
`;

describeNeeding('a new class of problems', [needsChromium], () => {
  const setting = useWorkbench(async (own) => {
    const root = own.emptyFolder();
    await buildVariant(root, [listHelmholtz]);
    own.desk.root = root;
    return launchBrowser(own.desk, []);
  });

  function written(text: string): string {
    const path = join(setting.emptyFolder(), 'wave.dat');
    writeFileSync(path, text);
    return path;
  }

  const solve = (...lines: string[]) =>
    runProgram(process.execPath, [
      join(setting.desk.root, 'dist', 'cli.cjs'),
      'solve',
      written(WAVE),
      '--json',
      ...lines.flatMap((line) => ['--set', line]),
    ]);

  it('is one file of under 60 lines', () => {
    expect(readFileSync(MODULE, 'utf8').split('\n').length).toBeLessThan(60);
  });

  it('is solved by the command line, with an estimate that follows the error', async () => {
    const { stdout, stderr } = await solve();
    const { steps, converged } = JSON.parse(stdout);
    expect(stderr).not.toContain('warning');
    expect(converged).toBe(true);
    const [coarse, fine] = steps.slice(-2);
    for (const name of ['errorH1', 'estimate']) expect(Math.log2(coarse[name] / fine[name])).toBeCloseTo(2, 1);
  });

  it('gets the goal estimator, whose dual problem comes from its equation', async () => {
    const { goalEstimate, goalError } = JSON.parse((await solve('goal: x * u', 'adapt->strategy: none')).stdout)
      .steps[0];
    expect(goalEstimate / goalError).toBeCloseTo(1, 1);
  });

  it('has its keys checked', async () => {
    expect(await solve('wave number: -1')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('expected a number above 0'),
    });
    expect((await solve('diffusion: 2')).stderr).toContain('"diffusion" has no effect on a problem of class helmholtz');
  });

  it("is offered, edited and solved in the window's panel", async () => {
    const { bench } = setting;
    await bench.drop(written(WAVE.replace(/^(problem|wave number):.*\n/gm, '')));
    await bench.opened('wave.dat');
    await bench.set('Class', 'helmholtz');
    await bench.control('Wave number').fill('8');
    await eventually(() => bench.control('The equation').locator('annotation').textContent()).toBe(
      '-\\Delta u - k^2 u = 0',
    );
    expect(await bench.solve()).toContain('meets the tolerance');
    await bench.show('Amplitude');
    const { x, y, u } = await bench.hover((await bench.picture()).middle);
    expect(u).toBeCloseTo(Math.sin(8 * (0.6 * x + 0.8 * y)), 1);
  });
});
