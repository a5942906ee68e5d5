import { describe, expect, it } from 'vitest';
import { solveProblem } from '../../../tests/support/problems.js';

const estimator = 'guaranteed';
const effectivities = ({ records }) => records.map(({ estimate, errorEnergy }) => estimate / errorEnergy);

it.each([1, 2, 3, 4])(
  'on the L-shape the bound is within 1.5 of the error on every mesh, with degree %i',
  async (degree) => {
    const run = await solveProblem({ example: 'guaranteed' }, { 'polynomial degree': degree, 'adapt->max_dofs': 3000 });
    expect(Math.min(...effectivities(run))).toBeGreaterThan(1);
    expect(Math.max(...effectivities(run))).toBeLessThan(1.5);
    expect(run.outcome.guaranteed).toBe(true);
    const quoted = Number(/guaranteed to be at most (\S+)\.$/.exec(run.outcome.message)?.[1]);
    expect(quoted / run.last.record.estimate).toSatisfy((ratio) => ratio >= 1 && ratio < 1.011);
  },
);

it('covers the error that a loose solver leaves', async () => {
  const keys = {
    estimator,
    'global refinements': 4,
    'polynomial degree': 2,
    'adapt->strategy': 0,
    'solver precon': 'diagonal',
  };
  const [tight, loose] = await Promise.all(
    [1e-10, 1e-2].map((tolerance) =>
      solveProblem({ mesh: 'square' }, { ...keys, 'solver relative tolerance': tolerance }),
    ),
  );
  expect(loose.last.record.errorEnergy).toBeGreaterThan(3 * tight.last.record.errorEnergy);
  expect(effectivities(loose)[0]).toSatisfy((ratio) => ratio > 1 && ratio < 2);
});

it('measures the energy of a matrix diffusion, with Neumann walls in three dimensions', async () => {
  const run = await solveProblem(
    { mesh: 'cube' },
    {
      estimator,
      diffusion: '[[30, 10, 0], [10, 20, 0], [0, 0, 10]]',
      'exact solution': 'sin(2*x + y) * exp(z)',
      'global refinements': 2,
      'polynomial degree': 2,
      'dirichlet boundary': 0,
      'adapt->strategy': 0,
    },
  );
  expect(effectivities(run)[0]).toSatisfy((ratio) => ratio > 1 && ratio < 1.5);
  expect(run.last.record.errorEnergy).toBeGreaterThan(2 * run.last.record.errorH1);
});

it('takes over once the mesh follows the jumps of the diffusion', async () => {
  const { warnings, outcome } = await solveProblem(
    { mesh: 'square' },
    { estimator, diffusion: 'if(x < 0.25, 1, 9)', source: 1, 'adapt->tolerance': 0, 'adapt->max_iteration': 3 },
  );
  expect(warnings).toEqual([expect.stringMatching(/diffusion varies .* while that is so$/)]);
  expect(outcome.guaranteed).toBe(true);
});

describe('where an assumption fails, the residual estimator is used and nothing is promised', () => {
  it.each([
    ['stokes', {}, /class stokes/],
    ['elasticity', {}, /class elasticity/],
    ['heat', { 'adapt->end_time': 0.01, 'adapt->max_iteration': 0 }, /heat problem/],
    ['nonlinear', {}, /depends on u/],
    ['materials', {}, /Robin/],
    ['disc', {}, /level set/],
    ['periodic', { reaction: 0 }, /periodic walls/],
    ['lshape', { reaction: 1 }, /convection or reaction/],
    ['lshape', { convection: '[0, x]' }, /convection or reaction/],
    ['lshape', { 'error norm': 'L2' }, /L2/],
    ['lshape', { diffusion: '2 + x' }, /diffusion varies/],
    ['nist/07-line-singularity', {}, /not seem to be square-integrable/],
  ])('%s with %o', async (example, keys, reason) => {
    const short = { 'adapt->max_iteration': 1, ...keys };
    const [asked, plain] = await Promise.all(
      [{ ...short, estimator }, short].map((all) => solveProblem({ example }, all)),
    );
    expect(asked.warnings.filter((warning) => !plain.warnings.includes(warning))).toEqual([
      expect.stringMatching(reason),
    ]);
    expect(asked.records.map(({ estimate }) => estimate)).toEqual(plain.records.map(({ estimate }) => estimate));
    expect(JSON.stringify([asked.records, asked.outcome, asked.warnings])).not.toMatch(/guarante/i);
  });
});

it.each([
  ['a source derived from a harmonic function', { example: 'guaranteed' }, { source: '' }],
  [
    'boundary values that are 0',
    { mesh: 'cube' },
    { 'exact solution': '(x - x^2) * sin(pi*y) * (exp(z) - 1) * log(2 - z)' },
  ],
  ['a polynomial of the space', { mesh: 'cube' }, { 'exact solution': '(x/3 + y/7 - z)^4', 'polynomial degree': 4 }],
  ['a large constant', { mesh: 'square' }, { 'exact solution': '1e7 + sin(x + y)', 'polynomial degree': 4 }],
])('does not take the rounding in %s for rough data', async (_, subject, keys) => {
  const more = { estimator, 'dirichlet boundary': 'boundary', 'adapt->tolerance': 0, 'adapt->max_dofs': 1500 };
  const { warnings, outcome } = await solveProblem(subject, { ...more, ...keys });
  expect(warnings).toEqual([]);
  expect(outcome.guaranteed).toBe(true);
});

it('promises nothing beside an exact solution whose flux jumps, which no derived source accounts for', async () => {
  const keys = { estimator, 'exact solution': 'abs(x - 0.5)', 'global refinements': 3, 'adapt->strategy': 0 };
  const { outcome } = await solveProblem({ mesh: 'square' }, keys);
  expect(outcome.message).toMatch(/does not seem to solve the problem/);
  expect(JSON.stringify(outcome)).not.toMatch(/guarante/i);
});

it('says what it leaves out of singular Dirichlet data', async () => {
  const keys = { estimator, 'dirichlet boundary': 'boundary', 'dirichlet value': 'x^0.25', 'adapt->strategy': 0 };
  const { outcome } = await solveProblem({ mesh: 'square' }, keys);
  expect(outcome.message).toMatch(/leaves out detail of the Dirichlet value/);
  expect(JSON.stringify(outcome)).not.toMatch(/guarante/i);
});
