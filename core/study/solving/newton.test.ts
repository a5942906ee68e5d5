import { describe, expect, it } from 'vitest';
import { type Keys, type Solved, solveProblem } from '../../../tests/support/problems.js';
import { expr } from '../../fem/expression.js';
import { integrate } from '../../fem/integrate.js';

const ONCE = { 'global refinements': 4, 'adapt->strategy': 'none' };
const FIXED = { ...ONCE, 'dirichlet boundary': 'boundary' };
const FREE = { ...ONCE, 'dirichlet boundary': 0 };
const SLOPE = 'dot(grad(u), grad(u))';

const onSquare = (keys: Keys): Promise<Solved> => solveProblem({ mesh: 'square' }, keys);
const centreOf = ({ last }: Solved): number => last.fields.u.at([0.5, 0.5]) as number;
/** The temperature of a wall that radiates what the real one does. */
const wallOf = ({ last }: Solved): number =>
  ((integrate('boundary', expr`${last.fields.u}^4`, { order: 8 }) as number) / 4) ** 0.25;

describe('from its default guess, Newton solves', () => {
  it.each<[string, number, number]>([
    ['u^4', 1e10, 1e10 ** (1 / 4)],
    ['u^3', -1e30, -1e10],
    ['u^9', 1e18, 100],
    ['exp(u)', 1e10, Math.log(1e10)],
    ['1e-12 * (exp(u/0.025) - 1)', 1e3, 0.025 * Math.log(1e15)],
  ])('%s = %d, which holds away from the boundary', async (term, source, wanted) => {
    expect(centreOf(await onSquare({ ...FIXED, 'nonlinear term': term, source })) / wanted).toBeCloseTo(1, 3);
  });

  it.each([
    [4, '1e-8'],
    [4, '0'],
    [10, '0'],
    [1.5, '0'],
  ])('the %d-Laplacian, regularised by %s', async (p, least) => {
    const keys = { diffusion: `${least} + ${SLOPE}^${(p - 2) / 2}`, source: 1, 'dirichlet value[1]': 0 };
    const { last } = await onSquare({ ...ONCE, 'polynomial degree': 2, ...keys });
    const power = p / (p - 1);
    expect(last.fields.u.at([0.5, 0.5])).toBeCloseTo((1 - 0.5 ** power) / power, 4);
  });

  it('a p-Laplacian whose first steps are short only because it is stiff at rest', async () => {
    const keys = { diffusion: `(1e-30 + ${SLOPE})^(-0.4)`, 'dirichlet value[1]': 0, 'dirichlet value[2]': 1 };
    expect(centreOf(await onSquare({ ...ONCE, ...keys }))).toBeCloseTo(0.5, 7);
  });

  it.each([
    [300, 1e4, 1],
    [3, 1, 400],
    [0, 1e8, 1e3],
    [300, 100, 4e8],
    [1500, -1e3, 50],
  ])('radiation to %d K of %d W/m^3, with a conductivity of %d', async (outside, source, diffusion) => {
    const solved = await onSquare({ ...FREE, source, diffusion, 'neumann value': `5.67e-8 * (${outside}^4 - u^4)` });
    expect(wallOf(solved) / (outside ** 4 + source / 4 / 5.67e-8) ** 0.25).toBeCloseTo(1, 5);
    expect(solved.last.fields.u.values.every((value) => value > 0)).toBe(true);
  });

  it('the example of radiation', async () => {
    expect(wallOf(await solveProblem({ example: 'radiation' }))).toBeCloseTo(477.97, 1);
  });

  it('a conductivity that vanishes at the guess', async () => {
    const keys = { diffusion: '1e-11 * u^2.5', 'dirichlet value[1]': 5e5, 'dirichlet value[2]': 1e6 };
    const wanted = ((5e5 ** 3.5 + 1e6 ** 3.5) / 2) ** (1 / 3.5);
    expect(centreOf(await onSquare({ ...ONCE, ...keys })) / wanted).toBeCloseTo(1, 3);
  });

  it('the steps of a heat problem', async () => {
    const time = { theta: 1, 'initial value': 0, 'adapt->timestep': 0.1, 'adapt->end_time': 0.2, 'adapt->strategy': 0 };
    const solved = await onSquare({ ...FIXED, ...time, source: 1e16, 'nonlinear term': 'u^4' });
    expect(centreOf(solved) / 1e4).toBeCloseTo(1, 3);
  });
});

it.each<[string, Keys]>([
  ["Bratu's problem above its limit", { ...FIXED, source: '7 * exp(u)' }],
  ['a sink that radiation cannot feed', { ...FREE, source: -1e4, 'neumann value': '5.67e-8 * (300^4 - u^4)' }],
  ['a source that nothing drains', { ...FREE, source: 1, diffusion: '1 + u^2' }],
  ['the same in P2', { ...FREE, source: 1, diffusion: '1 + u^2', 'polynomial degree': 2 }],
  ['a source above what the drain can take', { ...FREE, source: 2, 'nonlinear term': 'tanh(u)' }],
])('Newton finds no solution to %s', async (_, keys) => {
  await expect(onSquare(keys)).rejects.toThrow(/Newton's method .* there may be no solution/);
});

it.each([1, 1e20])('follows a solution that decays to 0, with a diffusion of %d', async (unit) => {
  const time = { theta: 1, 'adapt->timestep': 1e6 / unit, 'adapt->end_time': 6e7 / unit, 'adapt->strategy': 0 };
  const keys = {
    'global refinements': 2,
    'initial value': 1,
    diffusion: `${unit} * (1 + u^2)`,
    'adapt->tolerance': 1e300,
  };
  const solved = await onSquare({ ...FIXED, ...time, ...keys });
  expect(Math.abs(centreOf(solved))).toBeLessThan(1e-280);
  expect(solved.outcome.stopReason).toBe('end_time');
});

it("keeps to the file's limits on halvings and steps", async () => {
  const keys = { ...FIXED, source: 1e10, 'nonlinear term': 'u^4' };
  await expect(onSquare({ ...keys, 'newton restart': 20 })).rejects.toThrow(/cannot lower the residual/);
  await expect(onSquare({ ...keys, 'newton max. iter': 3 })).rejects.toThrow(/Newton's method/);
  expect((await onSquare({ ...keys, 'newton max. iter': 15 })).last.record.newtonIterations).toBeLessThanOrEqual(15);
});

it('warns of a tolerance that the units make trivial', async () => {
  const inUnits = (unit: number): Promise<Solved> =>
    onSquare({ ...FIXED, diffusion: unit, source: `${unit} * exp(u)`, 'newton tolerance': 1e-8 });
  expect((await inUnits(1)).warnings).toEqual([]);
  expect((await inUnits(1e-12)).warnings).toEqual([expect.stringMatching(/newton tolerance 1e-8 is not small/)]);
});
