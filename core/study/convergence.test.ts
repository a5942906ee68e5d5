import { describe, expect, it } from 'vitest';
import { lastOrder, solveProblem, uniformly } from '../../tests/support/problems.js';
import { fittedRate } from '../../tests/support/rates.js';

const SMOOTH = 'sin(2*x + y) * exp(y - z) + x*z';
const DEGREES = [1, 2, 3, 4];

function expectFullOrder(records, degree, slack = 0.15) {
  expect(Math.abs(lastOrder(records, 'errorH1') - degree)).toBeLessThan(slack);
  expect(Math.abs(lastOrder(records, 'errorL2') - degree - 1)).toBeLessThan(slack + 0.05);
}

describe('uniform refinement', () => {
  describe.each([
    ['interval', 4],
    ['square', 3],
    ['cube', 2],
  ])('of the %s', (mesh, refinements) => {
    it.each(DEGREES)('gives P%i the orders p and p + 1', async (degree) => {
      const start = refinements + (degree === 1 ? 1 : 0);
      const keys = { 'polynomial degree': degree, 'exact solution': SMOOTH, 'dirichlet boundary': 'boundary' };
      const { records } = await solveProblem({ mesh }, { ...keys, ...uniformly(start) });
      expectFullOrder(records, degree, 0.2);
      expect(Math.abs(lastOrder(records, 'estimate') - degree)).toBeLessThan(0.3);
    });
  });

  it.each([
    ['Neumann walls', { 'dirichlet boundary': '1 3' }],
    ['Robin walls', { 'dirichlet boundary': 0, 'robin factor': '2 + x' }],
    ['a pure Neumann problem', { 'dirichlet boundary': 0 }],
    ['a pure Neumann problem with convection', { 'dirichlet boundary': 0, convection: '[1 + y, x]' }],
    ['a variable matrix', { diffusion: '[[2 + x, y/2], [y/2, 1 + x*y]]' }],
    ['an unsymmetric matrix', { diffusion: '[[2, x], [-y, 1]]' }],
    ['convection and reaction', { convection: '[3*y, -2]', reaction: '1 + x' }],
    ['a nonlinear term', { 'nonlinear term': 'u^3 + u * grad(u)[0]' }],
    ['diffusion that depends on u', { diffusion: '1 + u^2' }],
    [
      'a vector unknown with coupling',
      {
        'exact solution': `[${SMOOTH}, cos(x*y)]`,
        diffusion: '[[[[2, 1], [1, 3]], [[0, 0], [0, 0]]], [[[0, 0], [0, 0]], [[1, 0], [0, 1]]]]',
      },
    ],
    ['elasticity', { problem: 'elasticity', 'exact solution': `[${SMOOTH}, cos(x*y)]`, 'young modulus': '2 + x' }],
  ])('keeps the full order with %s', async (_, keys) => {
    const common = { 'polynomial degree': 2, 'exact solution': SMOOTH, ...uniformly(3) };
    const { records, warnings } = await solveProblem({ mesh: 'square' }, { ...common, ...keys });
    expectFullOrder(records, 2);
    expect(lastOrder(records, 'estimate')).toBeCloseTo(2, 0.5);
    expect(warnings).toEqual([]);
  });

  it('gives the L2 estimator the order p + 1', async () => {
    const keys = { 'polynomial degree': 2, 'exact solution': SMOOTH, 'error norm': 'L2', ...uniformly(3) };
    expect(lastOrder((await solveProblem({ mesh: 'square' }, keys)).records, 'estimate')).toBeCloseTo(3, 0.7);
  });

  it.each([
    ['enclosed', 2, { 'dirichlet boundary': 'boundary' }],
    ['enclosed', 3, { 'dirichlet boundary': 'boundary' }],
    ['with stress boundaries', 2, { 'dirichlet boundary': '1 3', viscosity: '1 + x' }],
    ['quasi-Stokes', 2, { 'dirichlet boundary': 'boundary', reaction: 100, viscosity: 0.1 }],
  ])('gives Taylor-Hood flow, %s, of degree %i its orders with a bounded iteration count', async (_, degree, keys) => {
    const flow = { 'exact solution': 'curl(sin(2*x) * cos(3*y))', 'exact pressure': 'exp(x) * sin(4*y)' };
    const common = { problem: 'stokes', 'polynomial degree': degree, ...flow, ...uniformly(3, 2) };
    const { records } = await solveProblem({ mesh: 'square' }, { ...common, ...keys });
    expectFullOrder(records, degree, 0.25);
    expect(lastOrder(records, 'errorPressure')).toBeGreaterThan(degree - 0.2);
    expect(lastOrder(records, 'estimate')).toBeCloseTo(degree, 0.4);
    expect(records[2].solverIterations).toBeLessThan(records[0].solverIterations + 10);
  });

  it('converges for periodic Stokes flow, by MINRES where the file asks for CG', async () => {
    const flow = { 'exact solution': 'curl(sin(2*pi*x) * sin(2*pi*y))', 'exact pressure': 'cos(2*pi*x)', solver: 2 };
    const { records, warnings } = await solveProblem(
      { mesh: 'periodic-square' },
      { problem: 'stokes', ...flow, ...uniformly(3) },
    );
    expectFullOrder(records, 2);
    expect(warnings).toEqual([expect.stringMatching(/MINRES/)]);
  });

  it('converges for Stokes flow in a cube', async () => {
    const flow = { 'exact solution': 'curl([sin(y*z), x^3*z, cos(x + y)])', 'exact pressure': 'x*y*z' };
    const { records } = await solveProblem({ mesh: 'cube' }, { problem: 'stokes', ...flow, ...uniformly(2) });
    expectFullOrder(records, 2, 0.25);
  });

  it.each([1, 2, 3])('keeps the full order of P%i across periodic walls', async (degree) => {
    const { records } = await solveProblem({ example: 'periodic' }, { 'polynomial degree': degree, ...uniformly(4) });
    expectFullOrder(records, degree);
    expect(lastOrder(records, 'estimate')).toBeCloseTo(degree, 0.5);
  });

  describe.each(['disc', 'sphere'])('with curved cells on the %s', (example) => {
    it.each(DEGREES)('keeps the full order of P%i', async (degree) => {
      const smooth = example === 'sphere' ? { 'exact solution': 'x*y*z + exp(x)' } : {};
      const keys = { 'polynomial degree': degree, 'parametric degree': degree, ...smooth, ...uniformly(4) };
      const { records } = await solveProblem({ example }, keys);
      expectFullOrder(records, degree);
      expect(lastOrder(records, 'estimate')).toBeCloseTo(degree, 0.5);
    });
  });

  it('derives the source of a nonlinear term on a surface from the gradient along it', async () => {
    const data = { 'exact solution': 'x*y', reaction: 1, 'nonlinear term': 'dot(grad(u), grad(u)) / 5' };
    const keys = { 'polynomial degree': 2, 'parametric degree': 2, ...data, ...uniformly(4) };
    expectFullOrder((await solveProblem({ example: 'sphere' }, keys)).records, 2);
  });

  it('loses order on the disc without curved cells', async () => {
    const { records } = await solveProblem({ example: 'disc' }, { 'parametric degree': 1, ...uniformly(3) });
    expect(lastOrder(records, 'errorL2')).toBeLessThan(2.2);
  });

  it('keeps the full order on the torus', async () => {
    expectFullOrder((await solveProblem({ example: 'torus' }, uniformly(3))).records, 2);
  });
});

