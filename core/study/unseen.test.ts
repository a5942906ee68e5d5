import { describe, expect, it } from 'vitest';
import { projectPath } from '../../tests/support/paths.js';
import { solveProblem } from '../../tests/support/problems.js';
import * as residua from '../index.js';

const ADAPT = { 'adapt->strategy': 'doerfler', 'adapt->max_iteration': 60 };
const ONCE = { 'adapt->strategy': 'none' };
const WALLS = { 'dirichlet boundary': 'boundary' };
const square = (keys) => solveProblem({ mesh: 'square' }, { ...ADAPT, ...keys });
const highest = ({ last }) => last.fields.u.values.reduce((a, b) => Math.max(a, b));
const disc = (x, y, radius, value) => `if((x - ${x})^2 + (y - ${y})^2 < ${radius}^2, ${value} / (pi * ${radius}^2), 0)`;
const FINER = /has detail near \(.*\) that is finer than the mesh/;

describe('data between the quadrature points', () => {
  it('finds a narrow peak from a mesh of two cells', async () => {
    const exact = 'exp(-1000 * ((x - 0.5)^2 + (y - 0.5)^2))';
    const run = await square({ ...WALLS, 'polynomial degree': 2, 'exact solution': exact, 'adapt->tolerance': 0.1 });
    expect(run.outcome.converged).toBe(true);
    expect(highest(run)).toBeCloseTo(1, 3);
    // Its energy is pi, and the first solution has none of it.
    expect(run.records[0].errorH1).toBeGreaterThan(0.95 * Math.sqrt(Math.PI));
  });

  it('finds a small heater', async () => {
    const run = await square({
      ...WALLS,
      'polynomial degree': 2,
      source: disc(0.5, 0.5, 0.01, 1),
      'adapt->tolerance': 0.03,
    });
    // The square's conformal radius at its centre is 0.539353.
    expect(highest(run)).toBeCloseTo((Math.log(0.539353 / 0.01) + 0.5) / (2 * Math.PI), 3);
    expect(run.warnings).toEqual([]);
  });

  it.each([
    ['square', disc(0.31, 0.57, 1e-4, 1)],
    ['square', 'if(abs(x + 0.3*y - 0.51) < 1e-6, 5e5, 0)'],
    ['cube', 'if((x - 0.3)^2 + (y - 0.6)^2 + (z - 0.45)^2 < 1e-4, 0.75e6 / pi, 0)'],
    ['interval', 'exp(-((x - 0.37) / 1e-5)^2) / (1e-5 * sqrt(pi))'],
  ])('gives a fixed %s all of the heat of %s, and warns', async (mesh, source) => {
    const keys = { ...ONCE, 'global refinements': 2, 'dirichlet boundary': 0, reaction: 1, source };
    const { last, outcome, warnings } = await solveProblem({ mesh }, keys);
    expect(residua.integrate(last.fields.u, { order: 1 })).toBeCloseTo(1, 2);
    expect(outcome.converged).toBe(false);
    expect(outcome.message).toMatch(/is not to be trusted/);
    expect(warnings).toEqual([expect.stringMatching(FINER)]);
  });

  it('finds a tiny heater with the default strategy, without refining everywhere', async () => {
    const run = await solveProblem({ mesh: 'square' }, { ...WALLS, source: disc(0.5, 0.5, 1e-5, 1) });
    expect(run.last.record.dofs).toBeLessThan(10_000);
    expect(highest(run) / ((Math.log(0.539353 / 1e-5) + 0.5) / (2 * Math.PI))).toBeCloseTo(1, 0.7);
  });

  it('finds a thin layer that insulates', async () => {
    const layer = { diffusion: 'if(0.4 < x < 0.41, 1e-4, 1)', 'dirichlet value[1]': 0, 'dirichlet value[2]': 1 };
    const keys = { ...ADAPT, ...layer, 'global refinements': 2, estimator: 'guaranteed', 'adapt->tolerance': 1e-4 };
    const { last, outcome } = await solveProblem({ mesh: 'interval' }, keys);
    expect(last.fields.u.at([0.4])).toBeCloseTo(0.4 / 100.99, 4);
    expect(JSON.stringify(outcome)).not.toMatch(/guaranteed/);
  });

  it.each([
    ['a patch of flux', { 'dirichlet value[1]': 0, 'neumann value[2]': 'if(0.4 < y < 0.401, 1000, 0)' }, 2.2],
    ['a spike in a Dirichlet value', { ...WALLS, 'dirichlet value': 'max(0, 1 - 500*abs(x - 0.4))' }, 0.6],
    ['a Dirichlet value that is 0 at all nodes', { ...WALLS, 'dirichlet value': '4*x*(1 - x)' }, 0.99],
    [
      'a spot of reaction',
      { 'dirichlet boundary': 0, source: 1, 'robin factor': 1e-3, reaction: disc(0.3, 0.6, 0.003, 1) },
      1.5,
    ],
  ])('finds %s', async (_, keys, least) => {
    const run = await square({ ...keys, 'adapt->tolerance': 0.5 });
    expect(run.outcome.converged).toBe(true);
    expect(highest(run)).toBeGreaterThan(least);
    expect(highest(run)).toBeLessThan(2 * least);
  });

  it('finds a faint, narrow spot beside a large source', async () => {
    const spot = '1e-4 * exp(-((x - 0.3)^2 + (y - 0.6)^2) / 1e-6) / (pi * 1e-6)';
    const keys = { 'dirichlet value[1]': 0, 'polynomial degree': 3, 'adapt->tolerance': 1e-5 };
    const { last } = await square({ ...keys, source: `x + ${spot}` });
    const bump = (distance) => last.fields.u.at([0.3, 0.6 + distance]);
    expect((bump(0.005) - bump(0.01)) / ((1e-4 * Math.LN2) / (2 * Math.PI))).toBeCloseTo(1, 1);
  });

  it('leaves an ordinary jump to the estimator', async () => {
    const keys = {
      ...WALLS,
      'global refinements': 3,
      source: 'if(x + 0.3*y < 0.6, 1, 0)',
      diffusion: 'if(y < 0.47, 1, 2)',
    };
    const { outcome, warnings } = await solveProblem({ mesh: 'square' }, keys);
    expect([outcome.converged, warnings]).toEqual([true, []]);
  });

  it("holds the library's loop too", async () => {
    const { adapt, ellipticEstimate, expr, integrate, readMesh, Space, solve, test, trial } = residua;
    const source = disc(0.5, 0.5, 0.01, 1);
    const { solution, converged } = adapt(await readMesh(projectPath('examples', 'meshes', 'square.amc')), {
      solve(mesh) {
        const space = new Space(mesh, 'P2');
        const [u, v] = [trial(space), test(space)];
        const load = integrate(expr`${source} * ${v}`, { order: 6 });
        return solve(integrate(expr`dot(grad(${u}), grad(${v}))`), load, { dirichlet: { boundary: 0 } });
      },
      estimate: (uh) => ellipticEstimate(uh, { lowerOrder: `-${source}` }),
      tolerance: 0.03,
    });
    expect(converged).toBe(true);
    expect(solution.at([0.5, 0.5])).toBeCloseTo(0.714, 1.7);
  });
});

