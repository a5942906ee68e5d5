import { expect, it } from 'vitest';
import { simplexMesh } from '../../tests/support/meshes.js';
import { formula } from '../formula/parse.js';
import { forNodalValues } from './interpolate.js';
import { inside } from './macros.js';
import { Space } from './space.js';

it('takes an angle on the cut of atan2 from inside the cell, like the condition that mends the cut', () => {
  const below = simplexMesh(
    [
      [-1, 0],
      [-2, 0],
      [-1, -1],
    ],
    [[0, 1, 2]],
  );
  const angle = inside(formula`if(y < 0, atan2(y, x) + 2*pi, atan2(y, x)) / pi`);
  const found: number[][] = [[], [], []];
  forNodalValues(new Space(below, 'P1'), below.domain('boundary'), angle, (dof, value) => found[dof].push(value));
  expect(found).toEqual([1, 1, 1.25].map((value) => [expect.closeTo(value, 14), expect.closeTo(value, 14)]));
});
