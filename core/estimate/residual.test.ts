import { expect, it } from 'vitest';
import { boxMesh, glued, unitShifts } from '../../tests/support/meshes.js';
import { warped } from '../../tests/support/shapes.js';
import { interpolate } from '../fem/interpolate.js';
import { Space } from '../fem/space.js';
import { Forest } from '../mesh/forest/forest.js';
import { ellipticEstimate, heatEstimate } from './residual-estimate.js';

const onMesh = (mesh, approximation, formula, valued = 'scalar') =>
  interpolate(new Space(mesh, approximation, valued), formula);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 11));

it('weighs cell, jump and Neumann residuals by powers of h', () => {
  const forest = new Forest(boxMesh(1));
  forest.refineAll(1);
  const uh = onMesh(forest.mesh, 'P1', 'abs(x - 0.5)');
  const options = { C0: 2, C1: 3, lowerOrder: 5, dirichlet: [], neumann: 'x' };
  const [cell, jump] = [4 * 25 * 0.5, 9 * 4];
  expect([...ellipticEstimate(uh, options).indicators]).toEqual(
    closeTo([cell / 4 + (jump + 9) / 2, cell / 4 + jump / 2]),
  );
  expect([...ellipticEstimate(uh, { ...options, norm: 'L2' }).indicators]).toEqual(
    closeTo([cell / 16 + (jump + 9) / 8, cell / 16 + jump / 8]),
  );
  expect([...ellipticEstimate(uh, { C2: 3, forest }).coarsening]).toEqual(closeTo([18, 18]));
});

it('sees no jump where a surface folds under a function that is linear along it', () => {
  const flat = new Forest(boxMesh(2, 2)).mesh;
  const crease = Math.max(...flat.coordinates) / 2;
  const folded = warped(flat, 1, (x, y) => [Math.min(x, crease), y, Math.max(0, x - crease)]);
  expect(ellipticEstimate(onMesh(folded, 'P1', 'x + z + 2*y')).estimate).toBeLessThan(1e-13);
  expect(ellipticEstimate(onMesh(folded, 'P1', 'x')).estimate).toBeGreaterThan(0.1);
});

it.each([1, 2, 3])('treats periodic walls like any other sides in %iD', (d) => {
  const forest = new Forest(glued(boxMesh(d), ...unitShifts(d)));
  forest.refineAll(d);
  const wave = (shift) => `sin(2*pi*(x + ${shift})) * (2 + cos(2*pi*(y + z)))`;
  const [plain, shifted] = [0.1, 0.6].map((shift) =>
    ellipticEstimate(onMesh(forest.mesh, 'P3', wave(shift)), { C0: 0 }),
  );
  expect(plain.estimate).toBeGreaterThan(0.01);
  expect(shifted.maxIndicator).toBeCloseTo(plain.maxIndicator, 10);
  const cusp = ellipticEstimate(onMesh(forest.mesh, 'P2', 'x*(1 - x)'), { C0: 0 });
  expect(cusp.estimate).toBeGreaterThan(0.5);
});

it("adds a program's own term, as a formula or as a function of the values at the points", () => {
  const uh = onMesh(boxMesh(2, 2), 'P2', '[x*y, x^2 + y^2]', 'vector');
  const cellTerm = ({ weights, points, values, gradients }) =>
    weights.reduce(
      (sum, w, q) => sum + w * ((gradients[q][0][0] + gradients[q][1][1]) ** 2 + points[q][1] * values[q][0]),
      0,
    );
  const byFormula = ellipticEstimate(uh, { extra: 'div(u)^2 + y*u[0]' });
  expect([...ellipticEstimate(uh, { cellTerm }).indicators]).toEqual(closeTo([...byFormula.indicators]));
  expect(byFormula.estimate).toBeGreaterThan(ellipticEstimate(uh).estimate);
});

it('vanishes in space for an exact step of the heat equation', () => {
  const mesh = boxMesh(2);
  const [uh, old] = ['x^2 + 0.2', 'x^2'].map((formula) => onMesh(mesh, 'P2', formula));
  const { estimate, timeEstimate } = heatEstimate(uh, old, { timestep: 0.1, C3: 3, time: 4, lowerOrder: 't - 4' });
  expect(estimate).toBeLessThan(1e-12);
  expect(timeEstimate).toBeCloseTo(0.6, 12);
});
