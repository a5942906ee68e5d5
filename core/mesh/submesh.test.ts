import { expect, it } from 'vitest';
import { partsByPlace, sampleMesh } from '../../tests/support/formats.js';
import { mapPoint } from './geometry.js';
import { submesh } from './submesh.js';

it("keeps what lies inside of the parent's other parts", () => {
  const mesh = sampleMesh(['hexahedron', 'prism'], 1);
  const { 'right 2': right, 'corner 0': corner, 'ridge 1': ridge } = partsByPlace(mesh);
  expect(partsByPlace(submesh(mesh.domain('west')))).toEqual({ 'corner 0': corner, 'ridge 1': ridge });
  expect(partsByPlace(submesh(mesh.domain('boundary')))).toEqual({
    'right 2': right,
    'corner 0': corner,
    'ridge 1': ridge,
  });
});

it('keeps an edge of a curved solid curved', () => {
  const ridge = submesh(sampleMesh(['tetrahedron'], 2, 2).domain('ridge'));
  expect(mapPoint(ridge, 0, [0.5])).toEqual([0.5, 0, 0.05 * 0.25].map((x) => expect.closeTo(x, 14)));
});
