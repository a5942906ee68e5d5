import { describe, expect, it } from 'vitest';
import { sceneOf, verticesOf, viewOf } from '../../../tests/support/pictures.js';
import { fieldOf, gridMesh, warped } from '../../../tests/support/shapes.js';
import { geometryOf } from '../geometry/mesh-geometry.js';
import { deformationFactor } from './field-scene.js';

const [square, cube] = [gridMesh('triangle', 2), gridMesh('tetrahedron', 2)];
const FIELDS = {
  ramp: fieldOf(square, 'P1', (x) => x),
  pressure: fieldOf(square, 'P1', (x) => 101325 + 15 * x),
  constant: fieldOf(square, 'P3', (x) => x + 0.3 - x),
  cellwise: fieldOf(square, 'P0', (x) => x),
  jump: fieldOf(square, 'P1d', () => 0),
  solid: fieldOf(cube, 'P1', (x) => x),
  'constant solid': fieldOf(cube, 'P2', (x) => x + 0.3 - x),
  'cellwise solid': fieldOf(cube, 'P0', (x) => x),
};
FIELDS.jump.values.fill(1, 0, 3);

it.each<[keyof typeof FIELDS, string, string]>([
  ['ramp', '-iso', 'isoline at 0.5'],
  ['pressure', '-iso', 'isoline at 101332.5'],
  ['pressure', '-iso 101330.125', 'isoline at 101330.125'],
  ['pressure', '-bw', '14 isolines from 101326 to 101339'],
  ['pressure', '-iso 101350', 'the level 101350 is outside the values, 101325 to 101340'],
  ['ramp', '-iso 2 -umax 4', 'the level 2 is outside the values, 0 to 1'],
  ['ramp', '-iso -cut', ''],
  ['ramp', '-iso -domain boundary', ''],
  ['ramp', '-iso 0.9 -clip', 'nothing to draw at the level 0.9'],
  ['ramp', '-bw -umin 0.05 -umax 4.55', '3 isolines from 0.35 to 0.95'],
  ['ramp', '-bw -umin 2 -umax 3', ''],
  ['ramp', '-scale 1000', 'values multiplied by 1000'],
  ['constant', '-iso', 'a constant field has no levels'],
  ['cellwise', '-iso', 'a field that is constant in each cell has no levels'],
  ['jump', '-iso', 'nothing to draw at the level 0.5'],
  ['solid', '-iso 0.3', 'isosurface at 0.3'],
  ['solid', '-iso 0.3 -bw', 'isosurface at 0.3'],
  ['solid', '-iso -1', 'the level −1 is outside the values, 0 to 1'],
  ['solid', '-bw -cut -origin 0.3', ''],
  ['constant solid', '-iso', 'a constant field has no levels'],
  ['cellwise solid', '-iso', 'isosurface at 0.5, of means at the vertices'],
])('the caption of the %s with %s is "%s"', (name, flags, note) => {
  expect(sceneOf(FIELDS[name], flags).note).toBe(note);
});

it('names the axis of a slice after the coordinates of the mesh', () => {
  const field = fieldOf(square.with({ coordinateSystem: 'rz' }), 'P1', (r) => r);
  expect(['1 0', '0 1'].map((normal) => sceneOf(field, `-cut -normal ${normal}`).axes[0].label)).toEqual(['z', 'r']);
});

describe('a deformation', () => {
  const shear = fieldOf(square, 'P1', (_, y) => [2e-4 * y, 0], 'vector');

  it.each([
    ['', 849],
    ['-umax 1', 849],
    ['-umin 1e-5 -umax 2e-5 -log', 849],
    ['-visible-range -zoom 2', 849],
    ['-scale 2', 1700],
    ['-scale 1000 -stretch 1', 849],
    ['-longest 4e-4', 424],
    ['-true-scale -scale 50', 50],
    ['-exaggerate 1234.5 -scale 1000 -umax 7', 1234.5],
  ])('with "%s" has the factor %d in its picture, its caption and for the probe', (flags, factor) => {
    const scene = sceneOf(shear, flags);
    expect(Math.max(...verticesOf(scene, scene.surfaces[0]).map(([x]) => x))).toBeCloseTo(1 + 2e-4 * factor, 5);
    expect(scene.note).toContain(`displacement drawn ${factor} times its size`);
    expect(deformationFactor(geometryOf(shear.space.mesh), shear, viewOf(flags))).toBe(factor);
  });

  it('leaves the legend alone, and says when it is true to scale', () => {
    const [plain, exact] = ['', '-exaggerate 1'].map((flags) => sceneOf(shear, flags));
    expect([exact.scale, exact.note]).toEqual([plain.scale, 'displacement drawn at its true size']);
    expect(sceneOf(shear, '-umax 1').bounds).toEqual(plain.bounds);
  });

  it('moves a shell though a volume is asked for, as the probe is told', () => {
    const shell = fieldOf(
      warped(square, 1, (x, y) => [x, y, 0]),
      'P1',
      (x) => [0, 0, x],
      'vector',
    );
    expect(sceneOf(shell, '-volume').bounds.max[2]).toBeCloseTo(
      deformationFactor(geometryOf(shell.space.mesh), shell, viewOf('-volume')),
      12,
    );
  });
});
