import { expect, it } from 'vitest';
import { gridMesh, withBoundaries } from '../../../tests/support/shapes.js';
import { adapt } from '../../adapt/adapt.js';
import { expr, integrate, test, trial } from '../../fem/integrate.js';
import { solve } from '../../fem/solve.js';
import { Space } from '../../fem/space.js';
import { goalEstimate } from './goal-estimate.js';

const exact = expr`sin(3*x + 2*y)`;
const named = (kind, n) => withBoundaries(gridMesh(kind, n), (x) => (x > 1 - 1e-9 ? 'outlet' : 'wall'));
const f = expr`-div(grad(${exact})) + 4 * grad(${exact})[0]`;
const g = expr`dot(grad(${exact}), normal) + 2 * ${exact}`;
const problem = {
  source: expr`${f} - 4 * grad(u)[0]`,
  dirichlet: { wall: exact },
  neumann: { outlet: expr`${g} - 2*u` },
};

function solveOn(mesh, approximation = 'P1') {
  const space = new Space(mesh, approximation);
  const [u, v] = [trial(space), test(space)];
  const a = integrate(expr`dot(grad(${u}), grad(${v})) + 4 * grad(${u})[0] * ${v}`);
  const load = integrate(expr`${f} * ${v}`);
  for (const [i, value] of integrate('outlet', expr`${g} * ${v}`).values.entries()) load.values[i] += value;
  return solve(a.add(integrate('outlet', expr`2 * ${u} * ${v}`)), load, { dirichlet: problem.dirichlet });
}

it.each([
  ['triangle', 'P1'],
  ['triangle', 'P2'],
  ['quadrangle', 'P1'],
])('corrects a boundary integral on cells of kind %s with %s', (kind, approximation) => {
  const truth = (Math.cos(3) - Math.cos(5)) / 2;
  const { goal, goalCorrected } = goalEstimate(solveOn(named(kind, 8), approximation), { ...problem, over: 'outlet' });
  expect(Math.abs(goalCorrected - truth)).toBeLessThan(0.1 * Math.abs(goal - truth));
});

it('drives the adaptive loop to a point value', () => {
  const last = adapt(named('triangle', 2), {
    solve: (mesh) => solveOn(mesh, 'P2'),
    estimate: (uh) => goalEstimate(uh, { ...problem, at: [0.3, 0.4] }),
    tolerance: 1e-5,
  });
  expect(last.converged).toBe(true);
  expect(Math.abs(last.solution.at([0.3, 0.4]) - Math.sin(1.7))).toBeLessThan(1e-5);
});

it.each([
  [{ at: [2, 0] }, /outside the mesh/],
  [{ at: [0, 0], over: 'wall' }, /not both/],
  [{ over: 'inlet' }, /no domain "inlet"/],
  [{ goal: 'grad(u)' }, /must be a scalar/],
  [{ point: [0, 0] }, /unknown option "point"/],
])('refuses %o', (options, message) => {
  expect(() => goalEstimate(solveOn(named('triangle', 2)), { ...problem, ...options })).toThrow(message);
});
