import { describe, expect, it } from 'vitest';
import { projectPath } from '../../../tests/support/paths.js';
import { solveProblem, uniformly } from '../../../tests/support/problems.js';
import { fittedRate } from '../../../tests/support/rates.js';
import { expr, integrate } from '../../fem/integrate.js';
import { loadProblem } from '../../problem/load.js';

const withinTwice = (ratio) => ratio > 0.5 && ratio < 2;

describe('on the example', () => {
  it.each([1, 2])(
    'with degree %i the error falls at twice the energy rate, and is estimated within 2',
    async (degree) => {
      const keys = { 'polynomial degree': degree, 'adapt->tolerance': 0, 'adapt->max_dofs': 8000 };
      const { records } = await solveProblem({ example: 'goal' }, keys);
      for (const { goalEstimate, goalError } of records) expect(goalEstimate / goalError).toSatisfy(withinTwice);
      for (const quantity of ['goalError', 'estimate']) {
        expect(fittedRate(records, quantity, 10) / degree).toSatisfy((ratio) => ratio > 0.85 && ratio < 1.4);
      }
    },
  );

  it('the goal stays below 1e-6 from several times fewer unknowns on than with the energy estimator', async () => {
    const { records, last } = await solveProblem({ example: 'goal' }, { 'adapt->tolerance': 1e-7 });
    const truth = last.record.goalCorrected;
    const overrides = ['goal:', 'adapt->max_dofs: 20000'];
    const run = (await loadProblem(projectPath('examples', 'goal.dat'), { overrides })).start();
    const byEnergy = [];
    for (let step = run.next(); step !== undefined; step = run.next()) {
      const reading = expr`${step.fields.u} * 200/pi * exp(-200*((x - 0.25)^2 + (y - 0.75)^2))`;
      byEnergy.push({ dofs: step.record.dofs, goal: integrate(reading, { order: 10 }) });
    }
    const needed = (steps) => steps[steps.findLastIndex(({ goal }) => Math.abs(goal - truth) > 1e-6) + 1].dofs;
    expect(needed(byEnergy) / needed(records)).toBeGreaterThan(4);
  });
});

describe('the estimate follows the error', () => {
  const convection = '[1, 2]';
  it.each([
    ['of a mean', { goal: 'u', convection }],
    ['of the energy', { goal: 'dot(grad(u), grad(u))' }],
    ['of a point value', { 'goal point': '[0.3, 0.45]', convection }],
    ['of a derivative at a point', { goal: 'grad(u)[0]', 'goal point': '[0.3, 0.45]' }],
    ['of a flux through a wall', { 'goal[2]': 'dot(grad(u), normal)', convection }],
    ['with nonlinear terms', { goal: 'x*u', diffusion: '1 + u^2/4', 'nonlinear term': 'u^3 + 0.3*norm(grad(u))^2' }],
    ['with Robin walls', { 'goal[boundary]': 'u^2', 'dirichlet boundary': 0, 'robin factor': 2, convection }],
    ['with Neumann walls only', { goal: 'x*y*u', 'dirichlet boundary': 0 }],
    ['with odd degree', { goal: 'u', 'polynomial degree': 3 }],
    ['in three dimensions', { goal: 'z*u', 'macro file name': 'cube.amc', convection: '[1, 2, 3]' }],
  ])('%s', async (_, keys) => {
    const { records, outcome } = await solveProblem(
      { mesh: 'square' },
      {
        'exact solution': 'sin(3*x + 2*y) * exp(x)',
        'dirichlet boundary': 'boundary',
        'global refinements': 1,
        'polynomial degree': 2,
        'adapt->strategy': 'doerfler',
        'adapt->tolerance': 0,
        'adapt->max_dofs': 1500,
        ...keys,
      },
    );
    for (const { goalEstimate, goalError, estimate } of records.slice(-2)) {
      expect(goalEstimate / goalError).toSatisfy(withinTwice);
      expect(estimate).toBeGreaterThan(goalEstimate * (1 - 1e-9));
    }
    expect(records.at(-1).estimate).toBeLessThan(records[0].estimate / 20);
    expect(outcome.message).toMatch(/The goal is \S+, with an error of about/);
  });
});

describe.each([1, 2])('on a disc with elements of degree %i, the estimate covers the error in the shape', (degree) => {
  const robin = { 'dirichlet boundary': 0, 'robin factor': 1 };
  it.each([
    ['the torsion', { goal: 'u' }, Math.PI / 2],
    ['a point value', { 'goal point': '[0.1, 0.2]' }, 0.95],
    ['a mean with Robin walls', { ...robin, goal: 'u' }, 2.5 * Math.PI],
    ['a boundary integral', { ...robin, 'goal[boundary]': 'u * x^2' }, 2 * Math.PI],
    ['with a derived Robin value', { ...robin, 'exact solution': '3 - x^2 - y^2 + x*y', goal: 'u' }, 2.5 * Math.PI],
  ])('%s', async (_, keys, truth) => {
    const disc = { 'level set': 'x^2 + y^2 - 1', 'parametric degree': degree, 'polynomial degree': 2, source: 4 };
    const { records } = await solveProblem({ mesh: 'disc' }, { ...disc, ...uniformly(2), ...keys });
    for (const { goal, goalEstimate } of records) expect(goalEstimate / Math.abs(goal - truth)).toSatisfy(withinTwice);
  });
});

it('adds the goals of several parts', async () => {
  const keys = { 'exact solution': 'x + y', 'dirichlet boundary': 'boundary', goal: 'u', 'goal[boundary]': 'u' };
  expect((await solveProblem({ mesh: 'square' }, keys)).last.record.goal).toBeCloseTo(5, 12);
});

it('integrates over a region', async () => {
  const keys = { 'adapt->strategy': 0, 'dirichlet boundary': 'boundary' };
  const { mesh } = (await solveProblem({ mesh: 'battery' }, keys)).last;
  const region = mesh.parts.findLast(
    ({ dimension, name }) => dimension === 2 && !mesh.parts.some((part) => part.dimension === 1 && part.name === name),
  );
  const { last } = await solveProblem(
    { mesh: 'battery' },
    { ...keys, 'exact solution': 2, [`goal[${region.name}]`]: 'u' },
  );
  expect(last.record.goal).toBeCloseTo(2 * integrate(mesh.domain(region.name)), 8);
});

it.each([
  [{ goal: 'grad(u)' }, /test.dat:2:7: the goal must be a scalar/],
  [{ goal: 'x' }, /:2:7: expected a goal that depends on u/],
  [{ goal: 'u * normal[0]' }, /:2:11: "normal" has a meaning on sides/],
  [{ goal: 'log(u - 5)' }, /:2:7: the goal is NaN/],
  [{ 'goal[outlet]': 'u' }, /:2: the mesh has no boundary "outlet"/],
  [{ 'goal point': '[2, 2]' }, /:2:13: the goal's point \(2, 2\) lies outside/],
  [{ 'goal point': '0.5' }, /expected 2 finite coordinates/],
  [{ 'goal point': '[0, 0]', 'goal[1]': 'u' }, /:3:10: .* has no part/],
  [{ goal: 'u', source: '[1, 0]' }, /needs a scalar unknown/],
  [{ goal: 'u', 'polynomial degree': 10 }, /degree below 10/],
])('refuses %o', async (keys, message) => {
  await expect(solveProblem({ mesh: 'square' }, keys)).rejects.toThrow(message);
});
