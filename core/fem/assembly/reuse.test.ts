import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { boxMesh, glued, seeded, unitShifts } from '../../../tests/support/meshes.js';
import { gridMesh, warped } from '../../../tests/support/shapes.js';
import { formula } from '../../formula/parse.js';
import { test, toFormula, trial } from '../expression.js';
import { Field } from '../field.js';
import { interpolateFormula } from '../interpolate.js';
import { macro, outward } from '../macros.js';
import { Space } from '../space.js';
import { assembleForMultigrid, assembleVector } from './assemble.js';
import { groupsOf } from './groups.js';
import { reuse } from './reuse.js';

const bent = (x, y, z) => [x + 0.1 * y * y, y + 0.1 * x * x, z];
const meshes = [
  gridMesh('triangle', 2),
  gridMesh('triangle', 3),
  gridMesh('triangle', 2).with({ coordinateSystem: 'rz' }),
  warped(gridMesh('triangle', 2), 2, bent),
  glued(boxMesh(2, 3), unitShifts(2)),
  gridMesh('quadrangle', 2),
  gridMesh('tetrahedron', 1),
];
const opaque = (term) => macro('', [term], ([arg], env, expand) => expand(arg, env));
const fieldOn = (space, seed) => new Field(space, Float64Array.from({ length: space.size }, seeded(seed)));

function compute([which, element, other, same, where, factor, order], wrap) {
  const mesh = meshes[which];
  const space = new Space(mesh, element);
  const p = fieldOn(space, 1);
  const [a, b] = [p, same ? p : fieldOn(new Space(mesh, other), 2)].map(toFormula);
  const [u, v] = [trial(space).formula, test(space).formula];
  const density = formula`${factor} * ${a} * exp(x) + grad(${b})[0] * h`;
  const region = where === 'cells' ? mesh : mesh.domain(where);
  const term = (product) => {
    const integrand = where === 'cells' ? product : formula`average(${product} * ${outward}[0])`;
    return [{ region, order, integrand: wrap(integrand) }];
  };
  return [
    assembleVector(term(formula`${density} * ${v}`), space),
    assembleForMultigrid(term(formula`${density} * ${u} * ${v}`), space),
    interpolateFormula(space, wrap(density)).values,
  ];
}

it('a job from an earlier mesh gives the same bits as a fresh one', () => {
  const elements = fc.constantFrom('P1', 'P2', 'P1d');
  const choices = [fc.nat(meshes.length - 1), elements, elements, fc.boolean()];
  const rest = [fc.constantFrom('cells', 'boundary', 'internal_sides'), fc.constantFrom(2, 3), fc.constantFrom(2, 4)];
  const problem = fc.tuple(...choices, ...rest);
  // Each problem follows one that differs in a single choice, which is where a key could be too short.
  const property = fc.property(problem, problem, fc.nat(6), (first, other, place) => {
    const second = first.map((choice, i) => (i === place || (place > 4 && i === 0) ? other[i] : choice));
    for (const each of [first, second]) expect(compute(each, (term) => term)).toEqual(compute(each, opaque));
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});

it('compiles once for like meshes, and again for an unlike one or an opaque term', () => {
  const compile = vi.fn(() => undefined);
  const counts = [[0], [1], [2], [0, opaque], [0, opaque]].map(([which, wrap = (term) => term]) => {
    const [group] = groupsOf(meshes[which]);
    reuse('counting', wrap(formula`x + 1`), group, compile);
    return compile.mock.calls.length;
  });
  expect(counts).toEqual([1, 1, 2, 3, 4]);
});
