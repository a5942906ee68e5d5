import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  boxMesh,
  cellsOf,
  centreOf,
  glued,
  kuhnBox,
  measureOf,
  pointsOf,
  randomMarks,
  scrambled,
  seeded,
  shuffled,
  simplexMesh,
  totalMeasure,
  unitShifts,
} from '../../../tests/support/meshes.js';
import { Mesh, type Part } from '../mesh.js';
import { findNeighbours } from '../neighbours.js';
import { findFlatCell } from '../resolution.js';
import { Forest, ResolutionError } from './forest.js';

const forSeeds = (runs: number, check: (random: () => number) => void): void =>
  fc.assert(
    fc.property(fc.noShrink(fc.nat()), (seed) => check(seeded(seed))),
    { seed: 2, numRuns: runs },
  );

const arraysOf = (mesh: Mesh): string =>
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

const sidesMeasure = (mesh: Mesh, sides: Int32Array): number =>
  [...sides].reduce((sum, side) => sum + measureOf(mesh, mesh.sideVertices(side)), 0);

function partMeasure(mesh: Mesh, { dimension, members }: Part): number {
  if (dimension === mesh.dimension - 1) return sidesMeasure(mesh, members);
  if (dimension === mesh.dimension)
    return members.reduce((sum, cell) => sum + measureOf(mesh, mesh.cellVertices(cell)), 0);
  if (dimension === 0)
    return pointsOf(mesh, members)
      .flat()
      .reduce((sum, x) => sum + x, 0);
  return members.reduce((sum, _, at) => (at % 2 ? sum : sum + measureOf(mesh, members.subarray(at, at + 2))), 0);
}

/** A hanging node would leave sides without a neighbour, and so add to the boundary. */
function expectSound(mesh: Mesh, macro: Mesh): void {
  expect(findNeighbours(mesh).join()).toBe(mesh.neighbours.join());
  expect(totalMeasure(mesh)).toBeCloseTo(totalMeasure(macro), 10);
  const boundary = (of: Mesh): number => sidesMeasure(of, of.domain('boundary').members);
  expect(boundary(mesh)).toBeCloseTo(boundary(macro), 10);
  expect(mesh.parts.map((part) => part.name)).toEqual(macro.parts.map((part) => part.name));
  for (const [i, part] of mesh.parts.entries())
    expect(partMeasure(mesh, part)).toBeCloseTo(partMeasure(macro, macro.parts[i]), 10);
  expect([...new Set(mesh.blocks[0].vertices)].join()).toBe([...Array(mesh.vertexCount).keys()].join());
  const parents = mesh.vertexParents ?? new Int32Array();
  const misplaced = (vertex: number): boolean =>
    parents[2 * vertex] >= 0 &&
    `${centreOf(pointsOf(mesh, parents.subarray(2 * vertex, 2 * vertex + 2)))}` !== `${pointsOf(mesh, [vertex])[0]}`;
  expect([...Array(mesh.vertexCount).keys()].filter(misplaced)).toEqual([]);
  const { vertices = new Int32Array(), transformations = [] } = mesh.gluing ?? {};
  const d = mesh.dimension;
  const image = (matrix: Float64Array, points: number[][]): string =>
    `${points.map((p) => p.map((_, i) => [...p, 1].reduce((x, y, k) => x + y * matrix[i * (p.length + 1) + k], 0)))}`;
  for (let at = 0; at < vertices.length; at += 2 * d) {
    const [a, b] = [at, at + d].map((first) => pointsOf(mesh, vertices.subarray(first, first + d)));
    if (!transformations.some((m) => image(m, a) === `${b}` || image(m, b) === `${a}`))
      expect.fail(`${a} is glued to ${b}`);
  }
}

function withParts(mesh: Mesh, random: () => number): Mesh {
  const d = mesh.dimension;
  const some = (count: number): Int32Array => Int32Array.from(Array(count).keys()).filter(() => random() < 0.4);
  const parts: Part[] = [
    { name: 'region', dimension: d, members: some(mesh.cellCount) },
    { name: 'walls', dimension: d - 1, members: some(mesh.neighbours.length) },
  ];
  if (d > 1) parts.push({ name: 'points', dimension: 0, members: mesh.cellVertices(0).slice(1) });
  if (d > 2) parts.push({ name: 'edges', dimension: 1, members: mesh.cellVertices(0).slice() });
  return mesh.with({ parts });
}

