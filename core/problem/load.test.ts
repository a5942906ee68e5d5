import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { projectPath } from '../../tests/support/paths.js';
import { solveProblem } from '../../tests/support/problems.js';
import { ComputationError, InputError } from '../base/errors.js';
import { KEYS } from './keys/catalogue.js';
import { loadProblem } from './load.js';

const onSquare = (keys) => solveProblem({ mesh: 'square' }, { 'global refinements': 2, 'adapt->strategy': 0, ...keys });
const estimateOf = async (keys) => (await onSquare(keys)).last.record.estimate;

describe('a wrong parameter is refused with its line and cause', () => {
  it.each([
    [{ source: 'sinn(x)' }, /test.dat:4:9: unknown function "sinn"; did you mean "sin"/],
    [{ source: '2 * radius' }, /:4:13: unknown name "radius"/],
    [{ source: 'sqrt(x - 2)' }, /:4:9: the source is NaN at \(0\.\d+, 0\.\d+\)/],
    [{ 'dirichlet value': 'log(x)' }, /:4:18: the dirichlet value is -Infinity at \(0, /],
    [{ 'exact solution': 'sqrt(x - 0.5)' }, /:4:17: the exact solution is NaN/],
    [{ diffusion: 'log(-x)' }, /:4:12: the diffusion is NaN/],
    [{ diffusion: '[1, 2]' }, /:4:12: the diffusion must be a scalar or a 2x2 matrix, not a vector of 2/],
    [{ convection: '[1, 2, 3]' }, /:4:13: the convection must be a vector of 2/],
    [{ 'polynomial degree': '2.5' }, /:4:20: found '2.5' for "polynomial degree"; expected a whole number/],
    [{ 'polynomial degree': 0 }, /expected 1 to 10/],
    [{ 'adapt->tolerance': '1,000' }, /decimal comma/],
    [{ solver: 'lu' }, /expected one of 1 \(bicgstab\)/],
    [{ 'adapt->coarsen_allowed': 'maybe' }, /expected true or false/],
    [{ 'global refinements': 40 }, /40 global refinements would make 2.4e\+24 elements/],
    [{ 'mesh dimension': 3 }, /square.amc has dimension 2/],
    [{ 'neumann value[outlet]': 1 }, /:4: the mesh has no boundary "outlet"; it has 1, 2, 3, 4/],
    [{ 'source[2]': 1 }, /the mesh has no region "2"/],
    [{ 'dirichlet value[2]': 1, 'neumann value[2]': 1 }, /one kind of condition/],
    [{ 'let a': 'b + 1', 'let b': '2*a' }, /"a" is defined in terms of itself/],
    [{ 'let x': 1 }, /'x' cannot be defined/],
    [{ 'exact solution': 'u' }, /cannot depend on u/],
    [{ problem: 'stokes', 'polynomial degree': 1 }, /Taylor-Hood/],
    [{ problem: 'elasticity', 'poisson ratio': 0.5 }, /between -1 and 0.5/],
    [{ problem: 'elasticity', 'dirichlet boundary': 0 }, /moving rigidly/],
    [{ 'parametric degree': 2 }, /need a "level set"/],
    [{ 'macro file name': 'absent.amc' }, /there is no macro file "absent.amc" in /],
  ])('%j', async (keys, message) => {
    const failure = await onSquare(keys).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toMatch(message);
  });

  it('when definitions nest too deeply, in either order', async () => {
    const chain = Array.from({ length: 3000 }, (_, i) => [`let a${i + 1}`, `1 + a${i}`]);
    for (const lines of [chain, [...chain].reverse()]) {
      await expect(onSquare({ 'let a0': 'x', ...Object.fromEntries(lines) })).rejects.toThrow(/nested more than/);
    }
  });

  it('whatever the value', async () => {
    const words = [
      '0',
      '1',
      '-1',
      '2',
      '1e400',
      'x',
      'u',
      't',
      '[',
      ']',
      '(',
      ')',
      ',',
      '*',
      '^',
      'grad',
      'normal',
      'h',
      'true',
      'jump',
      '[1,2]',
    ];
    const value = fc.array(fc.constantFrom(...words), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
    const line = fc.tuple(
      fc.constantFrom(...KEYS.map((key) => key.name)),
      fc.constantFrom('', '', '', '[1]', '[]'),
      value,
    );
    const check = async (lines) => {
      const text = ['macro file name: square.amc', ...lines.map(([key, part, text]) => `${key}${part}: ${text}`)].join(
        '\n',
      );
      const failure = await loadProblem(projectPath('examples/meshes/test.dat'), { text, warn: () => {} }).then(
        () => undefined,
        (error) => error,
      );
      if (failure !== undefined) expect(failure).toBeInstanceOf(InputError);
    };
    await fc.assert(fc.asyncProperty(fc.array(line, { maxLength: 2 }), check), { seed: 1, numRuns: 1500 });
  });
});

describe('a parameter means what it says', () => {
  it.each(['1/2', '5d-1', '0,5', '.5E0', '2^-1', '0.5 # a remark'])('%s is a half', async (half) => {
    expect(await estimateOf({ 'estimator C0': half })).toBe(await estimateOf({ 'estimator C0': 0.5 }));
  });

  it('in any letter case and spacing', async () => {
    expect(await estimateOf({ 'ESTIMATOR  c0 ': 3, Source: 'SIN(X)' })).toBe(
      await estimateOf({ 'estimator C0': 3, source: 'sin(x)' }),
    );
  });

  it("and with no data the problem is ALBERTA's Gaussian", async () => {
    expect(await estimateOf({})).toBe(await estimateOf({ 'exact solution': 'exp(-10*(x^2 + y^2))' }));
  });

  it('for one boundary, which then has that kind of condition', async () => {
    const { last } = await onSquare({ 'neumann value[1]': -2, 'dirichlet value[2]': 5 });
    expect(last.fields.u.at([0, 0.3])).toBeCloseTo(3, 7);
  });

  it('when definitions double at every level', async () => {
    const chain = Array.from({ length: 60 }, (_, i) => [`let a${i + 1}`, `(a${i} + a${i}) / 2`]);
    expect(await estimateOf({ 'let a0': 'x', ...Object.fromEntries(chain), source: 'a60' })).toBeCloseTo(
      await estimateOf({ source: 'x' }),
      12,
    );
  });

  it('or is named in a warning', async () => {
    const { warnings } = await onSquare({
      'polynomal degree': 2,
      viscosity: 3,
      source: '1 + t',
      'dirichlet boundary': 7,
    });
    expect(warnings.join('\n')).toMatch(
      /:4: unknown key 'polynomal degree' is ignored; did you mean "polynomial degree"/,
    );
    expect(warnings.join('\n')).toMatch(/:5: "viscosity" has no effect/);
    expect(warnings.join('\n')).toMatch(/t is 0 in a stationary problem/);
    expect(warnings.join('\n')).toMatch(/no boundary "7"/);
    expect(warnings.join('\n')).toMatch(/mean of the source is corrected/);
  });
});

it.each([
  ['periodic-square', {}, /default solution .* is not periodic/],
  ['sphere', { 'exact solution': 'x*y' }, /:2:17: .* misses the curvature/],
  ['square', { problem: 'elasticity' }, /the solution is 0/],
])('data that cannot be meant gets a warning: %s, %j', async (mesh, keys, message) => {
  const { warnings } = await solveProblem({ mesh }, { ...keys, 'adapt->strategy': 0 });
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

describe('the solver keys', () => {
  const fine = {
    'global refinements': 6,
    'dirichlet boundary': 'boundary',
    'solver tolerance': 1e-8,
    'solver info': 1,
  };
  const iterations = async (keys) => (await onSquare({ ...fine, ...keys })).last.record.solverIterations;

  it.each(['bicgstab', 'cg', 'gmres', 'odir', 'ores', 'tfqmr', 'gmres', 'symmlq'].map((name, i) => [i + 1, name]))(
    '%i is %s',
    async (solver, name) => {
      expect((await onSquare({ ...fine, solver })).messages[0]).toMatch(`${name} with preconditioner multigrid`);
    },
  );

  it.each([
    [{ 'solver precon': 0 }, { 'solver precon': 2 }],
    [{ 'solver precon': 2 }, { 'solver precon': 3 }],
    [{ 'solver precon': 5 }, { 'solver precon': 4 }],
    [{ 'solver precon': 5, 'precon ssor omega': 0.3 }, { 'solver precon': 5 }],
    [{ 'solver precon': 5 }, { 'solver precon': 5, 'precon ssor iter': 4 }],
    [{ 'solver precon': 6 }, { 'solver precon': 6, 'precon ilu(k)': 4 }],
    [
      { solver: 3, 'solver precon': 1, 'solver restart': 10 },
      { solver: 3, 'solver precon': 1, 'solver restart': 100 },
    ],
    [{}, { 'solver tolerance': 1e-4 }],
    [{}, { 'solver relative tolerance': 1e-4 }],
  ])('%j needs more iterations than %j', async (slow, fast) => {
    expect(await iterations(slow)).toBeGreaterThan(await iterations(fast));
  });

  it('make an unconverged solve an error', async () => {
    await expect(iterations({ 'solver precon': 0, 'solver max iteration': 5 })).rejects.toBeInstanceOf(
      ComputationError,
    );
  });
});

describe('the loop says why it stopped', () => {
  it.each([
    [{ 'adapt->tolerance': 0.5 }, 'tolerance'],
    [{ 'adapt->max_iteration': 2 }, 'max_iteration'],
    [{ 'adapt->max_dofs': 100 }, 'max_dofs'],
    [{ 'adapt->strategy': 0 }, 'no_adaptation'],
    [{ 'adapt->strategy': 3, 'adapt->ES_theta': 100, 'adapt->tolerance': 0.1 }, 'mesh_unchanged'],
  ])('%j', async (keys, stopReason) => {
    const { outcome, records } = await solveProblem({ example: 'lshape' }, keys);
    expect(outcome).toMatchObject({ stopReason, converged: stopReason === 'tolerance' });
    if (stopReason === 'max_iteration') expect(records.length).toBe(3);
    if (stopReason === 'max_dofs') expect(records.slice(-2).map(({ dofs }) => dofs >= 100)).toEqual([false, true]);
  });

  it('when double precision ends', async () => {
    const keys = {
      'exact solution': '(1 - x)^0.51',
      'dirichlet boundary': 'boundary',
      'adapt->strategy': 2,
      'adapt->tolerance': 0,
      'adapt->max_iteration': 200,
    };
    expect((await solveProblem({ mesh: 'interval' }, keys)).outcome.stopReason).toBe('resolution');
  });

  it('and goes on to a tighter tolerance', async () => {
    const run = (
      await loadProblem(projectPath('examples/lshape.dat'), { overrides: ['adapt->tolerance: 0.5'] })
    ).start();
    while (run.next());
    run.continueTo(0.1);
    const estimates = [];
    for (let step = run.next(); step; step = run.next()) estimates.push(step.record.estimate);
    expect(estimates[0]).toBeLessThan(0.5);
    expect(estimates.at(-1)).toBeLessThanOrEqual(0.1);
  });
});
