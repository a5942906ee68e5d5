import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boxMesh, glued, seeded, unitShifts } from '../../tests/support/meshes.js';
import { gridMesh, warped } from '../../tests/support/shapes.js';
import { formula, parseFormula } from '../formula/parse.js';
import { substitute } from '../formula/tree.js';
import { multiply } from '../linalg/sparse.js';
import { assembleForMultigrid, assembleVector } from './assembly/assemble.js';
import { formulaFor } from './assembly/compiled.js';
import { halve } from './assembly/shards.js';
import { cellIntegrals, total } from './cellwise.js';
import { compile, compileCellIntegrals, compileNodalValues } from './compile.js';
import { Argument, toFormula } from './expression.js';
import { Field } from './field.js';
import { forNodalValues } from './interpolate.js';
import { inRegion, outward, silentMacro, timeDerivative, variation } from './macros.js';
import { Space } from './space.js';

/** The plain formula that a bound one must agree with. */
const withBindings = (term, bindings) =>
  substitute(term, Object.fromEntries(Object.entries(bindings).map(([name, value]) => [name, formulaFor(value)])));

/** Adds two regions that overlap. */
function withRegions(mesh) {
  const cells = Int32Array.from({ length: mesh.cellCount }, (_, cell) => cell);
  const region = (step) => ({
    name: `every ${step}`,
    dimension: mesh.dimension,
    members: cells.filter((cell) => cell % step === 0),
  });
  return mesh.with({ parts: [region(2), region(3)] });
}

const bent = (x, y, z) => [x + 0.1 * y * y, y + 0.1 * x * x, z];
const meshes = [
  gridMesh('triangle', 2),
  gridMesh('triangle', 3),
  gridMesh('triangle', 2).with({ coordinateSystem: 'rz' }),
  warped(gridMesh('triangle', 2), 2, bent),
  glued(boxMesh(2, 3), unitShifts(2)),
  gridMesh('quadrangle', 2),
  gridMesh('tetrahedron', 1),
].map(withRegions);
const [square, finer] = meshes;

const fieldOn = (space, seed) => new Field(space, Float64Array.from({ length: space.size }, seeded(seed)));
const [u, v] = ['u', 'test function'].map((name) => ({ type: 'name', name }));

function expectClose(found, wanted) {
  const size = Math.max(1, ...wanted.filter(Number.isFinite).map(Math.abs));
  const differs = (value, i) => !(Object.is(value, wanted[i]) || Math.abs(value - wanted[i]) <= 1e-13 * size);
  expect(found.length).toBe(wanted.length);
  expect([...found].filter(differs)).toEqual([]);
}

/** A term that counts how often it is expanded. */
function counted(term) {
  const count = { expansions: 0 };
  const wrapped = silentMacro([term], ([arg], env, expand) => {
    count.expansions++;
    return expand(arg, env);
  });
  return [wrapped, count];
}

const plain = {
  form: (integrand) => ({
    bind: (region, bindings, rest) => ({ region, integrand: withBindings(integrand, bindings), ...rest }),
  }),
  integrals: (term) => (region, bindings, rest) =>
    cellIntegrals({ region, integrand: withBindings(term, bindings), ...rest }),
  nodal: (term) => (space, region, bindings, visit) =>
    forNodalValues(space, region, withBindings(term, bindings), visit),
};
const compiled = { form: compile, integrals: compileCellIntegrals, nodal: compileNodalValues };

function nodalValues(compute, space, bindings) {
  const values = new Float64Array(space.size);
  compute(space, space.mesh, bindings, (dof, value) => {
    values[dof] = value;
  });
  return values;
}

