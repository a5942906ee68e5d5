// The library gives the same digits whatever the units of lengths, coefficients and data.
import { describe, expect, it, vi } from 'vitest';
import {
  adapt,
  blockForm,
  ellipticEstimate,
  expr,
  Forest,
  goalEstimate,
  guaranteedEstimate,
  heatEstimate,
  integrate,
  interpolate,
  type Mesh,
  norm,
  project,
  Space,
  solve,
  test,
  trial,
} from '../core/index.js';
import { METHODS, PRECONDITIONERS } from '../core/kernels/solve-task.js';
import { boxMesh } from './support/meshes.js';
import { coarseDisc, gridMesh, warped } from './support/shapes.js';
import { expectSame, inAnyUnits, PLAIN, type Units } from './support/units.js';

const scaled = (mesh: Mesh, L: number, order = 1): Mesh =>
  warped(mesh, order, (...point) => point.slice(0, mesh.worldDimension).map((x) => L * x));

function square(L: number, bisections = 6): Mesh {
  const forest = new Forest(scaled(boxMesh(2), L));
  forest.refineAll(bisections);
  return forest.mesh;
}

const over = (values: ArrayLike<number>, unit: number): number[] => Array.from(values, (value) => value / unit);
const wave = ({ L, S }: Units) => expr`${S} * sin((2*x + y + z) / ${L} + 1)`;
const source = ({ L, K, S }: Units) => expr`${(K * S) / L ** 2} * exp(x / ${L})`;

function poisson(mesh: Mesh, units: Units, options = {}) {
  const space = new Space(mesh, 'P2');
  const [u, v] = [trial(space), test(space)];
  const a = integrate(expr`${units.K} * dot(grad(${u}), grad(${v}))`);
  return solve(a, integrate(expr`${source(units)} * ${v}`), { dirichlet: { boundary: wave(units) }, ...options });
}

function stokes({ L, K, S }: Units, options = {}): number[][] {
  const mesh = square(L, 4);
  const [V, Q] = [new Space(mesh, 'P2', 'vector'), new Space(mesh, 'P1')];
  const [u, v] = [trial(V), test(V)];
  const b = integrate(expr`-div(${u}) * ${test(Q)}`);
  const a = integrate(expr`${K} * ddot(grad(${u}), grad(${v}))`);
  const dirichlet = [{ boundary: expr`${S} * [(y / ${L})^2, 0]` }];
  const load = integrate(expr`${(K * S) / L ** 3} * x * ${v}[1]`);
  const [uh, ph] = solve(
    blockForm([
      [a, b.transpose()],
      [b, 0],
    ]),
    [load, 0],
    { dirichlet, ...options },
  );
  return [over(uh.values, S), over(ph.values, (K * S) / L)];
}

