import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CELLS, type CellKind } from '../../core/element/cells.js';
import { Field } from '../../core/fem/field.js';
import { Space, type Valued } from '../../core/fem/space.js';
import { mapPoint } from '../../core/mesh/geometry.js';
import { Mesh, type Part } from '../../core/mesh/mesh.js';
import { MIRRORED } from '../../core/mesh/orientation.js';
import { entitiesOf } from '../../core/mesh/submesh.js';
import { centreOf, pointsOf, seeded, shuffled } from './meshes.js';
import { scratchFolder } from './paths.js';

export const SQUARE_GEO = `mesh
4
header
 dimension 2
 nodes 4
 triangles 2
 edges 5
end header
0 0
1 0
1 1
0 1
t 0 1 2
t 0 2 3
e 0 1
e 1 2
e 2 0
e 2 3
e 3 0
domain
top
2 1 1
3
domain
boundary
2 1 4
0 1 3 4
`;

export function fieldText(approximation: string, values: readonly (number | string)[], mesh = 'square'): string {
  return `field\n1 ${values.length}\n${mesh}\n${approximation}\n\n${values.join('\n')}\n`;
}

/** A scratch folder with these files, and with square.geo. */
export function folderWith(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries({ 'square.geo': SQUARE_GEO, ...files }))
    writeFileSync(join(folder, name), content);
  return folder;
}

/** How a box with the corners 0 to 7 (bit i is a step along axis i) is cut into cells of each kind. */
const CUTS: Readonly<Record<string, string>> = {
  edge: '01',
  triangle: '013 032',
  quadrangle: '0132',
  tetrahedron: '0137 0157 0237 0267 0457 0467',
  prism: '013457 032476',
  hexahedron: '01324576',
};

export const CELL_MIXES: readonly (readonly CellKind[])[] = [
  ['edge'],
  ['triangle'],
  ['quadrangle'],
  ['quadrangle', 'triangle'],
  ['tetrahedron'],
  ['prism'],
  ['hexahedron'],
  ['hexahedron', 'prism'],
];

/** Turns that bring another vertex to the front of a cell. */
const TURNS: Readonly<Record<string, string[]>> = {
  edge: ['10'],
  triangle: ['120'],
  quadrangle: ['1230'],
  tetrahedron: ['1203', '3210'],
  prism: ['120453', '354021'],
  hexahedron: ['12305674', '32670154'],
};

/** Two boxes side by side with vertices and cells in any order and direction, a region, a wall and a corner point. */
export function sampleMesh(kinds: readonly CellKind[], seed: number, order = 1): Mesh {
  const random = seeded(seed);
  const d = CELLS[kinds[0]].dimension;
  const numbers = shuffled([...new Array(3 * 2 ** (d - 1)).keys()], random);
  const coordinates = new Float64Array(numbers.length * d);
  for (const [i, vertex] of numbers.entries()) {
    coordinates.set([i % 3, Math.floor(i / 3) % 2, Math.floor(i / 6)].slice(0, d), vertex * d);
  }
  const scramble = (kind: CellKind, cell: number[]) => {
    const turns = [MIRRORED[kind].join(''), ...TURNS[kind]];
    const chosen = Array.from({ length: 6 }, () => turns[Math.floor(random() * turns.length)]);
    return chosen.reduce((row, turn) => [...turn].map((i) => row[Number(i)]), cell);
  };
  const boxes = [0, 1].map((box) => {
    const kind = kinds[box % kinds.length];
    const cells = CUTS[kind]
      .split(' ')
      .map((word) => [...word].map((c) => numbers[box + (Number(c) & 1) + 3 * (Number(c) >> 1)]));
    return { kind, cells: cells.flatMap((cell) => scramble(kind, cell)) };
  });
  const joined = kinds.length > 1 ? boxes : [{ kind: kinds[0], cells: boxes.flatMap(({ cells }) => cells) }];
  const blocks = joined.map(({ kind, cells }) => ({ kind, vertices: Int32Array.from(cells) }));
  const bare = new Mesh({ name: 'sample', worldDimension: d, coordinates, blocks });
  const xOf = (vertices: ArrayLike<number>) => centreOf(pointsOf(bare, vertices))[0];
  const cells = Int32Array.from(new Array(bare.cellCount).keys());
  const parts: Part[] = [
    { name: 'west', dimension: d, members: cells.filter((cell) => xOf(bare.cellVertices(cell)) < 1) },
    {
      name: 'right',
      dimension: d - 1,
      members: bare.domain('boundary').members.filter((s) => xOf(bare.sideVertices(s)) === 2),
    },
    ...(d > 1 ? [{ name: 'corner', dimension: 0, members: Int32Array.of(numbers[0]) }] : []),
    ...(d > 2 ? [{ name: 'ridge', dimension: 1, members: Int32Array.of(numbers[0], numbers[1]) }] : []),
  ];
  if (order === 1) return bare.with({ parts });
  const bend = (x: readonly number[]) => x.map((value, c) => value + 0.05 * x[(c + 1) % d] ** 2);
  const { space, values } = sampleField(bare, `P${order}`, 'vector', bend);
  const bent = Float64Array.from(
    pointsOf(
      bare,
      numbers.map((_, i) => i),
    ).flatMap(bend),
  );
  return bare.with({ parts, coordinates: bent, geometry: { order, coordinates: values, cellNodes: space.cellNodes } });
}

