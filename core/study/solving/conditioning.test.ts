import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../../../tests/support/paths.js';
import { type Keys, type Solved, solveProblem } from '../../../tests/support/problems.js';
import { refinedBox } from '../../../tests/support/systems.js';
import { expectSame } from '../../../tests/support/units.js';
import { expr, test, trial } from '../../fem/expression.js';
import { integrate } from '../../fem/integrate.js';
import { solve } from '../../fem/solve.js';
import { Space } from '../../fem/space.js';
import { readMesh } from '../../formats/index.js';

const ONCE = { 'polynomial degree': 2, 'global refinements': 4, 'adapt->strategy': 'none' };
const ACROSS = { 'dirichlet value[1]': 0, 'dirichlet value[2]': 1 };
const INSIDE = 'abs(x - 0.375) < 0.125 and abs(y - 0.5) < 0.25';

describe('a contrast of 1e12', () => {
  it.each<[string, Keys, (x: number) => number]>([
    [
      'behind a soft layer',
      { diffusion: 'if(x < 0.5, 1e-12, 1)', 'dirichlet value[1]': 0, 'neumann value[2]': 1e-12 },
      (x) => Math.min(x, 0.5),
    ],
    [
      'at a fixed wall',
      { diffusion: 'if(x < 0.5, 1e12, 1)', 'dirichlet value[1]': 300, 'neumann value[2]': 1 },
      (x) => 300 + Math.max(0, x - 0.5),
    ],
    [
      'between two soft layers',
      { diffusion: 'if(abs(x - 0.5) < 0.25, 1e12, 1)', ...ACROSS },
      (x) => 2 * (Math.min(x, 0.25) + Math.max(0, x - 0.75)),
    ],
    [
      'with a weak Robin condition',
      { diffusion: 1e12, 'dirichlet boundary': 0, 'robin factor[1]': 1, 'neumann value[2]': 3 },
      () => 3,
    ],
    [
      'with that and convection',
      { diffusion: 1e12, convection: '[1, 0]', 'dirichlet boundary': 0, 'robin factor[1]': 1, 'neumann value[2]': 3 },
      () => 3,
    ],
  ])('has the closed form %s, and a small estimate', async (_, keys, exact) => {
    const { last, warnings, outcome } = await solveProblem({ mesh: 'square' }, { ...ONCE, ...keys });
    for (const x of [0.1, 0.4, 0.6, 0.9]) expect(last.fields.u.at([x, 0.3])).toBeCloseTo(exact(x), 7);
    expect([warnings, outcome.converged]).toEqual([[], true]);
  });

  it('gives the flux in a stiff part that is fixed at 0', async () => {
    const keys = { 'young modulus': 'if(x < 0.5, 1e12, 1)', 'poisson ratio': 0, 'neumann value[2]': '[1, 0]' };
    const { last } = await solveProblem({ mesh: 'square' }, { ...ONCE, problem: 'elasticity', ...keys });
    expect((last.fields.u.at([0.25, 0.5]) as number[])[0] * 1e12).toBeCloseTo(0.25, 6);
  });

  const pull = { 'dirichlet value[1]': '[0, 0]', 'dirichlet value[2]': '[0, 1]' };
  const inCube = 'abs(x - 0.375) < 0.125 and abs(y - 0.5) < 0.25 and abs(z - 0.5) < 0.25';
  const cube = { 'global refinements': 2, 'dirichlet value[1]': 0 };
  it.each<[string, string, string, Keys]>([
    ['diffusion', 'square', 'diffusion', ACROSS],
    ['a pure Neumann problem', 'square', 'diffusion', { 'dirichlet boundary': 0, 'neumann value': 'normal[0]' }],
    ['convection', 'square', 'diffusion', { ...ACROSS, convection: '[3, 1]' }],
    ['a nonlinear problem', 'square', 'diffusion', { ...ACROSS, 'nonlinear term': '10 * u^3' }],
    ['heat', 'square', 'diffusion', { ...ACROSS, theta: 1, 'adapt->end_time': 0.03, 'adapt->strategy': 0 }],
    ['elasticity', 'square', 'young modulus', { problem: 'elasticity', ...pull }],
    ['Stokes', 'square', 'viscosity', { problem: 'stokes', ...pull }],
    ['diffusion in space', 'cube', 'diffusion', { ...cube, source: 1 }],
    ['elasticity in space', 'cube', 'young modulus', { ...cube, problem: 'elasticity', source: '[1, 0, x]' }],
  ])('in an inclusion that floats is the limit of lower ones, for %s', async (_, mesh, key, keys) => {
    const withContrast = (contrast: number): Promise<Solved> =>
      solveProblem({ mesh }, { ...ONCE, ...keys, [key]: `if(${mesh === 'cube' ? inCube : INSIDE}, ${contrast}, 1)` });
    const [low, high] = [await withContrast(3e5), await withContrast(1e12)];
    expect(high.warnings).toEqual([]);
    expectSame(high.last.fields.u.values, low.last.fields.u.values, 5e-5);
  });

  it('is solved by the library', () => {
    const space = new Space(refinedBox(2, 4), 'P2');
    const [u, v] = [trial(space), test(space)];
    const a = integrate(expr`if(abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25, 1e12, 1) * dot(grad(${u}), grad(${v}))`);
    const uh = solve(a, integrate(expr`0 * ${v}`), { dirichlet: { boundary: 'x' } });
    expect(uh.at([0.3, 0.6])).toBeCloseTo(0.5, 9);
  });
});

