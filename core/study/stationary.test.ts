// A Study needs nothing but a Model: here are some that no physics module states.
import { expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import { modelOn } from '../../tests/support/models.js';
import { norm } from '../fem/norms.js';
import { parseFormula } from '../formula/parse.js';
import { missingSource } from '../model/manufactured.js';
import { OUTER } from '../model/model.js';
import { StationaryStudy } from './stationary.js';

const SETTINGS = {
  refinements: 3,
  order: 6,
  constants: { norm: 'H1', C0: 1, C1: 1, C2: 0, C3: 1 },
  linear: { options: {}, info: 0 },
  newton: { tolerance: 0, maxSteps: 50, halvings: 20, search: 'none', verbose: false },
  estimator: 'residual',
  adaptation: {
    marking: { strategy: 'global' },
    chosen: true,
    limits: { tolerance: 0, maxIterations: 1, maxDofs: Infinity },
    verbose: false,
  },
};

/** The Model with the sources and Dirichlet values of a given solution. */
function solvedBy(model, texts) {
  const exact = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, parseFormula(text)]));
  const unknowns = model.unknowns.map((unknown) => ({
    ...unknown,
    equation: { ...unknown.equation, source: missingSource(model.body, unknown, unknown.equation, exact) },
    conditions: [{ part: OUTER, fixed: { value: exact[unknown.name] } }],
  }));
  return { ...model, unknowns };
}

it.each([
  ['symmetric', { u: { flux: 'grad(u)', rest: '3*u - w' }, w: { flux: '2 * grad(w)', rest: '-u' } }],
  ['one-way', { u: { flux: 'grad(u) + [w, 0]' }, w: { flux: 'grad(w)' } }],
  [
    'nonlinear',
    { u: { flux: 'grad(u)', rest: '-(1 + u^2) * dot(grad(w), grad(w)) / 9' }, w: { flux: '(1 + u^2) * grad(w)' } },
  ],
])('solves a %s system of two unknowns at the order of its elements', (kind, equations) => {
  const exact = { u: 'sin(2*x + y)', w: 'exp(x*y)' };
  const warnings = [];
  const study = new StationaryStudy(solvedBy(modelOn(boxMesh(2), equations), exact), SETTINGS, {
    warn: (text) => warnings.push(text),
  });
  const [coarse, fine] = [study.next(), study.next()];
  const orderOf = (size) => Math.log2(size(coarse) / size(fine));
  for (const [name, minus] of Object.entries(exact))
    expect(orderOf(({ fields }) => norm(fields[name], 'H1', { minus }))).toBeCloseTo(2, 1);
  expect(orderOf(({ record }) => record.estimate)).toBeCloseTo(2, 1);
  // From the coarser solution, only the true Jacobian gets there this soon.
  expect(fine.record.newtonIterations).toBe(kind === 'nonlinear' ? 3 : undefined);
  expect(warnings).toEqual([]);
});