describe('in time', () => {
  const INSULATED = {
    'dirichlet boundary': 0,
    'adapt->end_time': 0.1,
    'adapt->timestep': 0.01,
    'global refinements': 2,
  };
  const FIXED = { 'adapt->initial->strategy': 'none', 'adapt->space->strategy': 'none' };
  const heatOf = ({ last }) => residua.integrate(last.fields.u, { order: 3 });

  it.each([1, 2, 3])('keeps the heat of an initial value that jumps, with degree %i', async (degree) => {
    for (const edge of [0.3, 0.5]) {
      const keys = { ...INSULATED, 'polynomial degree': degree, 'global refinements': 6 };
      const run = await solveProblem({ mesh: 'interval' }, { ...keys, 'initial value': `if(x < ${edge}, 1, 0)` });
      expect(heatOf(run)).toBeCloseTo(edge, 8);
      const modes = [1, 2, 3].map(
        (n) => (2 * Math.sin(n * Math.PI * edge) * Math.exp(-0.1 * (n * Math.PI) ** 2)) / (n * Math.PI),
      );
      expect(highest(run)).toBeCloseTo(edge + modes[0] + modes[1] + modes[2], 2.7);
    }
  });

  it.each([
    ['an initial spot', { 'initial value': disc(0.3, 0.6, 0.01, 1) }],
    ['a heater that is switched on later', { source: `if(t > 0.05, ${disc(0.3, 0.6, 0.01, 20)}, 0)` }],
    ['a spot that moves', { source: disc('(0.3 + 0.1*t)', 0.6, 0.01, 10) }],
  ])('finds %s, and warns if the mesh may not change', async (_, data) => {
    const loose = { 'adapt->tolerance': 100 };
    const [adapted, fixed] = await Promise.all(
      [loose, FIXED].map((more) => solveProblem({ mesh: 'square' }, { ...INSULATED, ...data, ...more })),
    );
    for (const run of [adapted, fixed]) expect(heatOf(run)).toBeCloseTo(1, 2);
    expect(adapted.warnings).toEqual([]);
    expect(adapted.last.record.elements).toBeGreaterThan(50);
    expect(fixed.warnings).toEqual([expect.stringMatching(FINER)]);
  });
});