it('warns where rounding holds a stiff inclusion in its place', async () => {
  const keys = { viscosity: `if(${INSIDE}, 1e30, 1)`, 'dirichlet value[1]': '[0, 0]', 'dirichlet value[2]': '[0, 1]' };
  const verdict = await solveProblem({ mesh: 'square' }, { ...ONCE, problem: 'stokes', ...keys }).then(
    ({ warnings }) => warnings.join(),
    (error) => error.message,
  );
  expect(verdict).toMatch(/double precision/);
});

/** A strip of height 1 in 100 pairs of triangles. Boundary 1 is its left end, 2 its right end and 3 the rest. */
function writeBeam(length: number): string {
  const n = 100;
  const lines = (count: number, line: (i: number) => string): string =>
    Array.from({ length: count }, (_, i) => line(i)).join('\n');
  const path = join(scratchFolder(), 'beam.amc');
  const text = [
    `DIM: 2\nDIM_OF_WORLD: 2\nnumber of vertices: ${2 * n + 2}\nnumber of elements: ${2 * n}\nvertex coordinates:`,
    lines(2 * n + 2, (i) => `${(Math.floor(i / 2) * length) / n} ${i % 2}`),
    'element vertices:',
    lines(n, (i) => `${2 * i + 3} ${2 * i} ${2 * i + 2}\n${2 * i} ${2 * i + 3} ${2 * i + 1}`),
    'element boundaries:',
    lines(n, (i) => `3 ${i === n - 1 ? 2 : 0} 0\n3 ${i === 0 ? 1 : 0} 0`),
  ];
  writeFileSync(path, text.join('\n'));
  return path;
}

describe('a slender beam', () => {
  const bend = (length: number, ends: string, keys: Keys = {}): Promise<Solved> =>
    solveProblem(
      { mesh: writeBeam(length) },
      {
        problem: 'elasticity',
        'polynomial degree': 2,
        'poisson ratio': 0,
        'dirichlet boundary': ends,
        'exact solution': `[-2*x*(y - 0.5), x^2] / ${length}^2`,
        ...keys,
      },
    );

  it.each(['1', '1 2'])('bends as it should with the ends %s fixed', async (ends) => {
    const { last, warnings } = await bend(1e4, ends);
    expect((last.fields.u.at([5e3, 0.5]) as number[])[1]).toBeCloseTo(0.25, 8);
    expect(warnings).toEqual([]);
    expect(Object.keys(last.record).filter((key) => /energy|spoilt|hidden|algebraic/.test(key))).toEqual([]);
  });

  it('ends the run with a warning where double precision is too short', async () => {
    const { records, outcome, warnings } = await bend(1e6, '1 2', { 'adapt->tolerance': 1e-30 });
    expect(warnings).toEqual([expect.stringMatching(/not to be trusted/)]);
    expect(outcome).toMatchObject({ converged: false, stopReason: 'rounding' });
    expect(records).toHaveLength(1);
  });

  it('gets a warning from the library, and a stout one gets none', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    for (const [length, warnings] of [
      [50, 0],
      [1e4, 1],
    ]) {
      const space = new Space(await readMesh(writeBeam(length)), 'P2', 'vector');
      const [u, v] = [trial(space), test(space)];
      const dirichlet = { 1: [0, 0], 2: [0, 1] };
      solve(integrate(expr`ddot(D(${u}), D(${v}))`), integrate(expr`0 * ${v}[0]`), { dirichlet });
      expect(warn.mock.calls.filter(([text]) => /not to be trusted/.test(String(text)))).toHaveLength(warnings);
    }
    warn.mockRestore();
  });
});

it('warns of a solver tolerance that the units make trivial', async () => {
  const inUnits = (unit: number): Promise<Solved> =>
    solveProblem({ mesh: 'square' }, { ...ONCE, ...ACROSS, diffusion: unit, 'solver tolerance': 1e-8 });
  expect((await inUnits(1)).warnings).toEqual([]);
  expect((await inUnits(8.854e-12)).warnings).toEqual([expect.stringMatching(/tolerance 1e-8 is not small/)]);
});

describe('an enclosed flow', () => {
  const channel = (inlet: string, outlet: string): Keys => ({
    'dirichlet value[1]': `[${inlet}, 0]`,
    'dirichlet value[2]': `[${outlet}, 0]`,
    'dirichlet value[3]': '[0, 0]',
    'dirichlet value[4]': '[0, 0]',
  });
  const round = (value: string): Keys => ({ 'level set': 'x^2 + y^2 - 1', 'dirichlet value': value });
  it.each<[string, string, Keys, number]>([
    ['loses 1%', 'square', channel('y*(1 - y)', '1.01 * y*(1 - y)'), 1],
    ['has a plug of the wrong size', 'square', channel('1', '5 * y*(1 - y)'), 1],
    ['leaks through a curved wall', 'disc', round('[1 + x/4, 0]'), 1],
    ['has a plug that the corners cut off', 'square', channel('1', '6 * y*(1 - y)'), 0],
    ['has an inlet that ends inside a side', 'square', channel('if(y < 0.3, 1, 0)', '1.8 * y*(1 - y)'), 0],
    ['has a lid', 'square', { 'dirichlet boundary': 'boundary', 'dirichlet value[4]': '[1, 0]' }, 0],
    ['slides along a curved wall', 'disc', round('exp(x + y/2) * [-y, x]'), 0],
  ])('that %s is judged by its formulas', async (_, mesh, keys, count) => {
    const { warnings } = await solveProblem({ mesh }, { ...ONCE, 'global refinements': 2, problem: 'stokes', ...keys });
    expect(warnings.filter((text) => /fluid in or out/.test(text))).toHaveLength(count);
  });
});
