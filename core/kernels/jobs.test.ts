import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { smoothFormulas } from '../../tests/support/formulas.js';
import { scrambled, seeded } from '../../tests/support/meshes.js';
import { gridMesh } from '../../tests/support/shapes.js';
import { countRefusals, recordCalls } from '../../tests/support/spoil.js';
import { ellipticEstimate } from '../estimate/residual-estimate.js';
import { assembleForMultigrid, assembleMatrix } from '../fem/assembly/assemble.js';
import { expr, test, trial } from '../fem/expression.js';
import { integrate } from '../fem/integrate.js';
import { interpolate } from '../fem/interpolate.js';
import { norm } from '../fem/norms.js';
import { Space } from '../fem/space.js';
import { multiply } from '../linalg/sparse.js';
import { Mesh } from '../mesh/mesh.js';
import { configure, kernels } from './kernels.js';

afterEach(() => configure({ backend: 'native', threads: 2 }));

function expectTwinsAgree(compute, tolerance = 1e-12) {
  const [native, twin] = ['native', 'js'].map((backend) => {
    configure({ backend });
    return Array.from(compute());
  });
  const size = Math.max(1, ...twin.map(Math.abs));
  expect(native.length).toBe(twin.length);
  expect(native.filter((value, i) => !(Math.abs(value - twin[i]) <= tolerance * size))).toEqual([]);
}

function sampleForm(kind, n, approximation, valued) {
  const space = new Space(gridMesh(kind, n), approximation, valued);
  const [u, v] = [trial(space), test(space)];
  const coupling = valued === 'vector' ? expr`div(${u}) * div(${v})` : expr`grad(${u})[0] * ${v}`;
  const cells = integrate(expr`ddot(grad(${u}), grad(${v})) + exp(x) * ${coupling}`);
  const sides = integrate('sides', expr`ddot(jump(${u}), average(dot(grad(${v}), normal))) / h`);
  return [cells, sides].flatMap(({ matrix }) => [matrix.rowStarts, matrix.columns, matrix.values]);
}

describe('the addon and its twin agree on', () => {
  it.each([
    ['edge', 40, 'P4', 'scalar'],
    ['triangle', 5, 'P1', 'scalar'],
    ['triangle', 2, 'P3d', 'vector'],
    ['quadrangle', 2, 'P2', 'vector'],
    ['tetrahedron', 1, 'P2', 'vector'],
    ['tetrahedron', 1, 'P3', 'scalar'],
    ['prism', 1, 'P2', 'scalar'],
  ])('matrices: %s, %i, %s, %s', (...setting) => {
    const parts = ['native', 'js'].map((backend) => {
      configure({ backend });
      return sampleForm(...setting);
    });
    for (const [i, part] of parts[0].entries()) {
      expect(part.length).toBe(parts[1][i].length);
      const size = part.reduce((most, value) => Math.max(most, Math.abs(value)));
      expect(part.every((value, k) => Math.abs(value - parts[1][i][k]) < 1e-13 * size)).toBe(true);
    }
  });

  it.each(['edge', 'triangle', 'tetrahedron'])('loads, indicators and error norms on cells of kind %s', (kind) => {
    const space = new Space(gridMesh(kind, 2), 'P3');
    const exact = 'sin(3*x + y) * exp(z)';
    expectTwinsAgree(() => integrate(expr`${exact} * ${test(space)}`).values);
    expectTwinsAgree(
      () =>
        ellipticEstimate(interpolate(space, exact), {
          diffusion: '1 + x',
          lowerOrder: 'u^2',
          dirichlet: [],
          neumann: 'y',
        }).indicators,
    );
    expectTwinsAgree(() => ['L2', 'H1'].map((name) => norm(interpolate(space, exact), name, { minus: exact })));
  });

  it.each([
    ['edge', 'P3'],
    ['triangle', 'P2'],
    ['triangle', 'P5'],
    ['tetrahedron', 'P2'],
  ])('the numbers of the nodes: %s, %s', (kind, approximation) => {
    expectTwinsAgree(() => new Space(scrambled(gridMesh(kind, 3), seeded(1)), approximation).cellNodes[0], 0);
  });

  it('any formula', () => {
    const space = new Space(gridMesh('triangle', 2), 'P1');
    fc.assert(
      fc.property(smoothFormulas, (text) => expectTwinsAgree(() => interpolate(space, text).values, 1e-11)),
      { seed: 6, numRuns: 150 },
    );
  });
});

