import { SIMPLICES } from '../../core/element/cells.js';
import { gluingOf, pairWalls } from '../../core/formats/amc-periodic.js';
import { Mesh } from '../../core/mesh/mesh.js';

export const pointsOf = ({ coordinates, worldDimension: n }: Mesh, vertices: ArrayLike<number>): number[][] =>
  Array.from(vertices, (vertex) => [...coordinates.subarray(vertex * n, (vertex + 1) * n)]);

export const centreOf = (points: readonly number[][]): number[] =>
  points[0].map((_, k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** The measure of the simplex that these vectors span, by Gram-Schmidt. */
export function spanOf(vectors: readonly number[][]): number {
  const basis: number[][] = [];
  for (const vector of vectors) {
    basis.push(basis.reduce((rest, b) => rest.map((x, k) => x - (dot(rest, b) / dot(b, b)) * b[k]), vector));
  }
  return basis.reduce((product, b, i) => (product * Math.hypot(...b)) / (i + 1), 1);
}

/** The measure of a straight simplex; a point has measure 1. */
export function measureOf(mesh: Mesh, vertices: ArrayLike<number>): number {
  const [origin, ...others] = pointsOf(mesh, vertices);
  return spanOf(others.map((point) => point.map((x, k) => x - origin[k])));
}

export const cellsOf = (mesh: Mesh): Int32Array[] =>
  Array.from({ length: mesh.cellCount }, (_, cell) => mesh.cellVertices(cell));

export const totalMeasure = (mesh: Mesh): number => cellsOf(mesh).reduce((sum, cell) => sum + measureOf(mesh, cell), 0);

/** Per boundary type, the number of its walls and their measure. */
export function boundaryOf(mesh: Mesh): Record<string, number[]> {
  const walls = mesh.parts.filter((part) => part.dimension === mesh.dimension - 1 && part.tag !== undefined);
  const measure = (sides: Int32Array) =>
    [...sides].reduce((sum, side) => sum + measureOf(mesh, mesh.sideVertices(side)), 0);
  return Object.fromEntries(walls.map(({ name, members }) => [name, [members.length, measure(members)]]));
}

export function simplexMesh(points: readonly number[][], cells: readonly number[][]): Mesh {
  return new Mesh({
    worldDimension: points[0].length,
    coordinates: Float64Array.from(points.flat()),
    blocks: [{ kind: SIMPLICES[cells[0].length - 1], vertices: Int32Array.from(cells.flat()) }],
  });
}

const orders = (items: readonly number[]): number[][] =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => orders(items.filter((x) => x !== item)).map((rest) => [item, ...rest]));

/** The points and cells of the unit box, cut into `size` boxes a side and those into Kuhn simplices. */
export function kuhnBox(d: number, size = 1): { points: number[][]; cells: number[][] } {
  const steps = [1, size + 1, (size + 1) ** 2].slice(0, d);
  const points = Array.from({ length: (size + 1) ** d }, (_, i) =>
    steps.map((step) => (Math.floor(i / step) % (size + 1)) / size),
  );
  const corners = [...points.keys()].filter((i) => points[i].every((x) => x < 1));
  const cells = corners.flatMap((corner) =>
    orders(steps).map((order) => {
      const path = order.map((_, i) => order.slice(0, i + 1).reduce((sum, step) => sum + step, corner));
      return [corner, ...path.reverse()];
    }),
  );
  return { points, cells };
}

export function boxMesh(d: number, size = 1): Mesh {
  const { points, cells } = kuhnBox(d, size);
  return simplexMesh(points, cells);
}

/** Repeatable random numbers in [0, 1). */
export function seeded(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

export const shuffled = <T>(items: readonly T[], random: () => number): T[] =>
  items
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);

/** The same mesh with its vertices, its cells and the vertices of each cell in a random order. */
export function scrambled(mesh: Mesh, random: () => number): Mesh {
  const order = shuffled([...Array(mesh.vertexCount).keys()], random);
  const cells = cellsOf(mesh).map((cell) => shuffled([...cell], random).map((vertex) => order.indexOf(vertex)));
  return simplexMesh(pointsOf(mesh, order), shuffled(cells, random));
}

/** The mesh with its walls glued by isometries, each given as the rows of [M | t]. */
export function glued(mesh: Mesh, ...isometries: readonly number[][]): Mesh {
  const matrices = isometries.map((rows) => Float64Array.from(rows));
  return mesh.with({ gluing: gluingOf(mesh, pairWalls(mesh, matrices).flat(), matrices) });
}

/** The shift by 1 along each axis. */
export const unitShifts = (d: number): number[][] =>
  Array.from({ length: d }, (_, axis) =>
    Array.from({ length: d * (d + 1) }, (_entry, at) => Number(at % (d + 2) === 0 || at === axis * (d + 1) + d)),
  );

/** Marks from `least` to `most` on about that share of the cells. */
export const randomMarks = (mesh: Mesh, random: () => number, least: number, most: number, share = 1): Int8Array =>
  new Int8Array(mesh.cellCount).map(() => (random() < share ? least + Math.floor(random() * (most - least + 1)) : 0));
