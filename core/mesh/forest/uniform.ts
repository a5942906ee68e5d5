import { allocate } from '../../base/memory.js';
import { EntityTable } from '../entity-table.js';
import { type Leaves, renumbered } from './leaves.js';
import { childType, childVertices, facetVertices, MIDPOINT } from './rules.js';

/**
 * What `dimension` generations make of one cell. Its points are its vertices and the midpoints of its edges, in the
 * order in which the descendants first meet them. Sides count from the first descendant's first.
 */
interface Pattern {
  /** Per point, the two local vertices that it lies between; twice the same for a vertex. */
  readonly ends: Int32Array;
  /** The point at each vertex of each descendant. */
  readonly points: Int32Array;
  /** For each side inside the cell, its neighbour; 0 for the others. */
  readonly inner: Int32Array;
  /** At `4 * facet + piece`, the sides in the cell's facets. Odd pieces are nearer to the facet's second vertex. */
  readonly outer: Int32Array;
  /** The first vertex of each facet. */
  readonly anchors: Int32Array;
}

function makePattern(d: number, type: number): Pattern {
  // A point is written as the set of the local vertices that it lies between, one bit each.
  const locals = Array.from({ length: d + 1 }, (_, i) => i);
  let cells = [locals.map((i) => 1 << i)];
  for (let generation = 0, own = type; generation < d; generation++, own = childType(d, own)) {
    const children = childVertices(d, own);
    cells = cells.flatMap((cell) =>
      children.map((child) => child.map((i) => (i === MIDPOINT ? cell[0] | cell[1] : cell[i]))),
    );
  }
  const points = [...new Set(cells.flat())];
  const sides = cells.flatMap((cell) => cell.map((_, f) => cell.filter((_point, i) => i !== f).sort()));
  const outer = new Int32Array(16);
  for (const [side, own] of sides.entries()) {
    const facet = locals.find((i) => own.every((point) => !(point & (1 << i))));
    if (facet === undefined) continue;
    const [, b, c] = facetVertices(d, type, facet).map((i) => 1 << i);
    outer[4 * facet + Number(own.includes(b) || own.includes(b | c)) * Number(d > 1) + 2 * Number(own.includes(c))] =
      side;
  }
  const twin = (side: number): number => sides.findIndex((other, i) => i !== side && `${other}` === `${sides[side]}`);
  return {
    ends: Int32Array.from(points.flatMap((point) => [31 - Math.clz32(point & -point), 31 - Math.clz32(point)])),
    points: Int32Array.from(cells.flat(), (point) => points.indexOf(point)),
    inner: Int32Array.from(sides, (_, side) => Math.max(0, twin(side))),
    outer,
    anchors: Int32Array.from(locals, (facet) => facetVertices(d, type, facet)[0]),
  };
}

const known: Pattern[][] = [];

/** The cells of the finer mesh, numbered vertices, and for each new vertex its parents by their old numbers. */
interface Division {
  readonly cells: Int32Array;
  readonly neighbours: Int32Array;
  readonly parents: Int32Array;
  /** The new number of each old vertex. */
  readonly numbers: Int32Array;
}

function divideCells(
  { dimension: d, cells: coarse, types, cuts, parents: old }: Leaves,
  patterns: Pattern[],
): Omit<Division, 'neighbours'> {
  const width = d + 1;
  const block = width << d;
  const cellCount = cuts.length - 1;
  const cells = allocate(Int32Array, cellCount * block);
  const numbers = allocate(Int32Array, old.length / 2).fill(-1);
  const edges = new EntityTable('edges', numbers.length, cellCount * (d === 1 ? 1 : 1.5));
  const own = new Int32Array(10);
  let count = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const { ends, points } = patterns[d === 3 ? types[cell] : 0];
    for (let i = 0; i < ends.length; i += 2) {
      const a = coarse[cell * width + ends[i]];
      const b = coarse[cell * width + ends[i + 1]];
      if (a === b && numbers[a] < 0) numbers[a] = count;
      const vertex = a === b ? numbers[a] : edges.firstNode(Math.min(a, b), Math.max(a, b), d === 1 ? cell : 0, count);
      if (vertex === count) count++;
      own[i >> 1] = vertex;
    }
    for (let i = 0; i < block; i++) cells[cell * block + i] = own[points[i]];
  }
  const parents = allocate(Int32Array, 2 * count);
  edges.writeEnds(parents);
  return { cells, numbers, parents };
}

