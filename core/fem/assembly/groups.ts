/**
 * Sorts the cells or sides of a region into groups. The items of a group lie alike in cells of one kind, so they share
 * their elements, their tables and their program, and one job serves them all.
 */
import { InputError } from '../../base/errors.js';
import { CELLS, type CellKind, facetKind, SIMPLICES } from '../../element/cells.js';
import { type PairedSides, type SidePairing, turnCode } from '../../kernels/jobs.js';
import { kernels } from '../../kernels/kernels.js';
import type { Mesh } from '../../mesh/mesh.js';
import { Domain } from '../../mesh/mesh.js';

/** Where to integrate. */
export type Region = Mesh | Domain;

export const meshOf = (region: Region): Mesh => (region instanceof Domain ? region.mesh : region);

/** How each item of a group lies in a cell of one block. */
export interface Placement {
  readonly mesh: Mesh;
  readonly block: number;
  /** Counted within the block. Absent: item i is cell i. */
  readonly cells?: Int32Array;
  /** The cell's local vertices that are the item's vertices, after the turn. */
  readonly corners: readonly number[];
  /** See `PairedSides`. */
  readonly turns?: Uint8Array;
}

/** Items that share their tables: cells of one kind, or sides that lie alike in their cells. */
export interface Group {
  readonly kind: CellKind;
  readonly count: number;
  /** Two at interior sides, else one. */
  readonly placements: readonly Placement[];
  /** The items as cell or side numbers. Absent: a whole block. */
  readonly members?: Int32Array;
}

/** Sides are described in slabs, so that the description stays small beside the mesh. */
const SLAB = 1 << 20;
/** A slab that is used at once should stay in the cache. */
const TRANSIENT_SLAB = 1 << 18;

const allCorners = (kind: CellKind): number[] => CELLS[kind].vertices.map((_, i) => i);

/** An item as its cells, each with the local vertices that the item has there. */
type Item = readonly { readonly cell: number; readonly corners: readonly number[] }[];

function sortIntoGroups(mesh: Mesh, members: Int32Array, count: number, itemAt: (index: number) => Item): Group[] {
  const alike = new Map<string, { first: Item; members: number[]; cells: number[][] }>();
  for (let index = 0; index < count; index++) {
    const item = itemAt(index);
    const key = item.map(({ cell, corners }) => `${mesh.blockOf(cell)}:${corners}`).join(' ');
    const group = alike.get(key) ?? { first: item, members: [], cells: item.map((): number[] => []) };
    alike.set(key, group);
    group.members.push(members[index]);
    for (const [side, { cell }] of item.entries()) group.cells[side].push(cell - mesh.blockStarts[mesh.blockOf(cell)]);
  }
  return Array.from(alike.values(), (group) => ({
    kind: facetKind(group.first[0].corners.length),
    count: group.members.length,
    members: Int32Array.from(group.members),
    placements: group.first.map(({ cell, corners }, side) => ({
      mesh,
      block: mesh.blockOf(cell),
      cells: Int32Array.from(group.cells[side]),
      corners,
    })),
  }));
}

/** Where the vertices of a side are among those of the cell beyond it. */
function cornersBeyond(mesh: Mesh, side: number, wall?: number): number[] {
  const d = mesh.dimension;
  const onWall = (which: number): Int32Array | undefined => mesh.gluing?.vertices.subarray(which * d, (which + 1) * d);
  const beyond = mesh.cellVertices(Math.floor(mesh.neighbours[side] / mesh.sideStride));
  return mesh
    .sideVertices(side)
    .map((vertex) => (wall === undefined ? vertex : (onWall(wall ^ 1)?.[onWall(wall)?.indexOf(vertex) ?? 0] ?? vertex)))
    .map((vertex) => beyond.indexOf(vertex));
}

type Room = PairedSides & { sides: Int32Array };

const roomFor = (count: number): Room => ({
  sides: new Int32Array(count),
  cells: new Int32Array(count),
  turns: new Uint8Array(count),
  otherCells: new Int32Array(count),
  otherTurns: new Uint8Array(count),
});

/** Turning each simplex so that the side is its facet 0 puts all sides in one group. */
function simplexSides(mesh: Mesh, pairing: Omit<SidePairing, 'dimension' | 'cellVertices'>): Group {
  const { dimension } = mesh;
  const { kind, vertices: cellVertices } = mesh.blocks[0];
  const count = kernels().pairSides({ ...pairing, dimension, cellVertices });
  const sides = pairing.sides.subarray(0, count);
  const corners = allCorners(kind).slice(1);
  const place = (cells: Int32Array, turns: Uint8Array): Placement => ({
    mesh,
    block: 0,
    corners,
    cells: cells.subarray(0, count),
    turns: turns.subarray(0, count),
  });
  const placements = [place(pairing.cells, pairing.turns)];
  if (pairing.neighbours !== undefined) placements.push(place(pairing.otherCells, pairing.otherTurns));
  if (pairing.neighbours !== undefined && mesh.gluing !== undefined) {
    const { otherTurns } = pairing;
    const walls = new Map(Array.from(mesh.gluing.sides, (side, wall) => [side, wall]));
    for (let i = 0; i < count; i++) {
      const wall = walls.get(sides[i]);
      if (wall !== undefined) otherTurns[i] = turnCode(otherTurns[i] % 4, cornersBeyond(mesh, sides[i], wall));
    }
  }
  return { kind: SIMPLICES[dimension - 1], count, members: sides, placements };
}

