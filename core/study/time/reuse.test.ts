// What a run in time builds again, counted at the border of the kernels.
import { afterEach, expect, it, vi } from 'vitest';
import { projectPath } from '../../../tests/support/paths.js';
import { kernels } from '../../kernels/kernels.js';
import { loadProblem } from '../../problem/load.js';

afterEach(() => vi.restoreAllMocks());

const FIXED_MESH = ['adapt->space->strategy: none', 'adapt->initial->strategy: none'];

/** For each step after the initial value: its matrices and solvers, and whether its mesh is the one before. */
async function workOf(lines) {
  const text = [
    'problem: heat\nmacro file name: meshes/board.msh\nglue nodes: true\npolynomial degree: 2',
    'diffusion[aluminium]: 8e-5\ndiffusion[steel]: 4e-6\ninitial value: 300\nsource: 2 + sin(t)',
    'dirichlet value[bolt]: 300 + t\nrobin factor[fins]: 1e-4\nneumann value[fins]: 1e-4 * (300 - t)',
    'adapt->timestep: 0.1\nadapt->end_time: 1.2',
  ].join('\n');
  const run = (
    await loadProblem(projectPath('examples', 'test.dat'), { text, overrides: lines, warn: () => {} })
  ).start();
  const [matrices, solvers] = ['assembleMatrix', 'prepareSolver'].map((name) => vi.spyOn(kernels(), name));
  const steps = [];
  for (let [before, step] = [run.next(), run.next()]; step; [before, step] = [step, run.next()]) {
    steps.push({
      matrices: matrices.mock.calls.length,
      solvers: solvers.mock.calls.length,
      same: step.mesh === before.mesh,
    });
    for (const spy of [matrices, solvers]) spy.mockClear();
  }
  expect(steps).toHaveLength(12);
  return steps;
}

const NOTHING = { matrices: 0, solvers: 0, same: true };

it.each([
  ['backward Euler', ['theta: 1'], 1],
  ['Crank-Nicolson', ['theta: 0.5'], 1],
  ['the default scheme, after its damped start', [], 3],
])('a step of %s on an unchanged mesh assembles no matrix and prepares no solver', async (_, lines, from) => {
  const steps = await workOf([...FIXED_MESH, ...lines]);
  expect(steps[0].solvers).toBeGreaterThan(0);
  expect(steps.slice(from)).toEqual(Array(12 - from).fill(NOTHING));
});

it('an adaptive run builds them only where its mesh has changed', async () => {
  const steps = (await workOf(['theta: 1', 'adapt->tolerance: 1e-9', 'adapt->max_dofs: 3000'])).slice(1);
  expect(new Set(steps.map(({ same }) => same)).size).toBe(2);
  for (const { same, solvers } of steps) expect(solvers).toBe(same ? 0 : 1);
});

it.each(['diffusion[steel]: 4e-6 * (1 + t)', 'reaction: t', 'robin factor[fins]: 1e-4 * (1 + t)'])(
  'with "%s" every step has a matrix of its own',
  async (line) => {
    for (const { solvers } of await workOf([...FIXED_MESH, 'theta: 1', line])) expect(solvers).toBe(1);
  },
);
