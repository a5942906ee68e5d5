import { CELLS, type CellKind } from '../../core/element/cells.js';
import { Field } from '../../core/fem/field.js';
import { Space, type Valued } from '../../core/fem/space.js';
import { mapPoint } from '../../core/mesh/geometry.js';
import { Mesh, type Part } from '../../core/mesh/mesh.js';
import { BOUNDARY } from '../../core/mesh/neighbours.js';

type Point = (x: number, y: number, z: number) => number | number[];

/** The cells of one box of a grid, by corner: bit i of a corner is its step along axis i. */
const SPLITS: Partial<Record<CellKind, string>> = {
  edge: '01',
  triangle: '013 032',
  quadrangle: '0132',
  tetrahedron: '0137 0327 0267 0647 0457 0517',
  prism: '013457 032476',
  hexahedron: '01324576',
};

/** The unit box with `n` steps per axis, less the boxes whose centres `keep` refuses. */
export function gridMesh(kind: CellKind, n: number, keep?: (x: number, y: number, z: number) => boolean): Mesh {
  const d = CELLS[kind].dimension;
  const digit = (index: number, base: number, axis: number): number => Math.floor(index / base ** axis) % base;
  const coordinates = new Float64Array(d * (n + 1) ** d).map((_, i) => digit(Math.floor(i / d), n + 1, i % d) / n);
  const number = (i: number, j: number, k: number): number => i + (n + 1) * (j + (n + 1) * k);
  const shifts = [...(SPLITS[kind] ?? '').replaceAll(' ', '')]
    .map(Number)
    .map((c) => number(c & 1, (c >> 1) & 1, c >> 2));
  const vertices: number[] = [];
  for (let box = 0; box < n ** d; box++) {
    const [i, j, k] = [0, 1, 2].map((axis) => digit(box, n, axis));
    if (keep?.((i + 0.5) / n, (j + 0.5) / n, (k + 0.5) / n) ?? true)
      for (const shift of shifts) vertices.push(number(i, j, k) + shift);
  }
  return new Mesh({
    name: kind,
    worldDimension: d,
    coordinates,
    blocks: [{ kind, vertices: Int32Array.from(vertices) }],
  });
}

/** The interpolant of a function. */
export function fieldOf(mesh: Mesh, approximation: string, value: Point, valued: Valued | number = 'scalar'): Field {
  const field = new Field(new Space(mesh, approximation, valued));
  const done = new Uint8Array(field.space.nodeCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { nodes } = field.space.element(mesh.blockOf(cell));
    for (const [i, node] of field.space.nodesOf(cell).entries()) {
      if (done[node]) continue;
      done[node] = 1;
      const [x, y = 0, z = 0] = mapPoint(mesh, cell, nodes[i]);
      field.values.set([value(x, y, z)].flat(), node * field.space.components);
    }
  }
  return field;
}

/** The image of a straight mesh under a map, with cells of the given order. */
export function warped(mesh: Mesh, order: number, map: (x: number, y: number, z: number) => number[]): Mesh {
  const worldDimension = map(0.1, 0.2, 0.3).length;
  const d = mesh.worldDimension;
  const coordinates = Float64Array.from(
    Array.from({ length: mesh.vertexCount }, (_, vertex) => {
      const [x, y = 0, z = 0] = mesh.coordinates.subarray(vertex * d, (vertex + 1) * d);
      return map(x, y, z);
    }).flat(),
  );
  if (order === 1) return mesh.with({ worldDimension, coordinates });
  const { values, space } = fieldOf(mesh, `P${order}`, map, worldDimension);
  return mesh.with({
    worldDimension,
    coordinates,
    geometry: { order, coordinates: values, cellNodes: space.cellNodes },
  });
}

/** The unit disc as four curved triangles round its centre. */
export function coarseDisc(order: number): Mesh {
  const coordinates = Float64Array.of(0, 0, 1, 0, 0, 1, -1, 0, 0, -1);
  const vertices = Int32Array.of(0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1);
  const diamond = new Mesh({ name: 'disc', worldDimension: 2, coordinates, blocks: [{ kind: 'triangle', vertices }] });
  return warped(diamond, order, (x, y) => {
    const radius = Math.abs(x) + Math.abs(y);
    const angle = ((Math.PI / 2) * Math.abs(y)) / (radius || 1);
    return [Math.sign(x) * radius * Math.cos(angle), Math.sign(y) * radius * Math.sin(angle)];
  });
}

/** Names each side on the boundary after the mean of its vertices. */
export function withBoundaries(mesh: Mesh, nameAt: (x: number, y: number, z: number) => string): Mesh {
  const sides = new Map<string, number[]>();
  const d = mesh.worldDimension;
  for (const [side, other] of mesh.neighbours.entries()) {
    if (other !== BOUNDARY) continue;
    const vertices = mesh.sideVertices(side);
    const mean = (c: number): number =>
      c < d ? vertices.reduce((sum, v) => sum + mesh.coordinates[v * d + c], 0) / vertices.length : 0;
    const name = nameAt(mean(0), mean(1), mean(2));
    sides.set(name, [...(sides.get(name) ?? []), side]);
  }
  const parts = [...sides].map(
    ([name, members]): Part => ({ name, dimension: mesh.dimension - 1, members: Int32Array.from(members) }),
  );
  return mesh.with({ parts: [...mesh.parts, ...parts] });
}

/** The L-shape round (`centre`, `centre`), in rings of triangles that halve in size `levels` times. */
export function gradedCorner(levels: number, centre = 0): Mesh {
  const rim = [
    [1, 0],
    [1, 0.5],
    [1, 1],
    [0.5, 1],
    [0, 1],
    [-0.5, 1],
    [-1, 1],
    [-1, 0.5],
    [-1, 0],
    [-1, -0.5],
    [-1, -1],
    [-0.5, -1],
    [0, -1],
  ];
  const coordinates = [centre, centre];
  const vertices: number[] = [];
  for (let ring = 0; ring <= levels; ring++) {
    for (const [i, point] of rim.entries()) {
      const a = coordinates.push(...point.map((x) => centre + x * 2 ** -ring)) / 2 - 1;
      const b = a + rim.length;
      if (i === rim.length - 1) continue;
      if (ring === levels) vertices.push(a, a + 1, 0);
      else vertices.push(...(i % 2 ? [a, a + 1, b, a + 1, b + 1, b] : [a, a + 1, b + 1, a, b + 1, b]));
    }
  }
  const blocks = [{ kind: 'triangle' as const, vertices: Int32Array.from(vertices) }];
  return new Mesh({ name: 'corner', worldDimension: 2, coordinates: Float64Array.from(coordinates), blocks });
}

/** The singular harmonic function of that L-shape. */
export const cornerFunction = (x: number, y: number): number =>
  Math.hypot(x, y) ** (2 / 3) * Math.sin((2 / 3) * (Math.atan2(y, x) + (y < 0 ? 2 * Math.PI : 0)));
