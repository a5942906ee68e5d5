import { describe, expect, it } from 'vitest';
import { boxMesh, glued, randomMarks, scrambled, seeded, unitShifts } from '../../tests/support/meshes.js';
import { Forest } from '../mesh/forest/forest.js';
import { mapPoint } from '../mesh/geometry.js';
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