describe('the word "guaranteed"', () => {
  const BOUND = { estimator: 'guaranteed', 'adapt->tolerance': 0.1 };

  it.each([
    ['a source', { ...WALLS, source: disc(0.3, 0.6, 0.02, 1) }],
    ['a flux', { 'dirichlet value[1]': 0, 'neumann value[2]': 'if(0.4 < y < 0.45, 20, 0)' }],
    [
      'a faint spot beside a constant source',
      {
        'dirichlet value[1]': 0,
        source: `1 + ${disc(0.3, 0.6, 1e-3, 1e-6)}`,
        'polynomial degree': 2,
        'adapt->tolerance': 1e-7,
      },
    ],
  ])('comes with a true bound for %s that no point meets', async (_, keys) => {
    const [run, fine] = await Promise.all([
      square({ ...BOUND, ...keys }),
      square({ ...BOUND, ...keys, 'polynomial degree': 3, 'adapt->tolerance': (keys['adapt->tolerance'] ?? 0.1) / 10 }),
    ]);
    expect(run.outcome.guaranteed).toBe(true);
    const { u } = fine.last.fields;
    const gap = residua.interpolate(u.space, residua.expr`${u} - ${run.last.fields.u}`);
    const error = residua.norm(gap, 'H1');
    expect(run.last.record.estimate).toBeGreaterThan(0.8 * error);
    expect(run.last.record.estimate).toBeLessThan(5 * error);
  });

  it.each([
    ['a thin layer', { diffusion: 'if(0.4 < x < 0.41, 1e-4, 1)' }],
    ['a speck of another material', { diffusion: 'if((x - 0.3)^2 + (y - 0.6)^2 < 1e-10, 2, 1)' }],
    ['a source that the mesh does not show', { source: disc(0.3, 0.6, 1e-3, 1) }],
    ['a narrow bump in a Dirichlet value', { 'dirichlet value[3]': 'x + 1e-4 * exp(-((x - 0.4) / 1e-6)^2)' }],
  ])('is withheld for %s', async (_, keys) => {
    const ends = {
      ...ONCE,
      'dirichlet value[1]': 0,
      'dirichlet value[2]': 1,
      'global refinements': 2,
      estimator: 'guaranteed',
    };
    const { outcome } = await solveProblem({ mesh: 'square' }, { ...ends, ...keys });
    expect(JSON.stringify(outcome)).not.toMatch(/guaranteed/);
    expect((await solveProblem({ mesh: 'square' }, ends)).outcome.guaranteed).toBe(true);
  });

  it('is not claimed for a JavaScript function', async () => {
    const { last } = await solveProblem({ mesh: 'square' }, { ...WALLS, source: 1, 'global refinements': 2 });
    const omitsFor = (source) =>
      residua.guaranteedEstimate(last.fields.u, { source, dirichlet: { boundary: 0 } }).omits;
    expect([omitsFor(1), omitsFor(() => 1)]).toEqual([undefined, expect.stringMatching(/JavaScript/)]);
  });
});

