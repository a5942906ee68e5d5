import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { coarseDisc, fieldOf, gradedCorner, gridMesh, warped } from '../../tests/support/shapes.js';
import { CELLS } from '../element/cells.js';
import { mapPoint } from './geometry.js';
import { locate } from './locate.js';

const KINDS = ['edge', 'triangle', 'quadrangle', 'tetrahedron', 'prism', 'hexahedron'] as const;
const unit = fc.double({ min: 0, max: 1, noNaN: true });

describe('locating points', () => {
  it.each(KINDS)('inverts the map of straight and curved %s cells', (kind) => {
    const d = CELLS[kind].dimension;
    for (const order of [1, 2, 3]) {
      const mesh = warped(gridMesh(kind, 3), order, (x, y, z) =>
        [x + 0.2 * x * x + 0.2 * y * y, y + 0.2 * x * y, z - 0.3 * x * y].slice(0, d),
      );
      const check = (cell: number, shares: number[]): void => {
        const { vertices } = CELLS[kind];
        const total = vertices.reduce((sum, _, i) => sum + shares[i] + 1e-12, 0);
        const point = mapPoint(
          mesh,
          cell,
          vertices[0].map((_, c) => vertices.reduce((sum, v, i) => sum + (v[c] * shares[i]) / total, 0)),
        );
        const found = locate(mesh, point);
        const back = found === undefined ? [] : mapPoint(mesh, found.cell, found.reference);
        expect(back).toEqual(point.map((x) => expect.closeTo(x, 9)));
      };
      fc.assert(fc.property(fc.nat(mesh.cellCount - 1), fc.array(unit, { minLength: 8, maxLength: 8 }), check), {
        seed: 5,
        numRuns: 60,
      });
    }
  });

  it('follows a curved boundary, not its chords', () => {
    const disc = coarseDisc(3);
    expect(locate(disc, [0.69, 0.69])?.cell).toBe(0);
    expect(locate(disc, [0.72, 0.72])).toBeUndefined();
  });

  it('tells cells apart 40 levels deep, away from the origin', () => {
    const mesh = gradedCorner(42, 0.5);
    const h = 2 ** -40;
    expect(Math.floor((locate(mesh, [0.5 - 0.7 * h, 0.5 + 0.1 * h])?.cell ?? 0) / 24)).toBe(40);
    expect(locate(mesh, [0.5 + h, 0.5 - h])).toBeUndefined();
  });

  it('takes the nearest cell of a surface, if it is near', () => {
    const tube = warped(gridMesh('triangle', 8), 1, (x, y) => [Math.cos(3 * x), Math.sin(3 * x), y]);
    const height = fieldOf(tube, 'P1', (_x, _y, z) => z);
    expect(height.at([Math.cos(1), Math.sin(1), 0.3])).toBeCloseTo(0.3, 9);
    expect(locate(tube, [0, 0.5, 0.3])).toBeUndefined();
  });
});

describe('Field.at', () => {
  const mesh = gridMesh('triangle', 2, (x, y) => x < 0.5 || y < 0.5);

  it('evaluates the polynomial, up to the boundary', () => {
    const field = fieldOf(mesh, 'P3', (x, y) => x * x * y - y);
    expect(field.at([0.3, 0.9])).toBeCloseTo(0.081 - 0.9, 13);
    expect(field.at([1, 0.5])).toBeCloseTo(0, 13);
    expect(fieldOf(mesh, 'P1', (x, y) => [y, -x], 'vector').at([0.25, 0.125])).toEqual([
      expect.closeTo(0.125, 13),
      expect.closeTo(-0.25, 13),
    ]);
  });

  it('gives one answer on a jump, whatever was asked before', () => {
    const field = fieldOf(mesh, 'P0', (x) => x);
    const answers = [0.49, 0.51].map((x) => [field.at([x, 0.25]), field.at([0.5, 0.25])][1]);
    expect(answers[0]).toBe(answers[1]);
  });

  it('refuses points outside the mesh, or of the wrong length', () => {
    const field = fieldOf(mesh, 'P1', (x) => x);
    expect(() => field.at([0.75, 0.75])).toThrow('the point (0.75, 0.75) lies outside the mesh');
    expect(() => field.at([0.1])).toThrow('expected a point with 2 finite coordinates');
  });
});
