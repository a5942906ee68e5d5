import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { smoothFormulas } from '../../tests/support/formulas.js';
import { scrambled, seeded } from '../../tests/support/meshes.js';
import { gridMesh } from '../../tests/support/shapes.js';
import { ellipticEstimate } from '../estimate/library.js';
import { expr, test, trial } from '../fem/expression.js';
import { integrate } from '../fem/integrate.js';
import { interpolate } from '../fem/interpolate.js';
import { norm } from '../fem/norms.js';
import { Space } from '../fem/space.js';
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
      expect(part.every((value, k) => Math.abs(value - parts[1][i][k]) < 1e-9)).toBe(true);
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

it('assembly gives the same bits for any number of threads', () => {
  const [one, ...others] = [1, 2, 5].map((threads) => {
    configure({ backend: 'native', threads });
    return sampleForm('triangle', 36, 'P2', 'scalar').map((part) =>
      Buffer.from(part.slice().buffer).toString('base64'),
    );
  });
  for (const other of others) expect(other.every((part, i) => part === one[i])).toBe(true);
});

describe('no argument crashes the addon', () => {
  /** Real arguments of each call, recorded on their way in. */
  function recordCalls() {
    configure({ backend: 'native' });
    const addon = kernels();
    const names = ['sample', 'assembleVector', 'assembleMatrix', 'pairSides'];
    const originals = Object.fromEntries(names.map((name) => [name, addon[name]]));
    const calls = [];
    for (const name of names) {
      addon[name] = (argument) => {
        calls.push([name, structuredClone(argument)]);
        return originals[name](argument);
      };
    }
    sampleForm('triangle', 2, 'P2', 'vector');
    ellipticEstimate(interpolate(new Space(gridMesh('tetrahedron', 1), 'P2'), 'sin(x)'));
    Object.assign(addon, originals);
    const [vertices, edges] = [
      [0, 1, 2],
      [0, 1, 1, 2, 2, 0],
    ].map((numbers) => Int32Array.from(numbers));
    const numbering = { vertices, edges, vertexCount: 3, width: 3, size: 6, perEdge: 1, nodes: new Int32Array(6) };
    calls.push(['numberNodes', numbering], ['release', { array: new Float64Array(4) }]);
    return calls;
  }

  const slots = (owner) =>
    Object.entries(owner).flatMap(([key, value]) => [
      [owner, key],
      ...(typeof value === 'object' && !ArrayBuffer.isView(value) ? slots(value) : []),
    ]);

  function spoil(value, way, number, position) {
    if (way === 0) return [undefined, null, 'text', [], {}, new Float32Array(3), new Int32Array()][position % 7];
    if (!ArrayBuffer.isView(value)) return number;
    if (way === 1 || value.length === 0) return value.slice(0, position % (value.length + 1));
    return value.slice().fill(number, position % value.length, (position % value.length) + 1);
  }

  it('when one of its parts is spoilt', () => {
    const calls = recordCalls();
    const numbers = fc.constantFrom(-1, 0, 1, 2, 3, 7, 63, 255, 1000, 2 ** 31 - 1, -(2 ** 31), 0.5, Number.NaN);
    let refused = 0;
    const check = (call, slot, way, number, position) => {
      const [name, argument] = structuredClone(calls[call % calls.length]);
      const all = slots(argument);
      const [owner, key] = all[slot % all.length];
      owner[key] = spoil(owner[key], way, number, position);
      try {
        kernels()[name](argument);
      } catch (error) {
        expect(['TypeError', 'RangeError']).toContain(error.name);
        refused++;
      }
    };
    const index = fc.noBias(fc.nat());
    fc.assert(fc.property(index, index, fc.nat(3), numbers, index, check), { seed: 7, numRuns: 3000 });
    expect(refused).toBeGreaterThan(1000);
  });
});
