// A parameter file gives the same digits whatever the units of its lengths, coefficients and data.
import { describe, expect, it } from 'vitest';
import { METHODS, PRECONDITIONERS } from '../core/kernels/solve-task.js';
import { scratchFolder } from './support/paths.js';
import { type Keys, solveProblem } from './support/problems.js';
import { expectSame, inAnyUnits, PLAIN, type Units, writeScaled } from './support/units.js';

/** Formulas know the units by their names, and xs, ys and zs as the coordinates over L. */
interface Case {
  readonly mesh: string;
  readonly keys: Keys | ((units: Units) => Keys);
  /** Of the estimate; by default that of a flux's L2 norm. Null where it has none. */
  readonly unit?: ((units: Units, dimension: number) => number) | null;
}

const ADAPT = { 'adapt->strategy': 'doerfler', 'adapt->tolerance': 0, 'adapt->max_iteration': 2 };
const ONCE = { 'adapt->strategy': 'none', 'adapt->tolerance': 0 };
const P2 = { 'polynomial degree': 2, 'global refinements': 3 };

async function solveIn(units: Units, { mesh, keys, unit }: Case, folder: string) {
  const { L, K, S } = units;
  const names = { 'let L': L, 'let K': K, 'let S': S, 'let xs': 'x/L', 'let ys': 'y/L', 'let zs': 'z/L' };
  const all = { ...names, ...(typeof keys === 'function' ? keys(units) : keys) };
  const { records, last, outcome, warnings } = await solveProblem({ mesh: writeScaled(mesh, L, folder) }, all);
  const d = last.mesh.dimension;
  const size = unit ? unit(units, d) : K * S * L ** (d / 2 - 1);
  return {
    u: last.fields.u.values.map((value) => value / S),
    p: last.fields.p?.values.map((value) => (value * L) / (K * S)),
    estimates:
      unit === null
        ? undefined
        : records.filter(({ timestep }) => timestep !== 0).map(({ estimate }) => estimate / size),
    rest: {
      dofs: records.map(({ dofs }) => dofs),
      stopReason: outcome.stopReason,
      guaranteed: 'guaranteed' in outcome,
      warnings: warnings.map((text) => text.replace(/[-+.\de]*\d/g, '')),
    },
  };
}

async function expectNoUnits(name: string, problem: Case): Promise<void> {
  const folder = scratchFolder();
  const plain = await solveIn(PLAIN, problem, folder);
  await inAnyUnits(name, async (units) => {
    const { u, p, estimates, rest } = await solveIn(units, problem, folder);
    expect(rest).toEqual(plain.rest);
    expectSame(u, plain.u, 1e-6, 'u');
    if (p && plain.p) expectSame(p, plain.p, 1e-5, 'p');
    if (estimates && plain.estimates) expectSame(estimates, plain.estimates, 1e-3, 'the estimates');
  });
}

const diffusion = {
  ...P2,
  diffusion: 'K * (1 + xs*ys)',
  source: 'K*S/L^2 * exp(2*xs + ys)',
  'dirichlet value[1]': 'S * cos(ys)',
  'neumann value[2]': 'K*S/L * ys',
};
const transport = { ...diffusion, convection: 'K/L * [6, 2]', reaction: 'K/L^2', 'robin factor[2]': '2*K/L' };
const flow = {
  ...P2,
  problem: 'stokes',
  viscosity: 'K',
  source: 'K*S/L^2 * [ys, 0]',
  'dirichlet value[1]': 'S * [ys*(1 - ys), 0]',
  'dirichlet value[3]': '[0, 0]',
  'dirichlet value[4]': '[0, 0]',
};
const solid = {
  ...P2,
  problem: 'elasticity',
  'young modulus': 'K',
  'dirichlet value[1]': 'S * [ys/10, 0]',
  'neumann value[2]': 'K*S/L * [ys, 1]',
};
const exact = { ...P2, diffusion: 'K', 'exact solution': 'S * sin(2*xs + ys^2 + zs/2)' };
const inTime = ({ L, K }: Units): Keys => ({
  problem: 'heat',
  'initial value': 'S * cos(ys) * (1 + xs)',
  'adapt->timestep': (0.02 * L * L) / K,
  'adapt->end_time': (0.1 * L * L) / K,
  'adapt->tolerance': 1e300,
});
const ofHeat = ({ L, K, S }: Units): number => K * S * L;
const ofValue = ({ S }: Units): number => S;
const nonlinear = (keys: Keys): Case => ({ mesh: 'square', keys: { ...P2, diffusion: 'K', ...keys, ...ADAPT } });