/** Each gives lists of numbers without units. */
const CASES: Record<string, (units: Units) => number[][]> = {
  ...Object.fromEntries(
    (['edge', 'quadrangle', 'tetrahedron', 'prism', 'hexahedron'] as const).map((kind) => [
      `cells of kind ${kind}`,
      (units: Units) => {
        const mesh = scaled(gridMesh(kind, 4), units.L);
        const uh = poisson(mesh, units);
        const point = [0.3, 0.55, 0.9].slice(0, mesh.dimension).map((x) => x * units.L);
        return [over(uh.values, units.S), [(uh.at(point) as number) / units.S]];
      },
    ]),
  ),
  'curved cells': (units) => {
    const disc = coarseDisc(3);
    const enlarged = (values: Float64Array): Float64Array => values.map((x) => x * units.L);
    const geometry = { ...disc.geometry, coordinates: enlarged(disc.geometry.coordinates) };
    const uh = poisson(disc.with({ coordinates: enlarged(disc.coordinates), geometry }), units);
    return [[(uh.at([0.6 * units.L, 0.7 * units.L]) as number) / units.S]];
  },
  'a pure Neumann problem': ({ L, K, S }) => {
    const space = new Space(square(L), 'P2');
    const [u, v] = [trial(space), test(space)];
    const a = integrate(expr`${K} * dot(grad(${u}), grad(${v}))`);
    expect(() => solve(a, integrate(expr`${(K * S) / L ** 2} * ${v}`))).toThrow(/there is no solution/);
    return [over(solve(a, integrate('boundary', expr`${(K * S) / L} * normal[0] * ${v}`)).values, S)];
  },
  elasticity: ({ L, K, S }) => {
    const space = new Space(square(L), 'P2', 'vector');
    const [u, v] = [trial(space), test(space)];
    const a = integrate(expr`${K} * (ddot(D(${u}), D(${v})) + div(${u}) * div(${v}))`);
    const load = integrate(expr`${(K * S) / L ** 2} * ${v}[1]`);
    return [over(solve(a, load, { dirichlet: { boundary: expr`[${S / L} * y, 0]` } }).values, S)];
  },
  Stokes: stokes,
  'a multiplier on the boundary': (units) => {
    const space = new Space(square(units.L), 'P2');
    const [u, v, mu] = [trial(space), test(space), test(new Space(space.mesh.domain('boundary'), 'P2'))];
    const a = integrate(expr`${units.K} * dot(grad(${u}), grad(${v}))`);
    const b = integrate('boundary', expr`${u} * ${mu}`);
    const loads = [integrate(expr`${source(units)} * ${v}`), integrate(expr`${wave(units)} * ${mu}`)];
    const [uh, flux] = solve(
      blockForm([
        [a, b.transpose()],
        [b, 0],
      ]),
      loads,
    );
    return [over(uh.values, units.S), over(flux.values, (units.K * units.S) / units.L)];
  },
  'two fields in units of their own': ({ L, K, S }) => {
    const mesh = square(L);
    const [A, B] = [new Space(mesh, 'P1'), new Space(mesh, 'P1')];
    const stiffness = (space: Space, k: number) =>
      integrate(expr`${k} * dot(grad(${trial(space)}), grad(${test(space)}))`);
    const drive = integrate(expr`${1 / (S * L * L)} * ${trial(A)} * ${test(B)}`);
    const dirichlet = [{ boundary: wave({ L, K, S }) }, { boundary: 0 }];
    const [first, second] = solve(
      blockForm([
        [stiffness(A, K), 0],
        [drive, stiffness(B, 1)],
      ]),
      [0, 0],
      { dirichlet },
    );
    return [over(first.values, S), over(second.values, 1)];
  },
  'discontinuous elements': (units) => {
    const space = new Space(square(units.L, 4), 'P1d');
    const [u, v] = [trial(space), test(space)];
    const sides = expr`30 / h * jump(${u}) * jump(${v}) - jump(${v}) * average(dot(grad(${u}), normal))`;
    const a = integrate(expr`dot(grad(${u}), grad(${v}))`).add(integrate('sides', sides));
    return [over(solve(a.scale(units.K), integrate(expr`${source(units)} * ${v}`)).values, units.S)];
  },
  'projections, interpolants and norms': (units) => {
    const { L, S } = units;
    const uh = project(new Space(square(L), 'P2'), wave(units));
    const other = new Space(scaled(gridMesh('quadrangle', 5), L), 'P1');
    const sizes = [norm(uh, 'L2', { minus: wave(units) }) / (S * L), norm(uh, 'H1', { minus: wave(units) }) / S];
    return [uh, interpolate(other, uh)].map(({ values }) => over(values, S)).concat([sizes]);
  },
  estimates: (units) => {
    const { L, K, S } = units;
    const uh = poisson(square(L, 4), units);
    const strong = { diffusion: K, lowerOrder: expr`-${source(units)}` };
    const problem = { diffusion: K, source: source(units), dirichlet: { boundary: wave(units) } };
    const old = interpolate(uh.space, wave(units));
    return [
      over(ellipticEstimate(uh, strong).indicators, (K * S) ** 2),
      over(heatEstimate(uh, old, { ...strong, timestep: L ** 2 / K }).indicators, (K * S * L) ** 2),
      over(guaranteedEstimate(uh, problem).indicators, K * S ** 2),
      [goalEstimate(uh, { ...problem, goal: 'u * x' }).estimate / (S * L ** 3)],
    ];
  },
  'the adaptive loop': (units) => {
    const { dofs, solution } = adapt(square(units.L, 2), {
      tolerance: 0.02 * units.K * units.S,
      solve: (mesh) => poisson(mesh, units),
      estimate: (uh) => ellipticEstimate(uh, { diffusion: units.K, lowerOrder: expr`-${source(units)}` }),
    });
    return [[dofs], over(solution.values, units.S)];
  },
};

async function expectNoUnits(name: string, compute: (units: Units) => number[][]): Promise<void> {
  const warn = vi.spyOn(process, 'emitWarning');
  const plain = compute(PLAIN);
  await inAnyUnits(name, (units) => {
    for (const [i, list] of compute(units).entries()) expectSame(list, plain[i], 1e-6, `list ${i}`);
  });
  expect(warn).not.toHaveBeenCalled();
  warn.mockRestore();
}

describe('no digit depends on the units', () => {
  it.each(Object.keys(CASES))('for %s', (name) => expectNoUnits(name, CASES[name]));

  it.each(METHODS)('with %s and each preconditioner', (method) =>
    expectNoUnits(method, (units) => {
      const mesh = square(units.L);
      return PRECONDITIONERS.map((preconditioner) =>
        over(poisson(mesh, units, { method, preconditioner }).values, units.S),
      );
    }),
  );

  it.each(['minres', 'gmres'] as const)('with %s on a block system', (method) =>
    expectNoUnits(method, (units) => stokes(units, { method, preconditioner: 'none', restart: 300 })),
  );
});