describe('adaptive refinement of the L-shape', () => {
  it.each(DEGREES)('gives P%i the rate DOFs^(-p/2), with a bounded iteration count', async (degree) => {
    const limits = { 'adapt->tolerance': 0, 'adapt->max_iteration': 0, 'adapt->max_dofs': 25_000 };
    const { records, outcome } = await solveProblem({ example: 'lshape' }, { 'polynomial degree': degree, ...limits });
    expect(outcome.stopReason).toBe('max_dofs');
    expect(fittedRate(records, 'errorH1', 5) / (degree / 2)).toBeGreaterThan(0.94);
    expect(fittedRate(records, 'errorH1', 5) / (degree / 2)).toBeLessThan(1.15);
    expect(Math.max(...records.map((record) => record.solverIterations))).toBeLessThanOrEqual(30);
  });

  it.each(['maximum', 'equidistribution', 'gers'])(
    'reaches a tolerance with few DOFs by the %s strategy',
    async (strategy) => {
      const keys = { 'adapt->strategy': strategy, 'adapt->tolerance': 0.01, 'adapt->coarsen_allowed': 1 };
      const { last, outcome } = await solveProblem({ example: 'lshape' }, keys);
      expect(outcome.converged).toBe(true);
      expect(last.record.dofs).toBeLessThan(25_000);
    },
  );
});

describe('a solution in the space', () => {
  it.each([
    ['a formula', 'big-square', { diffusion: 'if(x > 0, 10, 1)', 'exact solution': 'if(x > 0, x/10, x) + y' }],
    [
      'regions',
      'battery',
      { 'diffusion[1]': '[[1, 0], [0, 7]]', 'diffusion[4]': '[[1, 0], [0, 3]]', 'exact solution': 'x' },
    ],
  ])('has no error and no estimate with diffusion that is piecewise by %s', async (_, mesh, keys) => {
    const { last } = await solveProblem({ mesh }, { ...keys, 'global refinements': 1, 'solver tolerance': 1e-13 });
    expect(last.record.errorH1).toBeLessThan(1e-9);
    expect(last.record.estimate).toBeLessThan(1e-8);
  });

  it('is found by Newton with Neumann data that depend on u', async () => {
    const keys = { 'exact solution': '1 + x', 'neumann value[2]': '1 + 2^4 - u^4', 'global refinements': 2 };
    const { last } = await solveProblem({ mesh: 'square' }, keys);
    expect(last.record.errorH1).toBeLessThan(1e-9);
    expect(last.record.estimate).toBeLessThan(1e-8);
    expect(last.record.newtonIterations).toBeGreaterThan(2);
  });

  it("needs Newton's damping from a poor guess", async () => {
    const keys = {
      'nonlinear term': '1000 * atan(u)',
      'exact solution': 0,
      'initial value': 10,
      'global refinements': 2,
    };
    expect((await solveProblem({ mesh: 'square' }, keys)).last.record.errorH1).toBeLessThan(1e-9);
    await expect(solveProblem({ mesh: 'square' }, { ...keys, 'newton restart': 0 })).rejects.toThrow(/Newton's method/);
  });
});