it.each([
  ['exp', 1e-3],
  ['exp', 1400],
  ['exp', 1e4],
  ['sin', 20],
  ['sin', 1e5],
  ['cos', 1e5],
  ['cos', 1e12],
])('the vector %s is accurate to rounding on an interval of length %d', (name, length) => {
  const space = new Space(gridMesh('edge', 1000), 'P1');
  const argument = interpolate(space, `${length} * (x - 0.5)`);
  const { values } = interpolate(
    space,
    expr`${`${name === 'exp' ? 1 : 0}`} * exp(${argument}) + ${+(name === 'sin')} * sin(${argument}) + ${+(name === 'cos')} * cos(${argument})`,
  );
  for (const [i, x] of argument.values.entries()) {
    const wanted = Math[name](x);
    if (values[i] !== wanted)
      expect(Math.abs(values[i] - wanted)).toBeLessThan(name === 'exp' ? 5e-16 * wanted + 1e-307 : 4e-16);
  }
});

it.each([1, 100, 700])('the vector cube root is accurate to rounding for exponents up to %d', (range) => {
  // Only the size of a solid is a cube root.
  const sizes = Array.from({ length: 40 }, (_, i) => Math.exp((range * (i / 39 - 0.5)) / 3));
  const mesh = new Mesh({
    worldDimension: 3,
    coordinates: Float64Array.from(sizes.flatMap((h) => [0, 0, 0, h, 0, 0, 0, h, 0, 0, 0, h])),
    blocks: [{ kind: 'tetrahedron', vertices: Int32Array.from({ length: 160 }, (_, i) => i) }],
  });
  const { values } = interpolate(new Space(mesh, 'P0'), 'h');
  for (const [i, h] of sizes.entries()) expect(Math.abs(values[i] / h - 1)).toBeLessThan(5e-16);
});

it.each([0, 1, 20000])('the addon and its twin summarise %d values alike', (count) => {
  const values = Float64Array.from({ length: count }, seeded(count + 1));
  expectTwinsAgree(() => Object.values(kernels().summarise({ values })));
});

it('assembly gives the same bits for any number of threads', () => {
  const [one, ...others] = [1, 2, 5].map((threads) => {
    configure({ backend: 'native', threads });
    return sampleForm('triangle', 36, 'P2', 'scalar').map((part) =>
      Buffer.from(part.slice().buffer).toString('base64'),
    );
  });
  for (const other of others) expect(other.every((part, i) => part === one[i])).toBe(true);
});

describe.each([
  ['triangle', 'P1', 'scalar'],
  ['triangle', 'P3', 'vector'],
  ['tetrahedron', 'P2', 'scalar'],
])('the matrices for multigrid: %s, %s, %s', (kind, approximation, valued) => {
  const mesh = gridMesh(kind, 3);
  const termsOn = (space) => {
    const [u, v] = [trial(space), test(space)];
    return [
      { region: mesh, order: 8, integrand: expr`(1 + (x > 2/3)) * ddot(grad(${u}), grad(${v}))`.formula },
      { region: mesh.domain('boundary'), order: 8, integrand: expr`exp(y) * ddot(${u}, ${v})`.formula },
    ];
  };
  const plain = (space) => assembleMatrix(termsOn(space), space);

  function expectSameProducts(found, wanted) {
    const x = Float64Array.from({ length: wanted.rowCount }, seeded(3));
    const product = multiply(wanted, x);
    expect(multiply(found, x).every((value, i) => Math.abs(value - product[i]) < 1e-12)).toBe(true);
  }

  it.each(['native', 'js'])('are the operator and its part of degree 1, without zeros, on backend %s', (backend) => {
    configure({ backend });
    const space = new Space(mesh, approximation, valued);
    const { matrix, linear } = assembleForMultigrid(termsOn(space), space);
    expectSameProducts(matrix, plain(space));
    expect(matrix.values.length).toBeLessThan(0.97 * plain(space).values.length);
    expectSameProducts(linear ?? matrix, plain(new Space(mesh, 'P1', valued)));
  });
});

it('rows are complete on a mesh whose numbers are in no order', () => {
  const space = new Space(scrambled(gridMesh('triangle', 50), seeded(2)), 'P1');
  expectTwinsAgree(() => {
    const { matrix } = integrate(expr`(1 + x) * ${trial(space)} * ${test(space)}`);
    return [...matrix.rowStarts, ...matrix.columns, ...matrix.values.map((value) => 1e7 * value)];
  });
});

it('no spoilt argument crashes the addon', () => {
  const calls = recordCalls(['sample', 'assembleVector', 'assembleMatrix', 'pairSides'], () => {
    sampleForm('triangle', 2, 'P2', 'vector');
    const space = new Space(gridMesh('tetrahedron', 1), 'P2');
    ellipticEstimate(interpolate(space, 'sin(x)'));
    const integrand = expr`${trial(space)} * ${test(space)}`.formula;
    assembleForMultigrid([{ region: space.mesh, order: 4, integrand }], space);
  });
  expect(countRefusals([...calls, ['release', { array: new Float64Array(4) }]], 3000)).toBeGreaterThan(1000);
});
