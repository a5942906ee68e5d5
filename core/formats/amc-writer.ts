// Writes ALBERTA's macro files.
import { InputError } from '../base/errors.js';
import type { Gluing, Mesh, Part } from '../mesh/mesh.js';
import { transformationsOf } from './amc-periodic.js';

const spell = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

function table(key: string, numbers: ArrayLike<number>, width: number): string {
  const lines = [`\n${key}:`];
  for (let at = 0; at < numbers.length; at += width) {
    let line = spell(numbers[at]);
    for (let i = 1; i < width; i++) line += ` ${spell(numbers[at + i])}`;
    lines.push(line);
  }
  return `${lines.join('\n')}\n`;
}

/** Hands out numbers from `first` up that none of the parts goes by. */
function spareNumbers(parts: readonly Part[], first = 1): () => number {
  const taken = new Set(parts.map((part) => part.tag));
  let last = first - 1;
  return () => {
    do last++;
    while (taken.has(last));
    return last;
  };
}

/** One number per item. Where parts overlap, the smaller wins. Parts without a number get one, named in a comment. */
function labelled(parts: readonly Part[], labels: Int32Array, spare: () => number, what: string): string {
  const numbers = new Map(parts.map((part) => [part, part.tag ?? spare()]));
  for (const part of [...parts].sort((a, b) => b.members.length - a.members.length)) {
    for (const member of part.members) labels[member] = numbers.get(part) ?? 0;
  }
  return [...numbers]
    .filter(([part, number]) => part.name !== String(number))
    .map(([part, number]) => `# ${what} ${number} is ${part.name.replace(/[\s\p{Cc}]+/gu, ' ')}\n`)
    .join('');
}

function periodicTables(mesh: Mesh, gluing: Gluing): string {
  const { dimension: d, worldDimension: n } = mesh;
  const matrices = transformationsOf(mesh, gluing);
  if (matrices !== undefined) {
    const rows = matrices.flatMap((matrix) => [...matrix, ...new Array<number>(n).fill(0), 1]);
    return `\nnumber of wall transformations: ${matrices.length}\n${table('wall transformations', rows, n + 1)}`;
  }
  const pairs = gluing.vertices.map(
    (_, at) => gluing.vertices[at - (at % (2 * d)) + ((at % (2 * d)) >> 1) + (at & 1) * d],
  );
  const count = gluing.sides.length / 2;
  return `\nnumber of wall vertex transformations: ${count}\n${table('wall vertex transformations', pairs, 2)}`;
}

/** AMDiS's tables of walls, with the names of their parts and the number for "none". */
const WALL_TABLES = [
  { key: 'surface region', pattern: /^surface (\d+)$/, none: -1 },
  { key: 'projections', pattern: /^projection (\d+)$/, none: 0 },
];

/** A mesh of simplices as a macro triangulation. The format has no curved cells, interfaces or sets of points. */
export function formatAmc(mesh: Mesh): string {
  if (!mesh.simplicial || mesh.dimension === 0) {
    const kinds = [...new Set(mesh.blocks.map((block) => block.kind))].join(' and ');
    throw new InputError(`a macro file holds edges, triangles or tetrahedra, but this mesh has cells of kind ${kinds}`);
  }
  const { dimension: d, neighbours, gluing, elementTypes } = mesh;
  const walls = mesh.parts.filter((part) => part.dimension === d - 1);
  const boundaries = walls
    .filter((part) => part.tag !== undefined || !WALL_TABLES.some(({ pattern }) => pattern.test(part.name)))
    .filter((part) => part.members.some((side) => neighbours[side] < 0))
    .map((part) => (part.tag === 0 || (part.tag === 1 && part.ungrouped) ? { ...part, tag: undefined } : part));
  const types = new Int32Array(neighbours.length);
  // Type 1 means Dirichlet, so it stays unused on a mesh whose numbers nobody chose.
  const spare = spareNumbers(boundaries, walls.some((part) => part.ungrouped) ? 2 : 1);
  let legend = labelled(boundaries, types, spare, 'boundary type');
  const unnamed = spare();
  for (let side = 0; side < types.length; side++) types[side] = neighbours[side] < 0 ? types[side] || unnamed : 0;

  let tables = table('element boundaries', types, d + 1);
  if (d === 3 && elementTypes?.some((type) => type > 0)) tables += table('element type', elementTypes, 1);
  if (gluing !== undefined && gluing.sides.length > 0) tables += periodicTables(mesh, gluing);
  const regions = mesh.parts.filter((part) => part.dimension === d);
  if (regions.length > 0) {
    const labels = new Int32Array(mesh.cellCount).fill(-1);
    legend += labelled(regions, labels, spareNumbers(regions), 'region');
    tables += table('element region', labels, 1);
  }
  for (const { key, pattern, none } of WALL_TABLES) {
    const parts = walls.filter((part) => part.tag === undefined && pattern.test(part.name));
    if (parts.length === 0) continue;
    const labels = new Int32Array(types.length).fill(none);
    for (const { name, members } of parts) for (const side of members) labels[side] = Number(name.split(' ')[1]);
    tables += table(key, labels, d + 1);
  }
  return [
    legend,
    `DIM: ${d}\nDIM_OF_WORLD: ${mesh.worldDimension}\n\n`,
    `number of vertices: ${mesh.vertexCount}\nnumber of elements: ${mesh.cellCount}\n`,
    table('vertex coordinates', mesh.coordinates, mesh.worldDimension),
    table('element vertices', mesh.blocks[0].vertices, d + 1),
    tables,
  ].join('');
}
