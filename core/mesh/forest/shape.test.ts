import { describe, expect, it } from 'vitest';
import { boxMesh, randomMarks, scrambled, seeded, simplexMesh, spanOf } from '../../../tests/support/meshes.js';
import { innerLattice, lagrange } from '../../element/lagrange.js';
import { combine, geometryNodes } from '../geometry.js';
import type { Mesh } from '../mesh.js';
import { Forest } from './forest.js';

const ontoSphere =
  (n: number, radius = 1) =>
  (points: Float64Array): void => {
    for (let at = 0; at < points.length; at += n) {
      const scale = radius / Math.hypot(...points.subarray(at, at + n));
      for (let k = 0; k < n; k++) points[at + k] *= scale;
    }
  };

const axes = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
  [0, 0, 0],
];
const octants = [0, 1].flatMap((x) => [2, 3].flatMap((y) => [4, 5].map((z) => [x, y, z])));
const disc = simplexMesh(
  [
    [0, 0],
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ],
  [1, 2, 3, 4].map((i) => [i, (i % 4) + 1, 0]),
);
const sphere = simplexMesh(axes, octants);
const ball = simplexMesh(
  axes,
  octants.map((face) => [...face, 6]),
);

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
const signed = ([a, b, c = [0, 0, 1]]: number[][]): number =>
  dot(
    [0, 1, 2].map((k) => (a[(k + 1) % 3] ?? 0) * (b[(k + 2) % 3] ?? 0) - (a[(k + 2) % 3] ?? 0) * (b[(k + 1) % 3] ?? 0)),
    c,
  );

/** At inner points of every cell: the L2 error of interpolating a smooth function, and the range of the Jacobian. */
function survey(mesh: Mesh): { error: number; offSphere: number; leastJacobianRatio: number } {
  const { order, coordinates } = mesh.geometry;
  const n = mesh.worldDimension;
  const element = lagrange(mesh.blocks[0].kind, order);
  const f = (x: ArrayLike<number>): number => Math.sin(x[0] + 0.5 * x[1]) * Math.exp(0.5 * x[n - 1]);
  const values = new Float64Array(coordinates.length / n).map((_, node) =>
    f(coordinates.subarray(node * n, node * n + n)),
  );
  const samples = innerLattice(element.cell, 5).map((lattice) => {
    const point = lattice.map((x) => x / 5);
    return { basis: element.evaluate(point), slopes: point.map((_, axis) => element.evaluate(point, [axis])) };
  });
  const corners = element.cell.vertices.map((point) => point.map((_, axis) => element.evaluate(point, [axis])));
  let [square, offSphere, leastJacobianRatio] = [0, 0, 1];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const nodes = geometryNodes(mesh, cell);
    const at = (weights: Float64Array): number[] => combine(coordinates, n, nodes, weights);
    for (const { basis, slopes } of samples) {
      square += spanOf(slopes.map(at)) * (f(at(basis)) - combine(values, 1, nodes, basis)[0]) ** 2;
      offSphere = Math.max(offSphere, Math.abs(Math.hypot(...at(basis)) - 1));
    }
    const jacobians = mesh.dimension === n ? corners.map((slopes) => signed(slopes.map(at))) : [1];
    leastJacobianRatio = Math.min(leastJacobianRatio, ...jacobians.flatMap((a) => jacobians.map((b) => a / b)));
  }
  return { error: Math.sqrt(square), offSphere, leastJacobianRatio };
}

describe.each([
  { name: 'disc', macro: disc, start: 3 },
  { name: 'sphere', macro: sphere, start: 3 },
  { name: 'ball', macro: ball, start: 2 },
])('curved cells on the $name', ({ macro, start }) => {
  it.each([1, 2, 3, 4])('of degree %d interpolate at full order and do not fold', (order) => {
    const d = macro.dimension;
    const forest = new Forest(macro, { project: [{ order, onto: ontoSphere(macro.worldDimension) }] });
    expect(survey(forest.mesh).leastJacobianRatio).toBeGreaterThan(0);
    forest.refineAll((order === 1 ? 3 : start) * d);
    const coarse = survey(forest.mesh);
    forest.refineAll(d);
    const fine = survey(forest.mesh);
    expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(order + 0.8);
    expect(fine.leastJacobianRatio).toBeGreaterThan(0.5);
    if (macro === sphere) expect(Math.log2(coarse.offSphere / fine.offSphere)).toBeGreaterThan(order + 0.7);
  });
});

