import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runProgram } from './support/cli.js';
import { projectPath } from './support/paths.js';
import { solveProblem } from './support/problems.js';
import { fittedRate } from './support/rates.js';

const namesIn = (folder, suffix) =>
  readdirSync(projectPath('examples', folder)).flatMap((name) =>
    name.endsWith(suffix) ? [name.slice(0, -suffix.length)] : [],
  );

describe('the library examples', () => {
  const results = {
    poisson: [1e-5, 1e-6],
    robin: [0.5, 1e-6],
    elasticity: [0.0364, 1e-9],
    stokes: [32, 1e-8],
    'discontinuous-galerkin': [3, 0.1],
    'adaptive-loop': [-0.5, 0.04],
  };

  it.each(namesIn('library', '.mjs'))('%s prints the number that theory gives', async (name) => {
    const { stdout, stderr } = await runProgram(process.execPath, [projectPath('examples', 'library', `${name}.mjs`)]);
    const [wanted, tolerance] = results[name];
    expect(stderr).toBe('');
    expect(Math.abs(Number(stdout.trim().split(' ').at(-1)) - wanted)).toBeLessThan(tolerance);
  });

  it('state Poisson in at most 15 lines', () => {
    expect(
      readFileSync(projectPath('examples/library/poisson.mjs'), 'utf8').trim().split('\n').length,
    ).toBeLessThanOrEqual(15);
  });
});

it('the example laser-pulse ends with all the heat that the pulse brings', async () => {
  const { last, records, warnings } = await solveProblem({ example: 'laser-pulse' });
  const rise = (2e8 * (Math.PI / 2) * 1e-3 * 2e-3) / (3.5e6 * 6e-3 * 2e-3);
  expect(Math.abs(Number(last.fields.u.at([3e-3, 1e-3])) - 20 - rise)).toBeLessThan(0.02);
  expect(records.length).toBeLessThan(100);
  expect(warnings).toEqual([]);
});

it.each(namesIn('.', '.dat').filter((name) => name !== 'heat' && name !== 'laser-pulse'))(
  'the example %s meets its tolerance',
  async (example) => {
    const { outcome, warnings } = await solveProblem({ example });
    expect(outcome.stopReason).toBe('tolerance');
    expect(warnings).toEqual([]);
  },
);

describe('with P2, the H1 error falls at the rate that theory allows in NIST problem', () => {
  it.each(namesIn('nist', '.dat').filter((name) => !name.includes('battery')))('%s', async (name) => {
    const dofs = name.includes('wave') ? 200_000 : /multiple|kellogg/.test(name) ? 100_000 : 30_000;
    const { records } = await solveProblem(
      { example: `nist/${name}` },
      { 'adapt->max_dofs': dofs, 'adapt->tolerance': 0 },
    );
    const wanted = name.includes('line-singularity') ? 0.1 : 1;
    expect(fittedRate(records, 'errorH1', 4) / wanted).toBeGreaterThan(0.9);
    expect(fittedRate(records, 'errorH1', 4) / wanted).toBeLessThan(1.3);
  });
});
