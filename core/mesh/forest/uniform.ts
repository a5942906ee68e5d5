import { allocate } from '../../base/memory.js';
import { EntityTable } from '../entity-table.js';
import { addonLoops } from '../loops.js';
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
  readonly parents: Int32Array;
  /** The new number of each old vertex. */
  readonly numbers: Int32Array;
}

function divideCells(
  { dimension: d, cells: coarse, neighbours, types, cuts, parents: old }: Leaves,
  patterns: Pattern[],
): Division {
  const width = d + 1;
  const block = width << d;
  const cellCount = cuts.length - 1;
  const cells = allocate(Int32Array, cellCount * block);
  const numbers = allocate(Int32Array, old.length / 2).fill(-1);
  const edges = new EntityTable('edges', numbers.length, cellCount * (d === 1 ? 1 : 1.5));
  const own = new Int32Array(10);
  // As in bisection, two triangles share a midpoint only if they are neighbours.
  const lowerSide = (side: number): number => (neighbours[side] < 0 ? side : Math.min(side, neighbours[side]));
  let count = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const { ends, points } = patterns[d === 3 ? types[cell] : 0];
    for (let i = 0; i < ends.length; i += 2) {
      const a = coarse[cell * width + ends[i]];
      const b = coarse[cell * width + ends[i + 1]];
      if (a === b && numbers[a] < 0) numbers[a] = count;
      const owner = a === b || d === 3 ? 0 : d === 1 ? cell : lowerSide(3 * cell + 3 - ends[i] - ends[i + 1]);
      const vertex = a === b ? numbers[a] : edges.firstNode(Math.min(a, b), Math.max(a, b), owner, count);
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
  const refined = addonLoops.load()?.halveEveryEdge({ leaves });
  if (refined !== undefined) return { ...leaves, ...refined };
  known[d] ??= (d === 3 ? [0, 1] : [0]).map((type) => makePattern(d, type));
  const { cells, numbers, parents } = divideCells(leaves, known[d]);
  const neighbours = divideSides(leaves, known[d]);
  const coordinates = placeVertices(leaves, numbers, parents);
  const types = allocate(Uint8Array, 8 * leaves.types.length);
  for (let cell = 0; cell < leaves.types.length; cell++)
    if (leaves.types[cell] > 0) types.fill(1, 8 * cell, 8 * cell + 8);
  const macroVertices = renumbered(leaves.macroVertices, numbers);
  return { ...leaves, cells, neighbours, coordinates, parents, cuts: divideCuts(leaves.cuts, d), types, macroVertices };
}
