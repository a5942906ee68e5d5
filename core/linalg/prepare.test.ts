import { afterEach, describe, expect, it, vi } from 'vitest';
import { gridMesh } from '../../tests/support/shapes.js';
import {
  elasticSystem,
  ellipticSystem,
  floating,
  fresh,
  refinedBox,
  relativeResidual,
  stokesSystem,
} from '../../tests/support/systems.js';
import { InputError } from '../base/errors.js';
import { configure, kernels } from '../kernels/kernels.js';
import { prepare } from './prepare.js';
import { type LinearSystem, type SolverOptions, solveLinear } from './solve.js';

afterEach(() => {
  vi.restoreAllMocks();
  configure({ backend: 'native' });
});

const mesh = refinedBox(2, 4);
const poisson = ellipticSystem(mesh, 2);
const inclusion = (centre: number): string => `if(abs(x - ${centre}) < 0.125, if(abs(y - 0.5) < 0.125, 1e10, 1), 1)`;

/** The system with another load, of a very different size, and a guess and Dirichlet values that are not 0. */
function reloaded(system: LinearSystem): LinearSystem {
  const rhs = system.rhs.map((value, i) => 1e12 * value * (2 + Math.sin(i)));
  const loaded = { ...system, rhs, x: rhs.map((_, i) => (system.saddle && system.fixed?.[i] ? 0 : 1e9 * Math.cos(i))) };
  return system.constantKernel ? floating(loaded) : loaded;
}

describe.each(['native', 'js'] as const)('a prepared solver on the %s backend', (backend) => {
  /** Chooses the backend, and lists the methods that it is asked to prepare from now on. */
  function watchSetups(): () => string[] {
    configure({ backend });
    const spy = vi.spyOn(kernels(), 'prepareSolver');
    return () => spy.mock.calls.map(([setup]) => setup.algorithm.method);
  }

  it.each<[string, () => LinearSystem, SolverOptions]>([
    ['CG with multigrid', () => poisson, {}],
    ['a coefficient beyond single precision', () => ellipticSystem(mesh, 2, { diffusion: '1e60' }), {}],
    ['CG with BPX', () => poisson, { preconditioner: 'bpx' }],
    ['MINRES with SSOR', () => poisson, { method: 'minres', preconditioner: 'ssor' }],
    ['GMRES with multigrid', () => ellipticSystem(mesh, 2, { convection: '[40, 20]' }), {}],
    ['GMRES with ILU', () => ellipticSystem(mesh, 2, { convection: '[40, 20]' }), { preconditioner: 'ilu' }],
    ['aggregates', () => elasticSystem(gridMesh('triangle', 12), 2), {}],
    ['a saddle point', () => stokesSystem(refinedBox(2, 3)), {}],
    ['a saddle point with a reaction', () => stokesSystem(refinedBox(2, 3), { reaction: 1000, outlet: true }), {}],
    ['a factorisation', () => elasticSystem(refinedBox(2, backend === 'js' ? 3 : 5), 2), { method: 'direct' }],
    ['a constant in the null space', () => floating(poisson), {}],
    ['a stiff part that is held', () => ellipticSystem(mesh, 2, { diffusion: inclusion(0.125) }), {}],
  ])('gives the bits of a fresh one from a single set-up, with %s', (_, make, options) => {
    const first = make();
    const systems = [first, reloaded(first), first];
    const setups = watchSetups();
    const expected = systems.map(fresh).map((own) => ({ report: solveLinear(own, options), x: own.x }));
    const perSolve = setups().length / systems.length;
    const solver = prepare(first, options);
    const found = systems.map(fresh).map(({ rhs, x }) => ({ report: solver.solve(rhs, x), x }));
    expect(found).toEqual(expected);
    expect(setups()).toHaveLength((systems.length + 1) * perSolve);
  });

  it('finds the islands and the full matrix once, and sets up once for all the solves that they take', () => {
    const floats = ellipticSystem(mesh, 2, { diffusion: inclusion(0.5) });
    const setups = watchSetups();
    const [expected, inFull] = [reloaded(floats), vi.fn(() => floats.matrix)];
    const solver = prepare({ ...floats, inFull });
    solver.solve(floats.rhs, floats.x.slice());
    const { rhs, x } = fresh(expected);
    solver.solve(rhs, x);
    // The first only finds the contrast.
    expect(setups()).toEqual(['cg', 'cg']);
    expect(inFull).toHaveBeenCalledOnce();
    solveLinear(expected);
    expect(x).toEqual(expected.x);
  });

  it('is no slower than with Dirichlet values of 0 where it cannot spread them into a guess of zero', () => {
    configure({ backend });
    const system = { ...poisson, x: poisson.x.map((_, i) => (poisson.fixed?.[i] ? 1 : 0)) };
    const solver = prepare(system);
    const { iterations } = solver.solve(poisson.rhs, poisson.x.slice());
    const second = fresh(system);
    expect(solver.solve(second.rhs, second.x).iterations).toBeLessThanOrEqual(iterations);
    expect(relativeResidual(second)).toBeLessThan(1e-8);
  });

  it('stays with the method that worked after another failed', () => {
    const waves = ellipticSystem(refinedBox(2, 3), 2, { reaction: '(-100)' });
    const setups = watchSetups();
    const solver = prepare(waves);
    const [first, second] = [0, 1].map(() => solver.solve(waves.rhs, waves.x.slice()));
    expect(second).toEqual(first);
    expect(setups()).toEqual(['cg', 'gmres']);
  });

  it('takes the accuracy of each solve, which replaces that of the options key by key', () => {
    configure({ backend });
    const solver = prepare(poisson, { tolerance: 1e-4 });
    for (const [accuracy, options] of [
      [{ relativeTolerance: 1e-12 }, { tolerance: 1e-4, relativeTolerance: 1e-12 }],
      [{ tolerance: undefined }, {}],
      [{ errorTolerance: 1e-11 }, { tolerance: 1e-4, errorTolerance: 1e-11 }],
      [undefined, { tolerance: 1e-4 }],
    ]) {
      expect(solver.solve(poisson.rhs, poisson.x.slice(), accuracy)).toEqual(solveLinear(fresh(poisson), options));
    }
    expect(() => solver.solve(poisson.rhs, poisson.x.slice(), { tolerance: -1 })).toThrow(InputError);
  });

  it('goes on after a failure, and sets up again after a release', () => {
    const setups = watchSetups();
    const solver = prepare(poisson);
    const solve = (rhs = poisson.rhs) => solver.solve(rhs, poisson.x.slice());
    const first = solve();
    expect(() => solve(poisson.rhs.map(() => Number.NaN))).toThrow('the right-hand side is NaN');
    expect(solve()).toEqual(first);
    expect(setups()).toHaveLength(1);
    solver.release();
    solver.release();
    expect(solve()).toEqual(first);
    expect(setups()).toHaveLength(2);
  });

  it('keeps to the Dirichlet flags that it was set up with', () => {
    configure({ backend });
    const fixed = poisson.fixed?.slice();
    const solver = prepare({ ...poisson, fixed });
    const [first, second] = [poisson.x.slice(), poisson.x.slice()];
    solver.solve(poisson.rhs, first);
    fixed?.fill(1, 0, 500);
    solver.solve(poisson.rhs, second);
    expect(second).toEqual(first);
  });
});
