import { describe, expect, it } from 'vitest';
import { solveProblem } from '../../tests/support/problems.js';

const fixedMesh = { problem: 'heat', 'polynomial degree': 2, 'global refinements': 2, 'adapt->space->strategy': 0 };

describe('the theta scheme', () => {
  const quadratic = 'sin(3*t + 1) * (1 + x^2 + x*y)';

  describe.each([
    ['scalar', { 'exact solution': quadratic }],
    ['vector', { 'exact solution': `[${quadratic}, exp(-t) * y^2]` }],
    ['nonlinear', { 'exact solution': quadratic, 'nonlinear term': 'u^3', diffusion: '1 + t', 'robin factor': 1 }],
  ])('for a %s problem', (_, keys) => {
    it.each([
      [1, 1],
      [0.5, 2],
    ])('with theta %f has order %i', async (theta, order) => {
      const errors = [];
      for (const steps of [20, 40]) {
        const { records } = await solveProblem(
          { mesh: 'square' },
          { ...fixedMesh, ...keys, theta, 'adapt->timestep': 1 / steps },
        );
        expect(records.length).toBe(steps + 1);
        expect(records.at(-1).time).toBe(1);
        errors.push(records.at(-1).errorL2);
      }
      expect(Math.abs(Math.log2(errors[0] / errors[1]) - order)).toBeLessThan(0.1);
    });
  });

  it('keeps the heat in an insulated square', async () => {
    const keys = {
      'initial value': 'x^2',
      'dirichlet boundary': 0,
      theta: 1,
      'adapt->timestep': 0.3,
      'adapt->end_time': 5,
    };
    const { last, records } = await solveProblem({ mesh: 'square' }, { ...fixedMesh, ...keys });
    expect(last.fields.u.at([0.9, 0.2])).toBeCloseTo(1 / 3, 8);
    expect(records.at(-1).timestep).toBeCloseTo(0.2, 12);
  });
});

describe('a peak that circles', () => {
  it.each(['implicit', 'explicit'])(
    'is followed by a mesh that coarsens behind it, under %s control',
    async (control) => {
      const keys = {
        'adapt->strategy': control,
        'adapt->end_time': 0.5,
        'adapt->rel_space_error': 0.1,
        'adapt->timestep': 0.004,
      };
      const { records, last } = await solveProblem({ example: 'heat' }, keys);
      const near = (x) => {
        const { coordinates, vertexCount } = last.mesh;
        return Array.from({ length: vertexCount }).filter(
          (_, v) => Math.hypot(coordinates[2 * v] - x, coordinates[2 * v + 1]) < 0.25,
        ).length;
      };
      expect(near(-0.5)).toBeGreaterThan(10 * near(0.5));
      expect(Math.max(...records.map((record) => record.errorL2))).toBeLessThan(0.05);
      expect(last.record.dofs).toBeLessThan(3 * records[5].dofs);
      if (control === 'explicit') return;
      for (const { estimate, timeEstimate } of records.slice(1)) {
        expect(estimate).toBeLessThanOrEqual(0.005);
        expect(timeEstimate).toBeLessThanOrEqual(0.02);
      }
    },
  );
});

it('shrinks and grows the step under implicit control', async () => {
  const keys = {
    'exact solution': 'exp(-20*t) * (1 + x)',
    'adapt->strategy': 1,
    'adapt->tolerance': 0.1,
    'adapt->timestep': 0.1,
  };
  const { records } = await solveProblem({ mesh: 'square' }, { ...fixedMesh, ...keys });
  expect(records[1].timestep).toBeLessThan(0.002);
  expect(Math.max(...records.map((record) => record.timestep))).toBeGreaterThan(0.1);
});

it('coarsens less when the coarsening indicator counts', async () => {
  const keys = { 'adapt->end_time': 0.05, 'adapt->rel_space_error': 0.2, 'adapt->strategy': 0 };
  const [without, withC2] = await Promise.all(
    [0, 10].map((C2) => solveProblem({ example: 'heat' }, { ...keys, 'estimator C2': C2 })),
  );
  expect(withC2.last.record.dofs).toBeGreaterThan(1.2 * without.last.record.dofs);
});

it("takes ALBERTA's heat file for what it is", async () => {
  const { last } = await solveProblem(
    { mesh: 'big-square' },
    { theta: 1, 'global refinements': 4, 'adapt->end_time': 0.5 },
  );
  expect(last.fields.u.at([0, 0])).toBeCloseTo(1, 1);
});
