import fc from 'fast-check';
import { expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import { fixedTo, modelOn, naturally } from '../../tests/support/models.js';
import { assembleMatrix } from '../fem/assembly/assemble.js';
import { interpolate } from '../fem/interpolate.js';
import { largestSize } from '../kernels/solve/algebra.js';
import { addMatrices, transpose } from '../linalg/sparse.js';
import { Discretisation } from './discretisation.js';
import { structureOf } from './structure.js';
import { STEADY } from './weak-form.js';

const mesh = boxMesh(2);
const FREE = [naturally('0')];
const [hooke, stokes] = ['2*D(u) + 3*div(u)*I', 'grad(u) - p*I'];
const p = { rest: '-div(u)', degree: 1 };

it.each([
  [{ u: { flux: 'grad(u)' } }, { linear: true, symmetric: true, autonomous: true, mayGrow: false, floats: [false] }],
  [{ u: { flux: 'grad(u)', conditions: FREE } }, { floats: [true], anchored: [false] }],
  [{ u: { flux: 'grad(u)', rest: 'u', conditions: FREE } }, { floats: [false], anchored: [true], mayGrow: false }],
  [{ u: { flux: 'grad(u)', conditions: [naturally('t', '2')] } }, { floats: [false], autonomous: true }],
  [{ u: { flux: 'grad(u)', conditions: [naturally('0', 't')] } }, { autonomous: false }],
  [{ u: { flux: '(1 + t) * grad(u)', source: 't' } }, { autonomous: false }],
  [{ u: { flux: 'grad(u)', rest: '-u' } }, { linear: true, symmetric: true, mayGrow: true }],
  [{ u: { flux: '[[2, x], [x, 3]] * grad(u)' } }, { symmetric: true }],
  [{ u: { flux: '[[2, x], [y, 3]] * grad(u)' } }, { symmetric: false }],
  [
    { u: { flux: 'grad(u)', rest: 'grad(u)[0]', conditions: FREE } },
    { linear: true, symmetric: false, floats: [true] },
  ],
  [{ u: { flux: 'grad(u)', rest: 'u^3' } }, { linear: false, symmetric: true }],
  [{ u: { flux: 'grad(u)', rest: 'u > 0' } }, { linear: false }],
  [{ u: { flux: 'grad(u)', rest: 'u - 1' } }, { linear: false }],
  [{ u: { flux: '(1 + u^2) * grad(u)' } }, { linear: false, symmetric: false }],
  [{ u: { flux: 'grad(u)', conditions: [naturally('-u^4')] } }, { linear: false, symmetric: true, floats: [false] }],
  [{ u: { flux: hooke, vector: true } }, { symmetric: true, rigid: true, saddle: false }],
  [{ u: { flux: 'grad(u)', vector: true } }, { symmetric: true, rigid: false }],
  [
    { u: { flux: stokes, vector: true }, p },
    {
      saddle: true,
      floats: [false, true],
      couples: [
        [true, true],
        [true, false],
      ],
    },
  ],
  [{ u: { flux: stokes, vector: true, conditions: [naturally('[0, 0]')] }, p }, { floats: [true, false] }],
  [
    {
      u: { flux: stokes, vector: true, conditions: [{ ...naturally('[0, 0]'), ...fixedTo('[0, 0]', [true, false]) }] },
      p,
    },
    { floats: [false, undefined] },
  ],
  [
    { u: { flux: stokes, vector: true }, p: { ...p, rest: 'div(u)' } },
    { symmetric: false, saddle: false },
  ],
  [
    { u: { flux: 'grad(u)' }, w: { flux: 'grad(w)', rest: 'u' } },
    {
      symmetric: false,
      couples: [
        [true, false],
        [true, true],
      ],
    },
  ],
])('reads the structure of equations from their formulas (%#)', (equations, structure) => {
  expect(structureOf(modelOn(mesh, equations))).toMatchObject(structure);
});

it('calls no Jacobian symmetric whose matrix is not', () => {
  const factor = fc.oneof(fc.constant('0'), fc.constantFrom('1', 'x', 'u', 'grad(u)[0]', 'grad(u)[1]'));
  let symmetric = 0;
  const check = ([a, b, c, d, e]) => {
    const flux = `grad(u) + [${a} * grad(u)[1] + ${c} * u, ${b} * grad(u)[0]]`;
    const model = modelOn(mesh, { u: { flux, rest: `${d} * grad(u)[0] + ${e} * u` } });
    const discretisation = new Discretisation(model, 6, { refinements: 0, coarsens: false, inTime: false });
    const { structure, weakForm } = discretisation;
    const spaces = discretisation.spacesOn(mesh);
    const matrix = assembleMatrix(
      weakForm.jacobian(0, 0, spaces, STEADY.now, { u: interpolate(spaces[0], '1 + x*y + y^2') }),
      spaces[0],
    );
    if (!structure.symmetric) return;
    symmetric++;
    expect(largestSize(addMatrices(1, matrix, -1, transpose(matrix)).values)).toBeLessThan(1e-13);
  };
  fc.assert(fc.property(fc.array(factor, { minLength: 5, maxLength: 5 }), check), { seed: 14, numRuns: 150 });
  expect(symmetric).toBeGreaterThan(5);
});
