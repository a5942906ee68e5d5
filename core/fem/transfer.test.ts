import { describe, expect, it } from 'vitest';
import { boxMesh, glued, randomMarks, scrambled, seeded, unitShifts } from '../../tests/support/meshes.js';
import { Forest } from '../mesh/forest/forest.js';
import { mapPoint } from '../mesh/geometry.js';
import type { Mesh } from '../mesh/mesh.js';
import { findNeighbours } from '../mesh/neighbours.js';
import { Field } from './field.js';
import { Space } from './space.js';
import { transfer } from './transfer.js';

function sampled(space: Space, f: (x: number[], component: number) => number): Field {
  const field = new Field(space);
  const { components, mesh } = space;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (const [i, node] of space.nodesOf(cell).entries()) {
      const x = mapPoint(mesh, cell, space.element(0).nodes[i]);
      for (let c = 0; c < components; c++) field.values[node * components + c] = f(x, c);
    }
  }
  return field;
}

const gap = (a: Field, b: Field): number =>
  a.values.reduce((most, x, i) => Math.max(most, Math.abs(x - b.values[i])), 0);

describe.each([1, 2, 3])('in %d dimensions', (d) => {
  it.each(['P0', 'P1', 'P2', 'P3', 'P4', 'P1d', 'P3d'])('%s keeps polynomials through any adaptation', (name) => {
    const random = seeded(d);
    const forest = new Forest(scrambled(boxMesh(d), random));
    const space = new Space(forest.mesh, name, 2);
    const f = (x: number[], c: number): number =>
      c + x.reduce((sum, y, k) => sum + y / (k + c + 2), 0.1) ** space.degree;
    let field = sampled(space, f);
    for (let step = 0; step < 5; step++) {
      const refining = randomMarks(forest.mesh, random, 1, 3, 3 / forest.mesh.cellCount);
      forest.adapt(refining.map((mark) => mark || -(step % 2)));
      field = transfer(field, space.like(forest.mesh));
    }
    expect(forest.mesh.cellCount).toBeGreaterThan(space.mesh.cellCount);
    expect(gap(field, sampled(field.space, f))).toBeLessThan(1e-12);
  });

  it.each(['P0', 'P1', 'P2', 'P4'])('any periodic %s function survives refinement and coarsening back', (name) => {
    const random = seeded(7);
    const forest = new Forest(glued(boxMesh(d, 2), ...unitShifts(d)));
    const field = sampled(new Space(forest.mesh, name), random);
    forest.adapt(randomMarks(forest.mesh, random, 1, 4));
    expect(gap(transfer(transfer(field, field.space.like(forest.mesh)), field.space), field)).toBeLessThan(1e-13);
  });

  it.each(['P1', 'P2', 'P3', 'P2d'])('coarsening interpolates %s at the nodes', (name) => {
    const f = (x: number[]): number => Math.sin(x.reduce((sum, y, k) => sum + (k + 2) * y, 0));
    const forest = new Forest(boxMesh(d));
    forest.refineAll(1);
    const coarse = new Space(forest.mesh, name);
    forest.refineAll(4);
    expect(gap(transfer(sampled(coarse.like(forest.mesh), f), coarse), sampled(coarse, f))).toBeLessThan(1e-14);
  });
});

it('moves to a higher degree exactly, and refuses a stranger', () => {
  const f = ([x, y]: number[]): number => x * y;
  const forest = new Forest(boxMesh(2));
  const field = sampled(new Space(forest.mesh, 'P2'), f);
  forest.adapt(Int8Array.of(3, 0));
  const higher = new Space(forest.mesh, 'P3');
  expect(gap(transfer(field, higher), sampled(higher, f))).toBeLessThan(1e-14);
  expect(() => transfer(field, new Space(new Forest(boxMesh(2)).mesh, 'P2'))).toThrow(/one forest/);
});

describe('a copy that `with` has made', () => {
  const f = ([x, y]: number[]): number => x * y;
  const forest = new Forest(boxMesh(2));
  const coarse = forest.mesh;
  forest.adapt(Int8Array.of(3, 0));
  const fine = forest.mesh;
  const [{ kind, vertices }] = fine.blocks;
  const error = (from: Mesh, to: Mesh): number =>
    gap(transfer(sampled(new Space(from, 'P2'), f), new Space(to, 'P2')), sampled(new Space(to, 'P2'), f));

  it.each([
    { name: 'other' },
    { parts: [] },
    { coordinateSystem: 'rz' },
    { blocks: [{ kind, vertices: vertices.slice() }] },
  ])('gives and takes fields: %#', (changes) => {
    expect(error(coarse, fine.with(changes))).toBeLessThan(1e-15);
    expect(error(fine.with(changes).with({ name: 'again' }), coarse)).toBeLessThan(1e-15);
  });

  it('takes the function along with its vertices', () => {
    const doubled = (mesh: Mesh): Mesh => mesh.with({ coordinates: mesh.coordinates.map((x) => 2 * x) });
    expect(error(doubled(coarse), doubled(fine))).toBeLessThan(1e-15);
    const moved = transfer(sampled(new Space(coarse, 'P2'), f), new Space(doubled(fine), 'P2'));
    expect(moved.at([0.6, 1.4])).toBeCloseTo(0.3 * 0.7, 14);
  });

  it.each([
    ['fewer cells', vertices.slice(3)],
    ['its cells in another order', Int32Array.of(...vertices.slice(3), ...vertices.slice(0, 3))],
    ['a cell turned', Int32Array.of(vertices[1], vertices[2], vertices[0], ...vertices.slice(3))],
  ])('is a stranger if it has %s', (_, others) => {
    const copy = fine.with({ blocks: [{ kind, vertices: others }] });
    expect(() => error(coarse, copy)).toThrow(/one forest/);
    expect(() => error(copy, coarse)).toThrow(/one forest/);
    expect(copy.neighbours).toEqual(findNeighbours(copy));
  });

  it('starts a family of its own as the macro mesh of another forest', () => {
    expect(() => error(fine, new Forest(fine.with({ name: 'macro' })).mesh)).toThrow(/one forest/);
  });
});