it('projects only the parts named, and coarsens back exactly', () => {
  const parts = [{ name: 'arc', dimension: 1, members: Int32Array.of(2) }];
  const forest = new Forest(disc.with({ parts }), { project: [{ parts: ['arc'], order: 3, onto: ontoSphere(2) }] });
  const before = forest.mesh.geometry;
  forest.refineAll(5);
  const { mesh } = forest;
  for (const side of mesh.domain('boundary').members) {
    for (const vertex of mesh.sideVertices(side)) {
      const [x, y] = mesh.coordinates.subarray(2 * vertex, 2 * vertex + 2);
      expect(x > 0 && y > 0 ? Math.hypot(x, y) : Math.abs(x) + Math.abs(y)).toBeCloseTo(1, 14);
    }
  }
  forest.adapt(new Int8Array(mesh.cellCount).fill(-5));
  expect(forest.mesh.geometry).toEqual(before);
});

it.each([2, 3])('keeps the shape of a curved macro mesh in %d dimensions, whatever its labelling', (d) => {
  const bend = (points: Float64Array): Float64Array =>
    points.map((x, at) => (at % d === 0 ? x + 0.3 * points[at + 1] ** 2 : x));
  const random = seeded(d);
  const flat = scrambled(boxMesh(d, 2), random);
  const straight = new Forest(flat, { project: [{ order: 2, onto: () => {} }] });
  const { geometry, coordinates } = straight.mesh;
  const bent = straight.mesh.with({
    coordinates: bend(coordinates),
    geometry: { ...geometry, coordinates: bend(geometry.coordinates) },
  });
  const curved = new Forest(bent);
  for (let step = 0; step < 3; step++) {
    const marks = randomMarks(curved.mesh, random, 1, 3, 0.2);
    for (const forest of [straight, curved]) forest.adapt(marks);
  }
  const gap = (a: Float64Array, b: Float64Array): number =>
    a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);
  expect(gap(curved.mesh.geometry.coordinates, bend(straight.mesh.geometry.coordinates))).toBeLessThan(1e-14);
  expect(gap(curved.mesh.coordinates, bend(straight.mesh.coordinates))).toBeLessThan(1e-14);
});

it('refuses a projection that turns a cell inside out, and stays as it was', () => {
  const thin = simplexMesh(
    [
      [1, 0],
      [0, 1],
      [0.6, 0.6],
    ],
    [[0, 1, 2]],
  );
  const parts = [{ name: 'hole', dimension: 1, members: Int32Array.of(2) }];
  const forest = new Forest(thin.with({ parts }), { project: [{ parts: ['hole'], order: 1, onto: ontoSphere(2) }] });
  expect(() => forest.refineAll(1)).toThrow(/inside out/);
  expect(forest.mesh.cellCount).toBe(1);
});

it('makes room for a hole that bulges into a thin cell', () => {
  const thin = simplexMesh(
    [
      [1, 0],
      [0, 1],
      [1.1, 1.1],
    ],
    [[0, 1, 2]],
  );
  const parts = [{ name: 'hole', dimension: 1, members: Int32Array.of(2) }];
  const project = [{ parts: ['hole'], order: 3, onto: ontoSphere(2) }];
  const forest = new Forest(thin.with({ parts }), { project });
  forest.refineAll(10);
  expect(survey(forest.mesh).leastJacobianRatio).toBeGreaterThan(0.4);
});

it.each([2, 3])('cuts a cell between its two curved facets first, in %d dimensions', (d) => {
  const box = scrambled(boxMesh(d), seeded(5));
  const round = box.with({ coordinates: box.coordinates.map((x) => (2 * x - 1) / Math.sqrt(d)) });
  const forest = new Forest(round, { project: [{ order: 2, onto: ontoSphere(d) }] });
  forest.refineAll(3 * d);
  expect(survey(forest.mesh).leastJacobianRatio).toBeGreaterThan(0.5);
});

it('projects a curved macro mesh further, however fine the cells become', () => {
  const onto = ontoSphere(2);
  const parabolic = new Forest(disc, { project: [{ order: 2, onto }] }).mesh;
  const forest = new Forest(parabolic, { project: [{ order: 4, onto }] });
  forest.refineAll(8);
  const coarse = survey(forest.mesh);
  forest.refineAll(2);
  expect(Math.log2(coarse.error / survey(forest.mesh).error)).toBeGreaterThan(4.8);
});

it('warns of a curved cell that folds, once, and only for a mesh that is used', () => {
  const thin = simplexMesh(
    [
      [1, 0],
      [0, 1],
      [0.8, 0.8],
    ],
    [[0, 1, 2]],
  );
  const parts = [{ name: 'hole', dimension: 1, members: Int32Array.of(2) }];
  const warnings: string[] = [];
  const project = [{ parts: ['hole'], order: 2, onto: ontoSphere(2) }];
  const forest = new Forest(thin.with({ parts }), { project, warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([]);
  expect(forest.mesh).toBe(forest.mesh);
  expect(warnings).toEqual([expect.stringContaining('folds over')]);
});