const octahedron = simplexMesh(
  [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ],
  [0, 1].flatMap((x) => [2, 3].flatMap((y) => [4, 5].map((z) => [x, y, z]))),
);
const slit = simplexMesh(
  [
    [0, 0],
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
    [1, 0],
  ],
  [1, 2, 3, 4].map((i) => [0, i, i + 1]),
);

/** Each shape, with the isometries that glue its walls. */
const SHAPES: Record<string, [Mesh, ...number[][]]> = {
  interval: [boxMesh(1, 4)],
  square: [boxMesh(2, 2)],
  cube: [boxMesh(3, 2)],
  'two tetrahedra': [simplexMesh(kuhnBox(3).points, kuhnBox(3).cells.slice(0, 2))],
  'closed curve': [
    simplexMesh(
      [
        [0, 0, 0],
        [1, 0, 1],
        [0, 1, 0],
      ],
      [
        [0, 1],
        [1, 2],
        [2, 0],
      ],
    ),
  ],
  'closed surface': [octahedron],
  slit: [slit],
  'circle of one cell': [boxMesh(1), ...unitShifts(1)],
  'torus of two cells': [boxMesh(2), ...unitShifts(2)],
  'Klein bottle of two cells': [boxMesh(2), [1, 0, 1, 0, -1, 1], unitShifts(2)[1]],
  'cone of one cell': [
    simplexMesh(
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      [[0, 1, 2]],
    ),
    [0, -1, 0, 1, 0, 0],
  ],
  'three-torus of six cells': [boxMesh(3), ...unitShifts(3)],
  'three-torus': [boxMesh(3, 2), ...unitShifts(3)],
  'quarter turn': [boxMesh(3, 2), [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0]],
};

describe.each(Object.keys(SHAPES))('the forest over a scrambled %s', (name) => {
  const macroOf = (random: () => number): Mesh => {
    const [shape, ...isometries] = SHAPES[name];
    const mesh = withParts(scrambled(shape, random), random);
    return isometries.length > 0 ? glued(mesh, ...isometries) : mesh;
  };

  it('stays sound under random marks, and coarsens back to where it began', () =>
    forSeeds(8, (random) => {
      const macro = macroOf(random);
      const forest = new Forest(macro);
      const start = arraysOf(forest.mesh);
      const centres = (mesh: Mesh): number[] => cellsOf(mesh).flatMap((cell) => centreOf(pointsOf(mesh, cell)));
      expect(centres(forest.mesh)).toEqual(centres(macro).map((x) => expect.closeTo(x, 12)));
      for (let step = 0; step < 6; step++) {
        const share = Math.min(1, 8 / forest.mesh.cellCount);
        const refining = randomMarks(forest.mesh, random, 1, 4, share);
        forest.adapt(randomMarks(forest.mesh, random, -3, -1, (step % 2) * 0.9).map((mark, i) => refining[i] || mark));
        if (step % 3 === 2) expectSound(forest.mesh, macro);
      }
      forest.adapt(new Int8Array(forest.mesh.cellCount).fill(-127));
      expect(arraysOf(forest.mesh)).toBe(start);
      expect(forest.adapt(new Int8Array(macro.cellCount).fill(-1))).toBe(false);
    }));

  it('gives the same mesh for refineAll as for equal marks', () =>
    forSeeds(6, (random) => {
      const macro = macroOf(random);
      const marks = randomMarks(macro, random, 0, 1, random() < 0.5 ? 0 : 0.3);
      const bisections = 1 + Math.floor(random() * (macro.cellCount > 10 ? 4 : 7));
      const [swept, marked] = [new Forest(macro), new Forest(macro)];
      swept.adapt(marks);
      swept.refineAll(bisections);
      marked.adapt(marks);
      marked.adapt(new Int8Array(marked.mesh.cellCount).fill(bisections));
      const sortedParents = ({ mesh }: Forest): Mesh =>
        mesh.with({
          vertexParents: mesh.vertexParents?.map((v, at, all) => (at & 1 ? Math.max : Math.min)(v, all[at ^ 1])),
        });
      expect(arraysOf(sortedParents(swept))).toBe(arraysOf(sortedParents(marked)));
      expect(swept.levels()).toEqual(marked.levels());
    }));
});