type Values = (point: number[], cell: number) => readonly number[];

const wave: Values = ([x, y = 0, z = 0]) => [1, 2, 3, 4, 5, 6].map((c) => Math.sin(c * x + 2 * y - 3 * z) + c * y);

/** The interpolant of a function; a discontinuous one also jumps from cell to cell. */
export function sampleField(mesh: Mesh, approximation: string, valued: Valued | number = 'scalar', f = wave): Field {
  const field = new Field(new Space(mesh, approximation, valued));
  const { space, values } = field;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (const [i, node] of space.nodesOf(cell).entries()) {
      const value = f(mapPoint(mesh, cell, space.element(mesh.blockOf(cell)).nodes[i]), cell);
      const jump = space.continuous || f !== wave ? 0 : cell;
      for (let c = 0; c < space.components; c++) values[node * space.components + c] = value[c] + jump;
    }
  }
  return field;
}

const placeKey = (point: readonly number[]): string => point.map((x) => Math.round(x * 1e6 + 0.123)).join();

/** Expects the same function on the same cells, however vertices and cells are numbered and turned. */
export function expectSameField(found: Field, wanted: Field, tolerance = 1e-12): void {
  const { mesh } = wanted.space;
  const other = found.space.mesh;
  expect([other.worldDimension, other.cellCount, found.space.components]).toEqual([
    mesh.worldDimension,
    mesh.cellCount,
    wanted.space.components,
  ]);
  const degree = Math.max(1, wanted.space.degree, mesh.geometry.order);
  const table = (field: Field) => {
    const { space } = field;
    const nodes = new Space(space.mesh, `P${degree}d`);
    const entries = new Map<string, number[]>();
    for (let cell = 0; cell < space.mesh.cellCount; cell++) {
      const centre = placeKey(centreOf(pointsOf(space.mesh, space.mesh.cellVertices(cell))));
      for (const node of nodes.element(space.mesh.blockOf(cell)).nodes) {
        entries.set(`${centre} ${placeKey(mapPoint(space.mesh, cell, node))}`, field.inCell(cell, node));
      }
    }
    return entries;
  };
  const values = table(found);
  let worst = 0;
  for (const [place, value] of table(wanted)) {
    worst = Math.max(worst, ...value.map((x, c) => Math.abs(x - (values.get(place)?.[c] ?? Infinity))));
  }
  expect(worst).toBeLessThanOrEqual(tolerance);
}

/** Each part's members by their centres. */
export function partsByPlace(mesh: Mesh): Record<string, string[]> {
  const places = (part: Part) => {
    const members = entitiesOf(mesh, part);
    return Array.from({ length: members.count }, (_, i) => placeKey(centreOf(pointsOf(mesh, members.row(i))))).sort();
  };
  return Object.fromEntries(mesh.parts.map((part) => [`${part.name} ${part.dimension}`, places(part)]));
}