it('a bound term gives what a plain one does, whatever it was bound to before', () => {
  const rate = timeDerivative(formula`sin(t * x) + t^2`);
  const density = formula`c * a * exp(x) + grad(b)[0] * h + if(${inRegion(0)}, ${rate}, (2 + x)^t)
    + ${inRegion(1)} * if(t < 0.7, a - b, y / (1 + t))`;
  const [once, anew] = [compiled, plain].map(({ form, integrals, nodal }) => {
    const forms = (wrap) => ({
      linear: form(wrap(formula`${density} * u * ${v}`)),
      jacobian: form(wrap(variation(formula`${density} * a * ${v}`, formula`a`, u))),
      integrals: integrals(wrap(density)),
    });
    const onSides = forms((term) => formula`average(${term} * ${outward}[0])`);
    return { cells: forms((term) => term), boundary: onSides, internal_sides: onSides, nodal: nodal(density) };
  });
  const compute = (forms, [which, element, other, same, where, order, c, t]) => {
    const mesh = meshes[which];
    const space = new Space(mesh, element);
    const a = fieldOn(space, 1);
    const data = { a, b: same ? a : fieldOn(new Space(mesh, other), 2), c, t };
    const bindings = { ...data, u: new Argument('trial', space), 'test function': new Argument('test', space) };
    const region = where === 'cells' ? mesh : mesh.domain(where);
    const { linear, jacobian, integrals } = forms[where];
    const matrices = [linear, jacobian].flatMap((form) =>
      Object.values(assembleForMultigrid([form.bind(region, bindings, { order })], space)),
    );
    return [
      ...matrices.map((matrix) => multiply(matrix, Float64Array.from({ length: matrix.rowCount }, seeded(3)))),
      assembleVector([linear.bind(region, { ...bindings, u: a }, { order })], space),
      integrals(region, data, { order }),
      nodalValues(forms.nodal, space, data),
    ];
  };
  const elements = fc.constantFrom('P1', 'P2', 'P1d');
  const places = fc.constantFrom('cells', 'boundary', 'internal_sides');
  const numbers = fc.constantFrom(0, 1, 0.3, 0.5, 2, 2.7);
  const choices = [fc.nat(meshes.length - 1), elements, elements, fc.boolean(), places, fc.constantFrom(2, 4)];
  const problem = fc.tuple(...choices, numbers, numbers);
  // Each problem follows one that differs in a single choice, which is where a signature could be too short.
  const property = fc.property(problem, problem, fc.nat(7), (first, other, place) => {
    for (const each of [first, first.map((choice, i) => (i === place ? other[i] : choice))]) {
      const wanted = compute(anew, each);
      for (const [i, found] of compute(once, each).entries()) expectClose(found, wanted[i]);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

it.each([
  '(t > 1) * sqrt(t - 1 + x - 2)',
  '(t > 1) * sqrt(t - 1)',
  '(t - 0.5) * log(x)',
  'div(grad(x^(t - 1)))',
  '(x - 0.5)^t',
  '[x, y, x*y][(t > 0.4) + (t > 1)]',
  'min(t, x) + sign(t - 2) + (0.2 < t < 2 and x < t)',
  't',
])('a number may stand anywhere: %s', (text) => {
  const space = new Space(square, 'P1');
  const [once, anew] = [compiled, plain].map(({ nodal }) => nodal(parseFormula(text)));
  for (const t of [0.3, 0.5, 3, 0, 2, 1, 4, 0.45, 0.3]) {
    expectClose(nodalValues(once, space, { t }), nodalValues(anew, space, { t }));
  }
});

it('compiles again only for another kind of items, rule or element, or where a term comes or goes', () => {
  const [term, count] = counted(variation(formula`theta * sin(t) * a^2 * ${inRegion(1)} * ${v}`, formula`a`, u));
  const form = compile(term);
  const compilations = ({ mesh = square, element = 'P1', order = 2, theta = 0.5, t = 0.1 }) => {
    const space = new Space(mesh, element);
    const bindings = { theta, t, a: fieldOn(space, 1), u: fieldOn(space, 2), [v.name]: new Argument('test', space) };
    count.expansions = 0;
    assembleVector([form.bind(mesh, bindings, { order })], space);
    return count.expansions;
  };
  const news = [{}, { mesh: meshes[5] }, { element: 'P2' }, { order: 3 }, { theta: 1 }, { t: 0 }];
  expect(news.map(compilations)).toEqual([1, 1, 1, 1, 1, 1]);
  expect([...news, { mesh: finer }, { t: 0.2, theta: 0.6 }].map(compilations)).toEqual([0, 0, 0, 0, 0, 0, 0, 0]);
});

describe('the integral of a bound term', () => {
  const space = new Space(square, 'P1');
  const bindings = { c: 3, [v.name]: new Argument('test', space) };
  const integral = (term) => total(assembleVector([term], space));
  const bound = compile(formula`c * x^2 * ${v}`).bind(square, bindings, { order: 3 });

  it('follows a change of the integrand, the order or the region', () => {
    expect(integral(bound)).toBeCloseTo(1, 14);
    expect(integral({ ...bound, integrand: formula`2 * ${bound.integrand}` })).toBeCloseTo(2, 14);
    expect(integral({ ...bound, integrand: substitute(bound.integrand, { x: formula`1` }) })).toBeCloseTo(3, 14);
    expect(integral({ ...bound, order: 0 })).toBeCloseTo(23 / 24, 14);
    expect(integral({ ...bound, region: square.domain('boundary') })).toBeCloseTo(5, 14);
  });

  it('is taken on shards where there are some', () => {
    const whole = { corners: square.referenceCell(0).vertices, share: 1 };
    const cells = new Map([0, 1, 2, 3, 4, 5, 6, 7].map((cell) => [cell, { shards: halve(whole) }]));
    expect(integral({ ...bound, order: 0, subdivision: { cells, sides: new Map() } })).toBeCloseTo(1, 14);
  });

  it('sees the present values of a field or function that the formula or a macro holds itself', () => {
    const field = new Field(space);
    const hiding = silentMacro([formula`0`], (_, env) => env.operand(field));
    for (const term of [toFormula(field), toFormula(() => field.values[0]), hiding]) {
      const form = compile(formula`c * ${term} * ${v}`);
      for (const level of [2, 5]) {
        field.values.fill(level);
        expect(integral(form.bind(square, bindings, { order: 1 }))).toBeCloseTo(3 * level, 13);
      }
    }
  });

  it('may hold a field of another mesh', () => {
    const form = compile(formula`a * ${v}`);
    for (const [level, mesh] of [square, finer, square].entries()) {
      const a = new Field(new Space(mesh, 'P1'));
      a.values.fill(level + 2);
      expect(integral(form.bind(square, { ...bindings, a }, { order: 1 }))).toBeCloseTo(level + 2, 13);
    }
  });
});

it('a region is 1 on its own cells, where regions overlap too', () => {
  const integrals = compileCellIntegrals(formula`${inRegion(0)} + 2 * ${inRegion(1)}`);
  for (const mesh of [square, finer]) {
    const wanted = Array.from({ length: mesh.cellCount }, (_, cell) => (cell % 2 === 0) + 2 * (cell % 3 === 0));
    expectClose(
      integrals(mesh, {}, { order: 0 }).map((value) => value * mesh.cellCount),
      wanted,
    );
  }
});

it('a compiled form keeps no mesh or field alive', async () => {
  const form = compile(formula`t * a * ${inRegion(0)} * u * ${v}`);
  const use = () => {
    const mesh = withRegions(gridMesh('triangle', 2));
    const space = new Space(mesh, 'P2');
    const a = fieldOn(space, 1);
    const bindings = { a, t: 2, u: new Argument('trial', space), [v.name]: new Argument('test', space) };
    assembleForMultigrid([form.bind(mesh, bindings, { order: 4 })], space);
    return [mesh, mesh.coordinates, space.cellNodes[0], a.values].map((each) => new WeakRef(each));
  };
  const references = use();
  await new Promise((resolve) => setTimeout(resolve));
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(references.filter((reference) => reference.deref()).length).toBe(0);
  use();
});