describe('labelling', () => {
  it('survives deep refinement of whatever it keeps, for any vertex orders and element types', () => {
    let kept = 0;
    forSeeds(400, (random) => {
      const { points, cells } = kuhnBox(3);
      const some = cells.slice(0, 2 + Math.floor(random() * 2)).map((cell) => shuffled(cell, random));
      const macro = simplexMesh(points, some).with({ elementTypes: Uint8Array.from(some, () => 3 * random()) });
      let repaired = false;
      const forest = new Forest(macro, { warn: () => (repaired = true) });
      if (repaired) return;
      kept++;
      for (let step = 0; step < 6; step++)
        forest.adapt(randomMarks(forest.mesh, random, 1, 4, 4 / forest.mesh.cellCount));
      expect(findNeighbours(forest.mesh).join()).toBe(forest.mesh.neighbours.join());
    });
    expect(kept).toBeGreaterThan(40);
  });

  it('breaks a cycle of triangles, and says so if the file chose the labelling', () => {
    const wheel = simplexMesh(
      [
        [0, 0],
        [1, 0],
        [0, 1],
        [-1, 0],
        [0, -1],
      ],
      [1, 2, 3, 4].map((i) => [0, i, (i % 4) + 1]),
    );
    const warnings: string[] = [];
    const { mesh } = new Forest(wheel.with({ elementTypes: new Uint8Array(4) }), {
      warn: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringContaining('cycle')]);
    expect(cellsOf(mesh).map((cell) => pointsOf(mesh, cell)[2])).toEqual(Array(4).fill([0, 0]));
  });

  it('finds the Kuhn labelling of a scrambled grid again', () => {
    const forest = new Forest(scrambled(boxMesh(3, 2), seeded(1)));
    forest.refineAll(1);
    expect(forest.mesh.cellCount).toBe(96);
    expect(forest.mesh.vertexCount).toBe(27 + 8);
  });
});

describe('depth and size', () => {
  it.each([0, 1])('refines an interval towards %d until double precision ends, and makes no flat cell', (x) => {
    const forest = new Forest(boxMesh(1));
    const mark = (): Int8Array =>
      new Int8Array(forest.mesh.cellCount).fill(3, x === 0 ? 0 : -1, x === 0 ? 1 : undefined);
    while (forest.adapt(mark()));
    expect(forest.unresolved).toBe(1);
    expect(Math.max(...forest.levels())).toBeGreaterThan(x === 0 ? 450 : 40);
    expect(findFlatCell(forest.mesh)).toBe(-1);
    expect(() => forest.refineAll(1)).toThrow(ResolutionError);
  });

  it.each([2, 3])('does so at a corner in %d dimensions', (d) => {
    const forest = new Forest(boxMesh(d));
    const atCorner = (cell: Int32Array): boolean => pointsOf(forest.mesh, cell).some((p) => p.every((x) => x === 1));
    while (forest.adapt(Int8Array.from(cellsOf(forest.mesh), (cell) => (atCorner(cell) ? 2 : 0))));
    expect(Math.max(...forest.levels())).toBeGreaterThan(40 * d);
    expect(findFlatCell(forest.mesh)).toBe(-1);
  });

  it.each([1e-60, 1e60])('has no length of its own: a cube of side %d refines as the unit cube does', (side) => {
    const unit = scrambled(boxMesh(3), seeded(3));
    const [a, b] = [unit, unit.with({ coordinates: unit.coordinates.map((x) => x * side) })].map(
      (mesh) => new Forest(mesh),
    );
    for (const forest of [a, b]) forest.refineAll(5);
    expect(b.mesh.blocks).toEqual(a.mesh.blocks);
  });

  it('refuses what is too large with its size, and cells that are not simplices', () => {
    expect(() => new Forest(boxMesh(2)).refineAll(80)).toThrow(/2\.4e\+24 elements; the limit/);
    expect(() => new Forest(boxMesh(2)).adapt(Int8Array.of(40, 0))).toThrow(/1\.1e\+12 elements/);
    const blocks = [{ kind: 'quadrangle' as const, vertices: Int32Array.of(0, 1, 3, 2) }];
    expect(() => new Forest(new Mesh({ ...boxMesh(2), blocks, geometry: undefined }))).toThrow(/kind quadrangle/);
  });
});

it.each([1, 2, 3])('names the facet between sibling leaves in %d dimensions', (d) => {
  const forest = new Forest(boxMesh(d));
  expect(new Set(forest.coarseningFacets())).toEqual(new Set([-1]));
  forest.refineAll(2);
  const { neighbours } = forest.mesh;
  for (const [leaf, facet] of forest.coarseningFacets().entries()) {
    expect(Math.floor(neighbours[leaf * (d + 1) + facet] / (d + 1))).toBe(leaf ^ 1);
  }
});
