import { expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import { loadedAddon } from '../kernels/kernels.js';
import { locatorOf } from './locate.js';
import { numberBrokenNodes, numberNodes } from './numbering.js';
import { submesh } from './submesh.js';

it('keeps what is derived from a mesh or a domain on that one alone', () => {
  const mesh = boxMesh(2);
  const moved = mesh.with({ coordinates: mesh.coordinates.map((x) => x + 5) });
  expect(locatorOf(mesh)).toBe(locatorOf(mesh));
  expect(locatorOf(moved).find(0.5, 0.2, 0)).toBe(-1);
  expect(locatorOf(mesh.with({ coordinates: moved.coordinates })).find(5.5, 5.2, 0)).toBe(0);
  expect(submesh(mesh.domain('boundary'))).toBe(submesh(mesh.domain('boundary')));
  expect(submesh(mesh.domain('sides')).cellCount).toBe(5);
});

it('numbers nodes without loading the addon, as reading a field does', () => {
  expect(numberNodes(boxMesh(2), 2).nodeCount).toBe(9);
  expect(numberBrokenNodes(boxMesh(2), 1).nodeCount).toBe(6);
  expect(loadedAddon()).toBeUndefined();
});