/** All interior sides of a mesh of simplices. The kernels find them, so that no list of them is ever made. */
function* interiorSlabs(mesh: Mesh, transient: boolean): Generator<Group> {
  const { neighbours } = mesh;
  const size = transient ? TRANSIENT_SLAB : SLAB;
  let room: Room | undefined;
  for (let first = 0; first < neighbours.length; first += size) {
    const count = Math.min(size, neighbours.length - first);
    if (room === undefined || !transient) room = roomFor(count);
    const group = simplexSides(mesh, { neighbours, search: { first, count }, ...room });
    if (group.count > 0) yield group;
  }
}

function* sideGroups(domain: Domain, oneSided: boolean, transient: boolean): Generator<Group> {
  const { mesh, name } = domain;
  if (mesh.simplicial && !oneSided && name === 'internal_sides' && !mesh.parts.some((part) => part.name === name)) {
    yield* interiorSlabs(mesh, transient);
    return;
  }
  const { members } = domain;
  const isInterior = (side: number): boolean => !oneSided && mesh.neighbours[side] >= 0;
  if (!mesh.simplicial) {
    yield* sortIntoGroups(mesh, members, members.length, (index) => {
      const side = members[index];
      const cell = Math.floor(side / mesh.sideStride);
      const own = { cell, corners: mesh.referenceCell(cell).facets[side % mesh.sideStride] };
      if (!isInterior(side)) return [own];
      return [own, { cell: Math.floor(mesh.neighbours[side] / mesh.sideStride), corners: cornersBeyond(mesh, side) }];
    });
    return;
  }
  for (const interior of oneSided ? [false] : [false, true]) {
    const sides = oneSided ? members : members.filter((side) => isInterior(side) === interior);
    const neighbours = interior ? mesh.neighbours : undefined;
    if (sides.length > 0) yield simplexSides(mesh, { ...roomFor(sides.length), sides, neighbours });
  }
}

/** Points, and edges of a solid: each is seen from one cell that has it. */
function lowerGroups({ mesh, members, dimension, name }: Domain): Group[] {
  const cellsAt = new Map(Array.from(members, (vertex): [number, number[]] => [vertex, []]));
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (const vertex of mesh.cellVertices(cell)) cellsAt.get(vertex)?.push(cell);
  }
  return sortIntoGroups(mesh, members, members.length / (dimension + 1), (index) => {
    const vertices = [...members.subarray(index * (dimension + 1), (index + 1) * (dimension + 1))];
    const cell = cellsAt.get(vertices[0])?.find((c) => vertices.every((v) => mesh.cellVertices(c).includes(v)));
    if (cell === undefined) throw new InputError(`member ${index} of the domain ${name} belongs to no element`);
    return [{ cell, corners: vertices.map((vertex) => mesh.cellVertices(cell).indexOf(vertex)) }];
  });
}

/**
 * The items of a region. With `oneSided`, an interior side is seen from its own cell only. With `transient`, the caller
 * has finished with each group before it asks for the next.
 */
export function* groupsOf(region: Region, oneSided = false, transient = false): Generator<Group> {
  const mesh = meshOf(region);
  if (region instanceof Domain && region.dimension < mesh.dimension) {
    yield* region.dimension === mesh.dimension - 1 ? sideGroups(region, oneSided, transient) : lowerGroups(region);
    return;
  }
  for (const [block, { kind }] of mesh.blocks.entries()) {
    const [first, end] = mesh.blockStarts.slice(block);
    const members = region instanceof Domain ? region.members.filter((cell) => cell >= first && cell < end) : undefined;
    const cells = members?.map((cell) => cell - first);
    const count = members?.length ?? end - first;
    if (count > 0) yield { kind, count, members, placements: [{ mesh, block, cells, corners: allCorners(kind) }] };
  }
}

/** Some of a group's items. */
export function pick({ kind, members, placements }: Group, items: Int32Array): Group {
  return {
    kind,
    count: items.length,
    members: members ? items.map((item) => members[item]) : items,
    placements: placements.map(({ cells, turns, ...rest }) => ({
      ...rest,
      cells: cells ? items.map((item) => cells[item]) : items,
      turns: turns && Uint8Array.from(items, (item) => turns[item]),
    })),
  };
}

/** For a mesh that was made from a domain, its cell for each member of that domain. */
const cellsByMember = ({ parent }: Mesh): Map<number, number> =>
  new Map(Array.from(parent?.domain.members ?? [], (member, cell) => [member, cell]));

/** The same items within `sub`, a mesh made from a domain of the group's mesh; undefined unless it holds them all. */
export function placeInSubmesh(group: Group, side: number, sub: Mesh): Placement | undefined {
  const own = group.placements[side];
  const domain = sub.parent?.domain;
  if (domain?.mesh !== own.mesh || domain.dimension < own.mesh.dimension - 1) return undefined;
  const isRegion = domain.dimension === own.mesh.dimension;
  if (!isRegion && CELLS[group.kind].dimension !== domain.dimension) return undefined;
  const indices = sub.derived(cellsByMember);
  const cells = Int32Array.from({ length: group.count }, (_, item) => {
    const member = isRegion ? own.mesh.blockStarts[own.block] + (own.cells?.[item] ?? item) : group.members?.[item];
    return indices.get(member ?? -1) ?? -1;
  });
  const block = sub.blockOf(cells[0]);
  const [first, end] = sub.blockStarts.slice(block);
  if (cells.some((cell) => cell < first || cell >= end)) return undefined;
  const within = { mesh: sub, block, cells: cells.map((cell) => cell - first) };
  return isRegion ? { ...own, ...within } : { ...within, corners: allCorners(group.kind) };
}