function divideSides({ dimension: d, cells, neighbours: coarse, types }: Leaves, patterns: Pattern[]): Int32Array {
  const width = d + 1;
  const block = width << d;
  const pieces = 1 << (d - 1);
  const neighbours = allocate(Int32Array, coarse.length << d);
  for (let cell = 0, first = 0; first < neighbours.length; cell++, first += block) {
    const { inner, outer, anchors } = patterns[d === 3 ? types[cell] : 0];
    for (let i = 0; i < block; i++) neighbours[first + i] = first + inner[i];
    for (let f = 0; f < width; f++) {
      const side = coarse[cell * width + f];
      if (side < 0) {
        for (let piece = 0; piece < pieces; piece++) neighbours[first + outer[4 * f + piece]] = -1;
        continue;
      }
      const other = (side / width) | 0;
      const facet = side - other * width;
      const beyond = patterns[d === 3 ? types[other] : 0];
      const flip = d > 1 && cells[cell * width + anchors[f]] !== cells[other * width + beyond.anchors[facet]] ? 1 : 0;
      for (let piece = 0; piece < pieces; piece++) {
        neighbours[first + outer[4 * f + piece]] = other * block + beyond.outer[4 * facet + (piece ^ flip)];
      }
    }
  }
  return neighbours;
}

/** A triangle's pattern written out, which is several times as fast. Edges are found through the neighbours. */
class TriangleDivision implements Division {
  readonly cells: Int32Array;
  readonly neighbours: Int32Array;
  readonly numbers: Int32Array;
  parents: Int32Array;
  private readonly coarse: Int32Array;
  private readonly across: Int32Array;
  private count = 0;

  constructor({ cells, neighbours, parents }: Leaves) {
    this.coarse = cells;
    this.across = neighbours;
    this.cells = allocate(Int32Array, 4 * cells.length);
    this.neighbours = allocate(Int32Array, 4 * cells.length);
    this.numbers = allocate(Int32Array, parents.length / 2).fill(-1);
    this.parents = allocate(Int32Array, parents.length + 2 * cells.length, parents.length + cells.length);
    for (let at = 0; at < cells.length; at += 3) this.divide(at);
    this.parents = this.parents.subarray(0, 2 * this.count);
  }

  private divide(at: number): void {
    const { coarse, cells, neighbours, numbers } = this;
    const out = 4 * at;
    const v0 = coarse[at];
    const v1 = coarse[at + 1];
    const v2 = coarse[at + 2];
    const m2 = this.halve(at + 2, v0, v1, out + 5, out + 8);
    if (numbers[v2] < 0) numbers[v2] = this.count++;
    const m1 = this.halve(at + 1, v0, v2, out + 4, out);
    if (numbers[v0] < 0) numbers[v0] = this.count++;
    if (numbers[v1] < 0) numbers[v1] = this.count++;
    const m0 = this.halve(at, v1, v2, out + 6, out + 10);
    // The four triangles are (m2, v2, m1), (v0, m2, m1), (m2, v1, m0) and (v2, m2, m0).
    cells[out] = cells[out + 4] = cells[out + 6] = cells[out + 10] = m2;
    cells[out + 1] = cells[out + 9] = numbers[v2];
    cells[out + 2] = cells[out + 5] = m1;
    cells[out + 3] = numbers[v0];
    cells[out + 7] = numbers[v1];
    cells[out + 8] = cells[out + 11] = m0;
    neighbours[out + 1] = out + 3;
    neighbours[out + 3] = out + 1;
    neighbours[out + 2] = out + 11;
    neighbours[out + 11] = out + 2;
    neighbours[out + 7] = out + 9;
    neighbours[out + 9] = out + 7;
  }

