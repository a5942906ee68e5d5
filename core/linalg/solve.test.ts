import { afterEach, describe, expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import {
  elasticSystem,
  ellipticSystem,
  floating,
  fresh,
  gradedMesh,
  length,
  refinedBox,
  relativeResidual,
  stokesSystem,
} from '../../tests/support/systems.js';
import { ComputationError, InputError } from '../base/errors.js';
import { configure } from '../kernels/kernels.js';
import { METHODS } from '../kernels/solve-task.js';
import { type LinearSystem, type SolverOptions, solveLinear } from './solve.js';
import { multiply } from './sparse.js';

afterEach(() => configure({ backend: 'native' }));

const mesh = refinedBox(2, 4);
const poisson = ellipticSystem(mesh, 2);

describe('with no method given', () => {
  const fine = refinedBox(2, 6);
  it.each<[string, () => LinearSystem, string]>([
    ['diffusion', () => poisson, 'cg'],
    ['convection', () => ellipticSystem(fine, 2, { diffusion: '0.005', convection: '[2, 1]' }), 'gmres'],
    ['next to no diffusion', () => ellipticSystem(fine, 2, { diffusion: '1e-6', convection: '[2, 1]' }), 'direct'],
    ['Helmholtz', () => ellipticSystem(fine, 2, { reaction: '(-100)' }), 'gmres'],
    ['extreme anisotropy', () => ellipticSystem(fine, 2, { diffusion: '[[5, 0], [0, 1e-4]]' }), 'direct'],
    ['Stokes', () => stokesSystem(mesh), 'gmres'],
    [
      'another mixed system',
      () => ({ ...stokesSystem(refinedBox(2, 5), { outlet: true }), saddle: undefined }),
      'direct',
    ],
  ])('%s gets a sound one', (_, make, method) => {
    const system = fresh(make());
    expect(solveLinear(system).method).toBe(method);
    expect(relativeResidual(system)).toBeLessThan(1e-8);
  });
});

describe.each(['native', 'js'] as const)('on the %s backend', (backend) => {
  const solve = (system: LinearSystem, options?: SolverOptions) => {
    configure({ backend });
    return solveLinear(system, options);
  };

  it('stops at whichever tolerance comes first', () => {
    const rhsNorm = length(poisson.rhs.map((value, i) => (poisson.fixed?.[i] ? 0 : value)));
    for (const [options, bound] of [
      [{ tolerance: 1e-5 }, 1e-5],
      [{ relativeTolerance: 1e-3 }, 1e-3 * rhsNorm],
      [{ tolerance: 1e-12, relativeTolerance: 1e-3 }, 1e-3 * rhsNorm],
      [{ tolerance: 1e-5, relativeTolerance: 1e-12 }, 1e-5],
    ] as const) {
      const { history, residual, iterations } = solve(fresh(poisson), options);
      expect(residual).toBeLessThanOrEqual(bound);
      expect(history[iterations - 1]).toBeGreaterThan(bound);
    }
  });

  it('estimates the energy error, and goes on until that is small', () => {
    const [exact, rough] = [fresh(poisson), fresh(poisson)];
    solve(exact, { method: 'direct' });
    const { errorEstimate } = solve(rough, { relativeTolerance: 0.1, errorTolerance: 1e-8 });
    const error = rough.x.map((value, i) => value - exact.x[i]);
    const energy = Math.sqrt(multiply(poisson.matrix, error).reduce((sum, value, i) => sum + value * error[i], 0));
    expect(errorEstimate).toBeLessThan(1e-8);
    expect(energy / errorEstimate).toBeGreaterThan(1);
    expect(energy / errorEstimate).toBeLessThan(1.25);
  });

  it.each(METHODS)('ends %s at rounding level when the tolerance is below it', (method) => {
    for (const preconditioner of ['multigrid', 'diagonal'] as const) {
      const system = fresh(poisson);
      const { iterations } = solve(system, { method, preconditioner, tolerance: 0, errorTolerance: 0 });
      expect(relativeResidual(system)).toBeLessThan(2e-13);
      expect(iterations).toBeLessThan(preconditioner === 'multigrid' ? 20 : method === 'gmres' ? 400 : 175);
    }
  });

  it('solves on an interval that is graded 140 levels deep', () => {
    const system = ellipticSystem(gradedMesh(boxMesh(1), 3, 140, 2), 2);
    solve(system, { tolerance: 1e-12 });
    expect(relativeResidual(system)).toBeLessThan(1e-12);
  });

  it('keeps the Dirichlet values, ignores their rows, and leaves a solution alone', () => {
    const isFixed = (i: number): boolean => poisson.fixed?.[i] === 1;
    const rhs = poisson.rhs.map((_, i) => (isFixed(i) ? Number.NaN : 0));
    const system = { ...poisson, rhs, x: rhs.map((_, i) => (isFixed(i) ? 3 : 0)) };
    solve(system, { relativeTolerance: 1e-12 });
    expect(system.x.every((value, i) => Math.abs(value - 3) <= (isFixed(i) ? 0 : 1e-9))).toBe(true);
    expect(solve(system).iterations).toBe(0);
  });

  it('needs no iteration without a load or without unknowns', () => {
    expect(solve({ ...fresh(poisson), rhs: poisson.rhs.map(() => 0) }).iterations).toBe(0);
    expect(solve({ ...poisson, x: poisson.x.map(() => 1), fixed: poisson.fixed?.map(() => 1) }).iterations).toBe(0);
  });

  it.each([1e-300, 1e-170, 1e170, 1e300])('solves for a load of size %d, whose square is out of range', (size) => {
    const [plain, scaled] = [fresh(poisson), { ...fresh(poisson), rhs: poisson.rhs.map((value) => size * value) }];
    expect(solve(scaled).iterations).toBe(solve(plain).iterations);
    expect(length(scaled.x.map((value, i) => value / size - plain.x[i]))).toBeLessThan(1e-11 * length(plain.x));
  });

  const spoiled = (values: Float64Array, at: number): Float64Array => values.slice().fill(Number.NaN, at, at + 1);
  const free = (poisson.fixed as Uint8Array).indexOf(0);
  const { matrix } = poisson;
  it.each<[RegExp, () => LinearSystem, SolverOptions]>([
    [/CG with the multigrid preconditioner did not converge in 2 iterations/, () => poisson, { maxIterations: 2 }],
    [/GMRES with no .* in 9 iterations/, () => poisson, { method: 'gmres', preconditioner: 'none', maxIterations: 9 }],
    [/not positive definite/, () => ellipticSystem(mesh, 2, { reaction: '(-100)' }), { method: 'cg' }],
    [
      /needs a symmetric matrix/,
      () => ellipticSystem(mesh, 1, { convection: '[90, 0]' }),
      { method: 'cg', maxIterations: 200 },
    ],
    [/singular/, () => ({ ...poisson, fixed: undefined }), {}],
    [/singular/, () => ellipticSystem(mesh, 1, { diffusion: 'if(x < 0.5, 0, 1)' }), {}],
    [/zero on its diagonal/, () => ({ ...stokesSystem(mesh), saddle: undefined }), { preconditioner: 'diagonal' }],
    [/right-hand side is NaN in row/, () => ({ ...poisson, rhs: spoiled(poisson.rhs, free) }), {}],
    [
      /matrix has NaN in row/,
      () => ({ ...poisson, matrix: { ...matrix, values: spoiled(matrix.values, matrix.rowStarts[free]) } }),
      {},
    ],
  ])('fails with %s and leaves the guess as it was', (message, make, options) => {
    const system = fresh(make());
    expect(() => solve(system, options)).toThrow(ComputationError);
    expect(() => solve(system, options)).toThrow(message);
    expect(length(system.x)).toBe(0);
  });

  it.each(METHODS)('solves a pure Neumann problem by %s', (method) => {
    for (const preconditioner of ['multigrid', 'bpx', 'ssor', 'ilu'] as const) {
      const system = floating(poisson);
      solve(system, { method, preconditioner, iluLevel: 8 });
      expect(relativeResidual(system)).toBeLessThan(1e-8);
    }
  });
});

it('solves for a free elastic body, whose rotations are in the kernel too', () => {
  const body = elasticSystem(refinedBox(2, 5), 2);
  const rhs = multiply(
    body.matrix,
    body.rhs.map((_, i) => Math.sin(i / 900)),
  );
  const system = { ...body, rhs, fixed: undefined, constantKernel: true };
  expect(solveLinear(system, { method: 'cg' }).iterations).toBeLessThanOrEqual(16);
  expect(relativeResidual(system)).toBeLessThan(1e-8);
});

it('does not take a million points on a line for a singular matrix', () => {
  const system = ellipticSystem(refinedBox(1, 20), 2);
  solveLinear(system);
  // The solution 2x/3 - x^2/2 - x^3/6 is largest at x = sqrt(7/3) - 1. Rounding grows like the square of the points.
  expect(system.x.reduce((most, value) => Math.max(most, value))).toBeCloseTo(0.188075, 4);
});

it('recognises a large singular matrix', () => {
  const system = { ...ellipticSystem(refinedBox(2, 7), 1), fixed: undefined };
  expect(() => solveLinear(system)).toThrow(/singular/);
});

it.each<SolverOptions>([
  { method: 'jacobi' as never },
  { preconditioner: 'amg' as never },
  { tolerance: -1 },
  { relativeTolerance: Number.NaN },
  { maxIterations: 1.5 },
  { restart: 0 },
  { ssorOmega: 2 },
  { iluLevel: -1 },
])('refuses the options %j', (options) => {
  expect(() => solveLinear(fresh(poisson), options)).toThrow(InputError);
  expect(() => solveLinear(fresh(poisson), options)).toThrow(Object.keys(options)[0]);
});

it('refuses a system whose sizes disagree', () => {
  expect(() => solveLinear({ ...poisson, x: new Float64Array(3) })).toThrow(
    /1089 rows needs as many unknowns, found 3/,
  );
});
