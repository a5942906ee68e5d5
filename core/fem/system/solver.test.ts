// The library's `solve` takes the route that a file takes.
import { afterEach, describe, expect, it, vi } from 'vitest';
import { solveProblem } from '../../../tests/support/problems.js';
import { gridMesh } from '../../../tests/support/shapes.js';
import { expectSame } from '../../../tests/support/units.js';
import { blockForm, expr, integrate, Space, solve, test, trial } from '../../index.js';

afterEach(() => vi.restoreAllMocks());

const LID = '[y > 0.999999, 0] * 16 * (x * (1 - x))^2';

function flow(mesh, { nu = '1', c = '0', sign = 1, pressure = 'P1', lid = LID, ...options } = {}) {
  const [V, Q] = [new Space(mesh, 'P2', 'vector'), new Space(mesh, pressure)];
  const [u, v] = [trial(V), test(V)];
  const a = integrate(expr`2 * ${nu} * ddot(D(${u}), D(${v})) + ${c} * dot(${u}, ${v})`, { order: 6 });
  const b = integrate(expr`-div(${u}) * ${test(Q)}`);
  const reports = [];
  const system = blockForm([
    [a, b.transpose()],
    [b.scale(sign), 0],
  ]);
  const loads = [integrate(expr`x * ${v}[1]`), 0];
  const [uh, ph] = solve(system, loads, {
    dirichlet: [{ boundary: lid }],
    onReport: (r) => reports.push(r),
    ...options,
  });
  return { uh, ph, report: reports[0] };
}

describe('a flow', () => {
  it.each([
    ['of one viscosity', {}],
    ['with the other sign in its second equation', { sign: -1 }],
    ['with a factor there', { sign: 3e5 }],
    ['of two viscosities', { nu: 'if(x < 0.5, 1e3, 1)' }],
    ['through a porous medium', { c: '1e6' }],
  ])('%s has the multigrid, the iterations and the numbers of a file', async (_, data) => {
    const keys = { viscosity: data.nu ?? 1, reaction: data.c ?? 0, source: '[0, x]', 'dirichlet value': LID };
    const plain = {
      problem: 'stokes',
      'dirichlet boundary': 'all',
      'global refinements': 4,
      'adapt->strategy': 'none',
    };
    const { last } = await solveProblem({ mesh: 'square' }, { ...plain, ...keys, 'solver relative tolerance': 1e-12 });
    const { uh, ph, report } = flow(last.mesh, data);
    expect(report).toMatchObject({ method: 'gmres', preconditioner: 'multigrid' });
    expect(report.iterations).toBeLessThan(1.6 * last.record.solverIterations);
    // A file with one viscosity takes the Laplacian for 2 div D(u), which differs by the discrete divergence.
    const share = data.nu ? 1e-7 : 3e-2;
    expectSame(uh.values, last.fields.u.values, share);
    expectSame(ph.values, last.fields.p.values, share);
    const direct = flow(last.mesh, { ...data, method: 'direct' });
    expectSame(uh.values, direct.uh.values, 1e-8);
    expectSame(ph.values, direct.ph.values, 1e-7);
  });

  it('with a pair of elements that may be unstable is left to the factorisation', () => {
    expect(flow(gridMesh('triangle', 4), { pressure: 'P0' }).report.method).toBe('direct');
  });

  it('that enters a closed box has no solution', () => {
    expect(() => flow(gridMesh('triangle', 4), { lid: '[x, 0]' })).toThrow(/there is no solution/);
  });
});

describe.each([
  ['without convection', 0],
  ['with convection', 1e-3],
])('a pure Neumann load %s', (_, drift) => {
  // The load sums to `excess`, and its size is about 1/4.
  const sourceWith = (excess) => `x - 0.5 + ${excess}`;
  const inLibrary = (excess) => {
    const space = new Space(gridMesh('triangle', 16), 'P1');
    const [u, v] = [trial(space), test(space)];
    const a = integrate(expr`dot(grad(${u}), grad(${v})) + ${drift} * grad(${u})[1] * ${v}`);
    return solve(a, integrate(expr`${sourceWith(excess)} * ${v}`));
  };
  const inFile = (excess) =>
    solveProblem(
      { mesh: 'square' },
      {
        source: sourceWith(excess),
        convection: `[0, ${drift}]`,
        'dirichlet boundary': 0,
        'global refinements': 4,
        'adapt->strategy': 0,
      },
    );

  it('that nearly balances is corrected alike, and both say so', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const { last, warnings } = await inFile(0.008);
    expect(warnings).toEqual([expect.stringMatching(/they nearly do/)]);
    // -u'' = x - 1/2 with the mean 0.
    for (const uh of [inLibrary(0.008), last.fields.u]) expect(uh.at([1, 0.5]) * 24).toBeCloseTo(1, 1);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/corrected by 3\.\d% to balance/)]]);
  });

  it('that is off by more than 5% is plainly wrong for both', async () => {
    expect((await inFile(0.014)).warnings).toEqual([expect.stringMatching(/they do not/)]);
    expect(() => inLibrary(0.014)).toThrow(/there is no solution/);
  });
});