  /** The midpoint of the side from a to b, whose halves are `nearA` and `nearB`. The later cell links both. */
  private halve(side: number, a: number, b: number, nearA: number, nearB: number): number {
    const { neighbours, parents } = this;
    const other = this.across[side];
    const facet = (other + 3) % 3;
    if (other >= 0 && other - facet < side - (side % 3)) {
      const first = 4 * (other - facet);
      const middle = this.cells[first + (facet === 0 ? 8 : 4 - 2 * facet)];
      const straight = parents[2 * middle] === a;
      if (parents[2 * middle + (straight ? 1 : 0)] === b && (straight || parents[2 * middle + 1] === a)) {
        const nearP = first + (facet === 0 ? 6 : 3 + facet);
        const nearQ = first + (facet === 0 ? 10 : 8 * facet - 8);
        neighbours[nearA] = straight ? nearP : nearQ;
        neighbours[nearB] = straight ? nearQ : nearP;
        neighbours[nearP] = straight ? nearA : nearB;
        neighbours[nearQ] = straight ? nearB : nearA;
        return middle;
      }
    }
    neighbours[nearA] = neighbours[nearB] = -1;
    parents[2 * this.count] = a;
    parents[2 * this.count + 1] = b;
    return this.count++;
  }
}

/** Completes `parents`, in which only new vertices have entries, and those by old numbers. Returns the coordinates. */
function placeVertices(leaves: Leaves, numbers: Int32Array, parents: Int32Array): Float64Array {
  const { coordinates: from, parents: old, worldDimension: n } = leaves;
  const coordinates = allocate(Float64Array, (parents.length / 2) * n);
  for (let vertex = 0; vertex < numbers.length; vertex++) parents[2 * numbers[vertex]] = ~vertex;
  for (let at = 0, out = 0; at < parents.length; at += 2) {
    let a = parents[at];
    let b = parents[at + 1];
    if (a >= 0) {
      for (let k = 0; k < n; k++) coordinates[out++] = 0.5 * (from[a * n + k] + from[b * n + k]);
    } else {
      for (let k = 0; k < n; k++) coordinates[out++] = from[~a * n + k];
      b = old[2 * ~a + 1];
      a = old[2 * ~a];
    }
    parents[at] = a < 0 ? -1 : numbers[a];
    parents[at + 1] = a < 0 ? -1 : numbers[b];
  }
  return coordinates;
}

function divideCuts(coarse: Uint16Array, d: number): Uint16Array {
  const cuts = allocate(Uint16Array, ((coarse.length - 1) << d) + 1);
  for (let cell = 0, out = 0; cell < coarse.length - 1; cell++) {
    const deepest = Math.max(coarse[cell], coarse[cell + 1]) + d;
    cuts[out++] = coarse[cell];
    for (let k = 1; k < 1 << d; k++) cuts[out++] = k & 1 ? deepest : k & 2 ? deepest - 1 : deepest - 2;
  }
  return cuts;
}

/**
 * Bisects every leaf `dimension` times in one sweep. That halves each edge once and needs no closure, unless some
 * tetrahedron has type 2. The neighbours across glued walls are left for the caller to put right.
 */
export function halveEveryEdge(leaves: Leaves): Leaves {
  const { dimension: d } = leaves;
  const divide = (): Division => {
    known[d] ??= (d === 3 ? [0, 1] : [0]).map((type) => makePattern(d, type));
    return { ...divideCells(leaves, known[d]), neighbours: divideSides(leaves, known[d]) };
  };
  const { cells, neighbours, numbers, parents } = d === 2 ? new TriangleDivision(leaves) : divide();
  const coordinates = placeVertices(leaves, numbers, parents);
  const types = allocate(Uint8Array, 8 * leaves.types.length);
  for (let cell = 0; cell < leaves.types.length; cell++)
    if (leaves.types[cell] > 0) types.fill(1, 8 * cell, 8 * cell + 8);
  const macroVertices = renumbered(leaves.macroVertices, numbers);
  return { ...leaves, cells, neighbours, coordinates, parents, cuts: divideCuts(leaves.cuts, d), types, macroVertices };
}