describe("a goal's quoted error covers the true one", () => {
  const TORSION = { ...WALLS, source: 1, 'global refinements': 2 };
  const corner = '(x^2 + y^2)^(1/3) * sin(2/3 * if(y < 0, atan2(y, x) + 2*pi, atan2(y, x)))';

  it.each([
    ['a small sensor', 'square', { ...TORSION, goal: disc(0.3, 0.6, 0.01, 'u'), 'adapt->tolerance': 1e-4 }, 0.061286],
    ['a threshold', 'square', { ...TORSION, goal: 'if(u > 0.05, 1, 0)', 'adapt->tolerance': 1e-3 }, 0.29892],
    // Round its maximum of 0.0736713, u falls by r^2 / 4.
    [
      'a threshold that the first solution does not reach',
      'square',
      {
        ...TORSION,
        'global refinements': 0,
        'polynomial degree': 2,
        goal: 'if(u > 0.073, 1, 0)',
        'adapt->tolerance': 3e-4,
      },
      4 * Math.PI * 0.0006713,
    ],
    [
      'a smooth threshold',
      'square',
      { ...WALLS, source: 1, goal: '0.5 + 0.5*tanh(2000 * (u - 0.05))', 'adapt->tolerance': 3e-3 },
      0.29892,
    ],
    [
      'a point on a narrow peak',
      'square',
      {
        ...WALLS,
        'exact solution': 'exp(-((x - 0.41391)^2 + (y - 0.1912)^2) / 0.003481^2)',
        'goal point': '[0.41391, 0.1912]',
        'adapt->tolerance': 0.42,
      },
      1,
    ],
    [
      'a point near a corner',
      'lshape',
      {
        'exact solution': corner,
        source: 0,
        'polynomial degree': 2,
        'goal point': '[-0.001, 0.001]',
        'adapt->tolerance': 1e-3,
      },
      2e-6 ** (1 / 3),
    ],
    [
      'a point behind a thin layer',
      'interval',
      {
        diffusion: 'if(0.4 < x < 0.41, 1e-2, 1)',
        'dirichlet value[1]': 0,
        'dirichlet value[2]': 1,
        'goal point': '[0.3]',
        'adapt->tolerance': 1e-4,
      },
      0.3 / 1.99,
    ],
  ])('for %s', async (_, mesh, keys, truth) => {
    const { outcome, last } = await solveProblem({ mesh }, { ...ADAPT, ...keys });
    const [, value, error] = /The goal is (\S+), with an error of about (\S+)\.$/.exec(outcome.message);
    expect(outcome.converged).toBe(true);
    expect(Math.abs(last.record.goal - truth)).toBeLessThan(1.5 * Number(error));
    // The last digit printed is that of the error's first.
    expect(value.split('.')[1].length).toBe(-Math.floor(Math.log10(Number(error))));
  });

  it('or is called unknown on a mesh too coarse for the dual problem', async () => {
    const keys = { 'exact solution': corner, source: 0, 'polynomial degree': 2, 'goal point': '[-0.001, 0.001]' };
    const { outcome, warnings } = await solveProblem({ mesh: 'lshape' }, { ...ONCE, ...keys });
    expect(outcome).toMatchObject({ converged: false, message: expect.stringMatching(/with an unknown error/) });
    expect(warnings).toEqual([expect.stringMatching(/too coarse/)]);
  });

  it('on a real part, where the sensor reads what a point in its centre does', async () => {
    const [sensor, point] = await Promise.all([
      solveProblem({ example: 'heater' }),
      solveProblem({ example: 'heater' }, { goal: '', 'goal point': '[0.051, 0.019]', 'adapt->tolerance': 5e-4 }),
    ]);
    expect(Math.abs(sensor.last.record.goal - point.last.record.goal)).toBeLessThan(sensor.last.record.estimate);
    expect(sensor.outcome.message).toMatch(/leaves out the error in its curves/);
  });
});
