// Conditions that fix some components only, in a file and in the library.
import { describe, expect, it } from 'vitest';
import { projectPath } from '../../tests/support/paths.js';
import { lastOrder, solveProblem, uniformly } from '../../tests/support/problems.js';
import { expectSame } from '../../tests/support/units.js';
import { InputError } from '../base/errors.js';
import { expr, integrate, loadProblem, Space, solve, test, trial } from '../index.js';
import { solveDense } from '../linalg/dense.js';

const [LEFT, RIGHT, BOTTOM, TOP] = [1, 2, 3, 4];
const ONCE = { 'global refinements': 2, 'adapt->strategy': 'none', 'polynomial degree': 2 };
const ROLLERS = { [`dirichlet value[${LEFT}]`]: '[0, free]', [`dirichlet value[${BOTTOM}]`]: '[null, 0]' };
const onSquare = (keys) => solveProblem({ mesh: 'square' }, { problem: 'elasticity', ...ONCE, ...keys });

const lame = (E, nu) => ({ mu: E / (2 + 2 * nu), lambda: (E * nu) / ((1 + nu) * (1 - 2 * nu)) });

it("gives the example tube the radial displacement of Lame's solution in two layers", async () => {
  // In each layer u = A r + B / r, with the radial stress 2 (lambda + mu) A - 2 mu B / r^2.
  const [inner, outer] = [lame(70e9, 0.33), lame(210e9, 0.3)];
  const stress = ({ lambda, mu }, r, sign = 1) => [2 * (lambda + mu), (-2 * mu) / r ** 2].map((x) => (sign * x) / 1e11);
  const rows = [
    [...stress(inner, 0.02), 0, 0],
    [...stress(inner, 0.026), ...stress(outer, 0.026, -1)],
    [1, 0.026 ** -2, -1, -(0.026 ** -2)],
    [0, 0, ...stress(outer, 0.04)],
  ];
  const [A, B, C, D] = solveDense(Float64Array.from(rows.flat()), Float64Array.of(-50e6 / 1e11, 0, 0, 0), 4);
  const { last, warnings } = await solveProblem({ example: 'tube' });
  expect(warnings).toEqual([]);
  expectSame(last.fields.u.at([0.02, 0]), [A * 0.02 + B / 0.02, 0], 1e-4);
  expectSame(
    last.fields.u.at([0.018, 0.024]),
    [0.018, 0.024].map((x) => x * (C + D / 0.03 ** 2)),
    1e-4,
  );
});

it('lets a bar on rollers narrow, so that its stress is uniform and its estimate 0', async () => {
  const { last } = await onSquare({ ...ROLLERS, 'young modulus': 100, [`neumann value[${RIGHT}]`]: '[1, 0]' });
  expectSame(last.fields.u.at([1, 1]), [(1 - 0.3 ** 2) / 100, (-0.3 * 1.3) / 100], 1e-7);
  expect(last.record.estimate).toBeLessThan(1e-6);
});

it('gives the numbers of the library', async () => {
  const { u: inFile } = (await onSquare({ ...ROLLERS, source: '[x*y, -1]', 'solver relative tolerance': 1e-12 })).last
    .fields;
  const space = new Space(inFile.space.mesh, 'P2', 'vector');
  const [u, v, { lambda, mu }] = [trial(space), test(space), lame(1, 0.3)];
  const a = integrate(expr`${lambda} * div(${u}) * div(${v}) + 2 * ${mu} * ddot(D(${u}), D(${v}))`);
  const uh = solve(a, integrate(expr`dot([x*y, -1], ${v})`), { dirichlet: { [LEFT]: [0, null], [BOTTOM]: [null, 0] } });
  expectSame(uh.values, inFile.values, 1e-10);
});