const CASES: Record<string, Case> = {
  diffusion: { mesh: 'square', keys: { ...diffusion, ...ADAPT } },
  transport: { mesh: 'square', keys: { ...transport, ...ADAPT } },
  'a line': { mesh: 'interval', keys: { ...exact, ...ADAPT } },
  'a cube': { mesh: 'cube', keys: { ...exact, 'global refinements': 2, ...ADAPT, 'adapt->max_iteration': 1 } },
  'the L2 norm at a high degree': {
    mesh: 'square',
    keys: { ...exact, 'polynomial degree': 5, 'global refinements': 2, 'error norm': 'L2', ...ADAPT },
    unit: ofHeat,
  },
  'a pure Neumann problem': { mesh: 'square', keys: { ...exact, 'dirichlet boundary': 0, ...ADAPT } },
  'the same with convection': {
    mesh: 'square',
    keys: { ...exact, convection: 'K/L * [1, 2]', 'dirichlet boundary': 0, ...ADAPT },
  },
  'a periodic mesh': {
    mesh: 'periodic-square',
    keys: { ...exact, 'global refinements': 2, 'exact solution': 'S * sin(2*pi*xs) * exp(cos(2*pi*ys + 1))', ...ADAPT },
  },
  'a solution that is not periodic': { mesh: 'periodic-square', keys: { ...exact, 'global refinements': 1, ...ONCE } },
  'a curved boundary': {
    mesh: 'disc',
    keys: { ...exact, 'global refinements': 2, 'level set': 'x^2 + y^2 - L^2', 'parametric degree': 2, ...ADAPT },
  },
  'a surface': {
    mesh: 'sphere',
    keys: {
      ...exact,
      'global refinements': 2,
      'level set': 'xs^2 + ys^2 + zs^2 - 1',
      'parametric degree': 2,
      ...ADAPT,
    },
  },
  'a surface with creases': { mesh: 'sphere', keys: { ...exact, 'global refinements': 1, ...ONCE } },
  'a small heater': {
    mesh: 'square',
    keys: { ...diffusion, source: 'if((xs - 0.31)^2 + (ys - 0.43)^2 < 1e-4, 1e4*K*S/L^2, 0)', ...ONCE },
  },
  'a stiff inclusion': {
    mesh: 'square',
    keys: { ...diffusion, diffusion: 'K * if(abs(xs - 0.5) < 0.25 and abs(ys - 0.5) < 0.25, 1e9, 1)', ...ONCE },
  },
  'the guaranteed bound': {
    mesh: 'square',
    keys: { ...diffusion, diffusion: 'K', estimator: 'guaranteed', ...ADAPT },
    unit: ({ K, S }) => Math.sqrt(K) * S,
  },
  'a goal': { mesh: 'square', keys: { ...transport, goal: 'u^2 * xs / (S * L^2)', ...ADAPT }, unit: ofValue },
  'a goal at a point': {
    mesh: 'square',
    keys: { ...diffusion, 'goal point': 'L * [0.3, 0.6]', ...ADAPT },
    unit: ofValue,
  },
  'a nonlinear coefficient': nonlinear({ ...transport, diffusion: 'K * (1 + (u/S)^2)' }),
  radiation: nonlinear({
    'dirichlet boundary': 0,
    source: 'K*S/L^2 * (1 + xs)',
    'neumann value': 'K*S/L * (1 - (u/S)^4)',
  }),
  'a p-Laplacian': nonlinear({ diffusion: 'K * (L/S)^2 * dot(grad(u), grad(u))', source: 'K*S/L^2 * exp(xs + 2*ys)' }),
  heat: { mesh: 'square', keys: (units) => ({ ...transport, ...inTime(units) }), unit: ofHeat },
  'nonlinear heat': {
    mesh: 'square',
    keys: (units) => ({ ...diffusion, 'nonlinear term': 'K/(L*S)^2 * u^3', ...inTime(units) }),
    unit: ofHeat,
  },
  elasticity: { mesh: 'square', keys: { ...solid, ...ADAPT } },
  'elasticity in space': {
    mesh: 'cube',
    keys: {
      ...P2,
      'global refinements': 2,
      problem: 'elasticity',
      'young modulus': 'K',
      source: 'K*S/L^2 * [1, xs, 0]',
      ...ONCE,
    },
  },
  'a flow with an outlet': { mesh: 'square', keys: (units) => ({ ...flow, 'estimator C3': units.K ** 2, ...ADAPT }) },
  'an enclosed flow with a reaction': {
    mesh: 'square',
    keys: { ...flow, 'dirichlet value[2]': 'S * [ys*(1 - ys), 0]', reaction: '100*K/L^2', ...ONCE },
    unit: null,
  },
};

describe('no digit depends on the units', () => {
  it.each(Object.keys(CASES))('for %s', (name) => expectNoUnits(name, CASES[name]));

  const systems = { diffusion, transport, solid, flow };
  const choices = METHODS.flatMap((solver, i) =>
    (solver === 'direct' ? ['none'] : PRECONDITIONERS).flatMap((preconditioner, j) => {
      const suitable = Object.keys(systems).filter(
        (name) =>
          (name !== 'transport' || !/cg$|minres|symmlq/.test(solver)) &&
          (name !== 'flow' || (!/none|ilu/.test(preconditioner) && solver !== 'ores')),
      );
      const names = solver === 'direct' ? Object.keys(systems) : [suitable[(i + j) % suitable.length]];
      return names.map((name) => [solver, preconditioner, name as keyof typeof systems] as const);
    }),
  );
  it.each(choices)('with %s and the preconditioner %s, on %s', (solver, preconditioner, name) => {
    const choice = { solver, 'solver precon': preconditioner, 'solver relative tolerance': 1e-10 };
    const keys = {
      ...systems[name],
      'global refinements': 2 + Number(preconditioner === 'multigrid'),
      ...choice,
      ...ONCE,
    };
    return expectNoUnits(solver + preconditioner, { mesh: 'square', keys, unit: null });
  });
});
