import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { boxMesh, glued, randomMarks, scrambled, seeded, unitShifts } from '../../tests/support/meshes.js';
import { withBoundaries } from '../../tests/support/shapes.js';
import { countRefusals, recordCalls } from '../../tests/support/spoil.js';
import { interpolate } from '../fem/interpolate.js';
import { Space } from '../fem/space.js';
import { transfer } from '../fem/transfer.js';
import { Forest } from '../mesh/forest/forest.js';
import { configure, kernels } from './kernels.js';

afterEach(() => configure({ backend: 'native', threads: 2 }));

const named = (mesh) => withBoundaries(mesh, (x) => (x < 0.3 ? 'left' : 'rest'));

const arraysOf = (mesh) =>
  [mesh.coordinates, mesh.blocks[0].vertices, mesh.neighbours, mesh.vertexParents, mesh.elementTypes]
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

describe.each([1, 2, 3])('in %i dimensions the addon and its twin', (d) => {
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

  it('make the same meshes and carry the same values', () => {
    const macro = (random) => named(scrambled(boxMesh(d, d < 3 ? 3 : 1), random));
    fc.assert(
      fc.property(fc.noShrink(fc.nat()), (seed) => expectSameHistory(macro, seed)),
      { seed: 5, numRuns: 8 },
    );
  });

  it('do so with periodic walls', () => expectSameHistory(() => glued(boxMesh(d, 2), ...unitShifts(d)), 1));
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
    }).map(([name, task]) => [name, name === 'bisect' ? { ...task, limit: 5000 } : task]);

  it('survive any spoilt argument', () => expect(countRefusals(record(), 6000)).toBeGreaterThan(2000));

  it('decline to pass the limit on leaves', () => {
    const [, task] = record().find(([name]) => name === 'bisect');
    expect(kernels().bisect({ ...task, marks: task.marks.fill(40) })).toBeUndefined();
  });
});
