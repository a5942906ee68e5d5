import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { totalMeasure } from '../../../tests/support/meshes.js';
import { coarseDisc, fieldOf, gridMesh } from '../../../tests/support/shapes.js';
import { submesh } from '../../mesh/submesh.js';
import { cutField, isoMesh } from './sections.js';

const SOLIDS = ['tetrahedron', 'prism', 'hexahedron'] as const;

describe('cuts', () => {
  it.each(SOLIDS)('of a cube of %s cells have area 1, along faces or between them', (kind) => {
    const field = fieldOf(gridMesh(kind, 3), 'P1', (x, y, z) => x + 2 * y + 3 * z);
    for (const place of [0, 1 / 3, 0.4, 0.5, 2 / 3, 1]) {
      for (const normal of [
        [1, 0, 0],
        [0, -2, 0],
        [0, 0, 1],
      ]) {
        expect(totalMeasure(cutField(field, [place, place, place], normal).space.mesh)).toBeCloseTo(1, 12);
      }
    }
    expect(totalMeasure(cutField(field, [0, 0, 0], [1, -1, 0]).space.mesh)).toBeCloseTo(Math.SQRT2, 12);
  });

  it.each(SOLIDS)('of %s cells are conforming: only the rim is boundary', (kind) => {
    const field = fieldOf(gridMesh(kind, 2), 'P2', (x, y) => x * y);
    const slope = fc.integer({ min: -4, max: 4 }).map((tenths) => tenths / 10);
    const check = (a: number, b: number): void => {
      const { mesh } = cutField(field, [0.5, 0.5, 0.5], [a, b, 1]).space;
      expect(totalMeasure(mesh)).toBeCloseTo(Math.hypot(a, b, 1), 10);
      const rim = mesh.domain('boundary');
      expect(totalMeasure(submesh(rim))).toBeCloseTo(2 * Math.hypot(a, 1) + 2 * Math.hypot(b, 1), 10);
    };
    fc.assert(fc.property(slope, slope, check), { seed: 3, numRuns: 6 });
  });

  it('carry the values, in the coordinates of the plane', () => {
    const cut = cutField(
      fieldOf(gridMesh('tetrahedron', 2), 'P2', (x, y, z) => x + y * z),
      [0.3, 0.5, 0.5],
      [1, 0, 0],
    );
    expect(cut.space.approximation).toBe('P1');
    expect(cut.at([0.2, -0.1])).toBeCloseTo(0.3 + 0.7 * 0.4, 3);
    const line = cutField(
      fieldOf(gridMesh('quadrangle', 2), 'P1', (x, y) => [3 * x, 4 * x * (y + 0.75)], 'vector'),
      [0, 0.25],
      [0, 1],
    );
    expect(line.at([0.6])).toBeCloseTo(3, 10);
  });

  it('keep a piecewise constant so, and take one side of a jump', () => {
    const cut = cutField(
      fieldOf(gridMesh('hexahedron', 2), 'P0', (x) => x),
      [0.5, 0, 0],
      [1, 0, 0],
    );
    expect([cut.space.approximation, new Set(cut.values)]).toEqual(['P0', new Set([0.25])]);
  });

  it('follow curved cells', () => {
    const chord = cutField(
      fieldOf(coarseDisc(4), 'P1', (x) => x),
      [0, 0.6],
      [0, 1],
    );
    expect(totalMeasure(chord.space.mesh)).toBeCloseTo(1.6, 2);
  });

  it('say when they are empty or meaningless', () => {
    const field = fieldOf(gridMesh('triangle', 1), 'P1', (x) => x);
    expect(() => cutField(field, [2, 0], [1, 0])).toThrow('misses the mesh');
    expect(() => cutField(field, [0, 0], [0, 0, 1])).toThrow('expected a direction in 2 dimensions');
    expect(() =>
      cutField(
        fieldOf(gridMesh('edge', 1), 'P1', (x) => x),
        [0],
        [1],
      ),
    ).toThrow('needs a 2D or 3D mesh');
  });
});

describe('level sets', () => {
  it('of x² + y² on two P2 triangles are circles', () => {
    const circle = isoMesh(
      fieldOf(gridMesh('triangle', 1), 'P2', (x, y) => x * x + y * y),
      0.09,
    );
    for (let i = 0; i < circle.coordinates.length; i += 2)
      expect(Math.hypot(...circle.coordinates.subarray(i, i + 2))).toBeCloseTo(0.3, 11);
    expect(totalMeasure(circle)).toBeCloseTo(0.15 * Math.PI, 4);
  });

  it.each(SOLIDS)('inside %s cells are closed spheres', (kind) => {
    const field = fieldOf(gridMesh(kind, 1), 'P2', (x, y, z) => (x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2);
    const sphere = isoMesh(field, 0.1);
    expect(totalMeasure(sphere) / (0.4 * Math.PI)).toBeCloseTo(1, 2);
    expect(sphere.domain('boundary').members).toHaveLength(0);
  });

  it.each([1, 3, 4])('of a linear function in degree %i are flat, by default at the middle value', (degree) => {
    const field = fieldOf(gridMesh('tetrahedron', 2), `P${degree}`, (x) => 1e-12 * x);
    for (const value of [undefined, 0, 0.3e-12, 1e-12]) expect(totalMeasure(isoMesh(field, value))).toBeCloseTo(1, 9);
    expect(isoMesh(field).coordinates[0]).toBeCloseTo(0.5, 12);
    expect(() => isoMesh(field, 1)).toThrow('is empty');
  });
});
