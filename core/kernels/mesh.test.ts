import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import {
  boxMesh,
  glued,
  kuhnBox,
  randomMarks,
  scrambled,
  seeded,
  simplexMesh,
  unitShifts,
} from '../../tests/support/meshes.js';
import { withBoundaries } from '../../tests/support/shapes.js';
import { countRefusals, recordCalls } from '../../tests/support/spoil.js';
import { interpolate } from '../fem/interpolate.js';
import { Space } from '../fem/space.js';
import { transfer } from '../fem/transfer.js';
import { macroLeaves } from '../mesh/forest/corners.js';
import { Forest } from '../mesh/forest/forest.js';
import { numberNodes } from '../mesh/numbering.js';
import { configure, kernels } from './kernels.js';

afterEach(() => configure({ backend: 'native', threads: 2 }));

const named = (mesh) => withBoundaries(mesh, (x) => (x < 0.3 ? 'left' : 'rest'));

const arraysOf = (mesh) =>
  [
    mesh.coordinates,
    mesh.blocks[0].vertices,
    mesh.neighbours,
    mesh.vertexParents,
    mesh.elementTypes,
    mesh.gluing?.vertices,
  ]
    .concat(mesh.parts.map((part) => part.members))
    .join('\n');

/** Uniform, local and mixed steps, with a field carried along. */
function history(macro, random) {
  const forest = new Forest(macro);
  let field = interpolate(new Space(forest.mesh, 'P2', 2), '[sin(3*x + y), exp(z - x)]');
  const steps = [
    () => forest.refineAll(macro.dimension),
    () => forest.adapt(randomMarks(forest.mesh, random, 0, 3, 0.1)),
    () => forest.adapt(randomMarks(forest.mesh, random, -3, 1)),
    () => forest.refineAll(1),
  ];
  return steps.map((step, i) => {
    step();
    field = transfer(field, new Space(forest.mesh, i < 3 ? 'P2' : 'P1', 2));
    return { arrays: arraysOf(forest.mesh), values: field.values };
  });
}

function expectSameHistory(makeMacro, seed) {
  const [native, twin] = ['native', 'js'].map((backend) => {
    configure({ backend });
    return history(makeMacro(seeded(seed)), seeded(seed + 1));
  });
  for (const [i, { arrays, values }] of native.entries()) {
    expect(arrays === twin[i].arrays).toBe(true);
    expect(values.every((value, k) => Math.abs(value - twin[i].values[k]) < 1e-13)).toBe(true);
  }
}

describe.each([1, 2, 3])('in %i dimensions the addon and its twin', (d) => {
  it('make the same meshes and carry the same values', () => {
    const macro = (random) => named(scrambled(boxMesh(d, d < 3 ? 3 : 1), random));
    fc.assert(
      fc.property(fc.noShrink(fc.nat()), (seed) => expectSameHistory(macro, seed)),
      { seed: 5, numRuns: 8 },
    );
  });

  it.each([1, 2])('do so with periodic walls, %i boxes apart', (size) => {
    const macro = (random) => glued(scrambled(boxMesh(d, size), random), ...unitShifts(d));
    for (let seed = 0; seed < 3; seed++) expectSameHistory(macro, seed);
  });
});

// biome-ignore format: a table
it.each([
  ['a Klein bottle', glued(boxMesh(2), [1, 0, 1, 0, -1, 1], unitShifts(2)[1])],
  ['a cone of one cell', glued(simplexMesh([[0, 0], [1, 0], [0, 1]], [[1, 2, 0]]), [0, -1, 0, 1, 0, 0])],
  ['a quarter turn', glued(boxMesh(3, 2), [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0])],
  ['tetrahedra that meet only in an edge', simplexMesh(kuhnBox(3).points, [kuhnBox(3).cells[0], kuhnBox(3).cells[5]])],
])('the addon and its twin agree on %s', (_, macro) => expectSameHistory(() => macro, 1));

describe.each(['native', 'js'])('the %s bisector', (backend) => {
  function bisect(macro, marks, limit) {
    configure({ backend });
    return kernels().bisect({ leaves: macroLeaves(macro), glued: new Int32Array(), marks, expected: 0, limit });
  }

  it('goes up to its limit on leaves and no further', () => {
    expect(bisect(boxMesh(2), Int8Array.of(3, 3), 16).cuts).toHaveLength(17);
    expect(bisect(boxMesh(2), Int8Array.of(3, 3), 15)).toBe('too many leaves');
  });

  it('gives up on triangles that wait for each other in a ring', () => {
    // biome-ignore format: a table
    const wheel = simplexMesh([[0, 0], [1, 0], [0, 1], [-1, -1]], [[0, 1, 2], [0, 2, 3], [0, 3, 1]]);
    expect(bisect(wheel, Int8Array.of(1, 0, 0), 100)).toBe('bad labelling');
  });
});

it.each([2, 3, 4])('the addon numbers nodes of degree %i as TypeScript does', (degree) => {
  for (const d of [1, 2, 3]) {
    const mesh = scrambled(boxMesh(d, 3), seeded(d));
    const [native, twin] = ['native', 'js'].map((backend) => {
      configure({ backend });
      return numberNodes(mesh, degree);
    });
    expect(native).toEqual(twin);
    expect(native.nodeCount).toBe((3 * degree + 1) ** d);
  }
});

it.each([
  [2, 14],
  [3, 12],
])('threads do not change a mesh of dimension %i', (d, bisections) => {
  const [one, ...others] = [1, 2, 5].map((threads) => {
    configure({ backend: 'native', threads });
    const forest = new Forest(boxMesh(d));
    forest.refineAll(bisections);
    forest.adapt(randomMarks(forest.mesh, seeded(1), 0, 2, 0.1));
    return arraysOf(forest.mesh);
  });
  for (const other of others) expect(other === one).toBe(true);
});

describe("the addon's mesh loops", () => {
  const record = () =>
    recordCalls(['halveEveryEdge', 'bisect', 'sidesWithin', 'carry', 'numberNodes'], () => {
      for (const d of [1, 2, 3]) history(named(boxMesh(d)), seeded(d));
      history(glued(boxMesh(2), ...unitShifts(2)), seeded(4));
    }).map(([name, task]) => [name, name === 'bisect' ? { ...task, limit: 5000 } : task]);

  it('survive any spoilt argument', () => expect(countRefusals(record(), 6000)).toBeGreaterThan(2000));
});