it.each([
  ['a solid', { problem: 'elasticity', 'exact solution': '[x * exp(y), y * cos(x + y)]' }],
  [
    'a flow',
    { problem: 'stokes', 'exact solution': 'curl(sin(x) * sin(y) * exp(x*y))', 'exact pressure': 'x * cos(y)' },
  ],
])('derives the free components of %s from the exact solution, and keeps the order', async (_, keys) => {
  const { records, warnings } = await onSquare({ ...ROLLERS, ...keys, ...uniformly(4) });
  expect(warnings).toEqual([]);
  for (const quantity of ['errorH1', 'estimate']) expect(lastOrder(records, quantity)).toBeCloseTo(2, 1);
});

it('finds that slip walls enclose a flow, and gives its pressure the mean 0', async () => {
  const walls = { ...ROLLERS, [`dirichlet value[${RIGHT}]`]: '[0, free]', [`dirichlet value[${TOP}]`]: '[free, 0]' };
  const { last, warnings } = await onSquare({ problem: 'stokes', ...walls, source: '[0, -10]' });
  expect(warnings).toEqual([]);
  expect(last.fields.p.at([0.3, 0])).toBeCloseTo(5, 6);
  expect(Math.hypot(...last.fields.u.at([0, 0.4]))).toBeLessThan(1e-7);
});

it('loads the free components by a line of their own, and shows that in the table', async () => {
  const keys = { ...ROLLERS, [`dirichlet value[${TOP}]`]: '[free, 0]', [`neumann value[${TOP}]`]: '[2, 1e9]' };
  const { u } = (await onSquare(keys)).last.fields;
  // Clapeyron: the work of the load is twice the stored energy.
  const { lambda, mu } = lame(1, 0.3);
  const energy = integrate(expr`${lambda} * div(${u})^2 + 2 * ${mu} * ddot(D(${u}), D(${u}))`, { order: 2 });
  expect(energy).toBeGreaterThan(1);
  expect(integrate(TOP, expr`2 * ${u}[0]`, { order: 2 })).toBeCloseTo(energy, 6);

  const overrides = Object.entries({ 'macro file name': 'meshes/square.amc', 'neumann value[2]': '', ...keys }).map(
    (line) => line.join(': '),
  );
  const { conditions } = await loadProblem(projectPath('examples/elasticity.dat'), { overrides });
  expect(conditions.rows.filter(({ part }) => part === String(TOP))).toMatchObject([
    { kind: 'dirichlet', value: '[free, 0]' },
    { kind: 'natural', value: '[2, 1e9]' },
  ]);
});

describe('is refused with its line', () => {
  it.each([
    [{ 'dirichlet value[1]': '[0, free]' }, /:6:21: nothing keeps the body from moving along y/],
    [{ 'dirichlet value[1]': '[free, 0]', 'dirichlet value[3]': '[0, free]' }, /nothing keeps the body from turning/],
    [{ problem: 'elliptic', 'dirichlet value[1]': '[free, 1, 0]' }, /nothing holds u\[0\] in the body/],
    [{ 'dirichlet value[1]': '[free, free]' }, /:6:21: every component is free/],
    [{ 'dirichlet value[1]': '[0, 2*free]' }, /:6:27: a component can be free only as a whole entry/],
    [{ source: '[0, free]' }, /:6:13: a component can be free only/],
    [{ 'dirichlet value[1]': '[0, free, 0]' }, /must be a vector of 2, not a vector of 3/],
  ])('%j', async (keys, message) => {
    const failure = await onSquare(keys).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toMatch(message);
  });
});

it("takes a definition of the word for the user's own, and a roller by a name", async () => {
  const clamped = await onSquare({ 'let free': 0.25, 'dirichlet value[1]': '[0, free]' });
  expect(clamped.last.fields.u.at([0.7, 0.2])[1]).toBeCloseTo(0.25, 7);
  const named = await onSquare({ ...ROLLERS, 'let slide': '[0.5, free]', 'dirichlet value[1]': 'slide' });
  expectSame(named.last.fields.u.at([0.7, 0.2]), [0.5, 0], 1e-7);
});
