import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SMALL, sceneOf, verticesOf } from '../../../tests/support/pictures.js';
import { fieldOf, gridMesh, warped } from '../../../tests/support/shapes.js';
import type { CellKind } from '../../element/cells.js';
import { layOut } from '../figure/figure.js';
import { dot, minus, norm, perAxis, plus, scaledBy } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import type { Scene } from './scene.js';

/** The middle and the length of each arrow. */
function arrowsOf(scene: Scene): { middle: Vec3; length: number }[] {
  const layer = scene.surfaces.find(({ cells, paint }) => cells === undefined && paint === undefined);
  const points = layer ? verticesOf(scene, layer) : [];
  const flat = scene.kind === 'plane';
  const size = flat ? 8 : 64;
  return Array.from({ length: points.length / size }, (_, i) => {
    const tail = flat ? scaledBy(plus(points[size * i], points[size * i + 1]), 0.5) : points[size * i];
    const tip = points[size * i + size - 1];
    return { middle: scaledBy(plus(tail, tip), 0.5), length: norm(minus(tip, tail)) };
  });
}

/** Flow along a box with these sides, turned round z and then x. It is at rest on the walls across the last side. */
function duct(kind: CellKind, cells: number, sides: number[], turn = 0, lift = 0) {
  const [c, s, d, t] = [Math.cos(turn), Math.sin(turn), Math.cos(lift), Math.sin(lift)];
  const axes: Vec3[] = [
    [c, s * d, s * t],
    [-s, c * d, c * t],
    [0, -t, d],
  ];
  const n = sides.length;
  const place = (...unit: number[]) =>
    perAxis((k) => sides.reduce((sum, side, i) => sum + side * unit[i] * axes[i][k], 0));
  const mesh = warped(gridMesh(kind, cells), 1, (...unit) => place(...unit).slice(0, n));
  const share = (point: Vec3, axis: number) => dot(point, axes[axis]) / sides[axis];
  const flow = (...point: Vec3) => scaledBy(axes[0], 4 * share(point, n - 1) * (1 - share(point, n - 1))).slice(0, n);
  return { field: fieldOf(mesh, 'P2', flow, 'vector'), share };
}

/** The longest stretch from 0 to 1 without any of the shares. */
const widestGap = (shares: number[]): number =>
  Math.max(...[0, ...shares, 1].sort((a, b) => a - b).map((x, i, all) => x - (all[i - 1] ?? 0)));

it('runs one row of arrows down the middle of a 50 x 1 channel', () => {
  const arrows = arrowsOf(sceneOf(duct('triangle', 1, [50, 1]).field, '-velocity'));
  expect(arrows).toHaveLength(27);
  for (const { middle } of arrows) expect(Math.abs(middle[1] - 0.5)).toBeLessThan(0.1);
});

it('spreads arrows along any channel, rod or plate, however thin and however turned', () => {
  const kinds = fc.constantFrom<CellKind>('triangle', 'quadrangle', 'tetrahedron', 'hexahedron', 'prism');
  const angle = fc.oneof(
    fc.constant(0),
    fc.integer({ min: 1, max: 314 }).map((x) => x / 100),
  );
  const thinness = fc.constantFrom(3, 10, 17, 30, 50, 1000, 1e5);
  const check = (kind: CellKind, cells: number, ratio: number, plate: boolean, turn: number, lift: number) => {
    const flat = kind === 'triangle' || kind === 'quadrangle';
    const sides = flat ? [1, 1 / ratio] : [1, plate ? 0.8 : 1 / ratio, 1 / ratio];
    const { field, share } = duct(kind, cells, sides, turn, flat ? 0 : lift);
    const arrows = arrowsOf(sceneOf(field, '-velocity'));
    const longest = Math.max(...arrows.map(({ length }) => length));
    const plain = arrows.filter(({ length }) => length > 0.4 * longest);
    for (const axis of !flat && plate ? [0, 1] : [0])
      expect(widestGap(plain.map(({ middle }) => share(middle, axis)))).toBeLessThan(flat ? 0.15 : 0.3);
    expect(arrows.length).toBeLessThan(500);
  };
  const cells = fc.integer({ min: 1, max: 4 });
  fc.assert(fc.property(kinds, cells, thinness, fc.boolean(), angle, angle, check), { seed: 3, numRuns: 50 });
});

it.each(['-cut -origin 0.5', '-clip -normal 1 1 0.2 -origin 0.5 0.5 0', '-zoom 20', '-domain boundary'])(
  'has arrows on a thin plate with %s',
  (flags) => {
    const mesh = warped(gridMesh('tetrahedron', 2), 1, (x, y, z) => [x, y, z / 500]);
    const field = fieldOf(mesh, 'P1', () => [0, 0, 1], 'vector');
    expect(arrowsOf(sceneOf(field, `-velocity ${flags}`)).length).toBeGreaterThan(12);
  },
);

it('finds a thin fin beside a thick body, and keeps the lattice in the body', () => {
  const mesh = gridMesh('quadrangle', 100, (x, y) => x < 0.5 || Math.abs(y - 0.125) < 0.001);
  const arrows = arrowsOf(
    sceneOf(
      fieldOf(mesh, 'P1', () => [1, 0], 'vector'),
      '-velocity',
    ),
  );
  expect(arrows.filter(({ middle }) => middle[0] > 0.55).length).toBeGreaterThan(7);
  const rows = new Set(arrows.filter(({ middle }) => middle[0] < 0.5).map(({ middle }) => middle[1].toFixed(4)));
  expect(rows.size).toBeLessThan(22);
});

it.each(['1e3', '1e12', '1e18'])('ends at a zoom of %s onto a wall', (zoom) => {
  const field = fieldOf(gridMesh('triangle', 1), 'P1', () => [1, 0], 'vector');
  expect(arrowsOf(sceneOf(field, `-velocity -zoom ${zoom} -center 0.3 0`)).length).toBeGreaterThan(100);
});

it('does not cut off arrows that point across a thin strip', () => {
  const strip = warped(gridMesh('triangle', 2), 1, (x, y) => [x, y / 1000]);
  const scene = sceneOf(
    fieldOf(strip, 'P1', () => [0, 1], 'vector'),
    '-velocity',
  );
  const { projection, clip } = layOut(scene, scene.camera, SMALL);
  const heights = verticesOf(scene, scene.surfaces[1]).map((point) => projection.toScreen(point)[1]);
  expect(Math.min(...heights)).toBeGreaterThan(clip.top);
  expect(Math.max(...heights)).toBeLessThan(clip.bottom);
});
