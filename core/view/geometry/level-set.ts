/**
 * Finds the level set {f = 0} of a function on a mesh by marching simplices (Doi and Koide, "An efficient method of
 * triangulating equi-valued surfaces by using tetrahedral cells", IEICE Transactions, 1991).
 *
 * Each cell that the set may cross is cut into a lattice of small simplices. Where f changes sign along an edge from a
 * to b, a linear f vanishes at
 *
 *   a + s (b - a),   s = f(a) / (f(a) - f(b)).
 *
 * For any other f that step is repeated by the Illinois rule (Dowell and Jarratt, BIT, 1971), so the corners lie on the
 * true set and only the pieces between them are flat. A part of the set that changes no sign on the lattice is missed.
 */
import { InputError } from '../../base/errors.js';
import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import { BOUNDARY } from '../../mesh/neighbours.js';
import type { Vec3 } from '../options.js';
import { OVERSHOOT, type Quantity } from './quantity.js';
import { visibleNeighbours } from './sides.js';
import { CORNERS, commonFacet, simplexLattice, splitCell } from './simplices.js';
import { dot, minus, normalised, plus, vec3 } from './vectors.js';

/** A function on a mesh whose zeros are sought. */
export interface Implicit {
  readonly mesh: Mesh;
  /** Affine in the reference coordinates of every cell. */
  readonly linear: boolean;
  /** Moves to a cell and writes bounds on the function there, then the size of its rounding errors. */
  load(cell: number, bounds: Float64Array): void;
  at(u: number, v: number, w: number): number;
  /** Where its values at the nodes bound it: those values, which rule out most cells quickly. */
  nodal?(): { values: Float64Array; cellNodes: readonly Int32Array[] };
}

export interface Plane {
  readonly origin: Vec3;
  readonly normal: Vec3;
}

/** A plane with a unit normal, in the mesh's own dimensions. */
export function planeIn(mesh: Mesh, origin: ArrayLike<number>, normal: ArrayLike<number>): Plane {
  const inWorld = (vector: ArrayLike<number>): Vec3 => vec3(vector, 0, Math.min(vector.length, mesh.worldDimension));
  if (inWorld(normal).every((x) => x === 0)) {
    const found = Array.from(normal).join(' ');
    throw new InputError(`the cut's normal is ${found}; expected a direction in ${mesh.worldDimension} dimensions`);
  }
  return { origin: inWorld(origin), normal: normalised(inWorld(normal)) };
}

/** The signed distance from a plane. */
export function planeDistance(mesh: Mesh, { origin, normal }: Plane): Implicit {
  const map = CellFunction.geometry(mesh);
  const { base, offset, differences, components } = map;
  let start = 0;
  return {
    mesh,
    linear: map.degree === 1 && mesh.simplicial,
    nodal:
      map.degree > 1
        ? undefined
        : () => {
            const values = new Float64Array(mesh.vertexCount);
            for (let c = 0; c < components; c++) {
              for (let vertex = 0; vertex < values.length; vertex++)
                values[vertex] += normal[c] * (mesh.coordinates[vertex * components + c] - origin[c]);
            }
            return { values, cellNodes: mesh.geometry.cellNodes };
          },
    load(cell, bounds) {
      map.load(cell);
      let magnitude = 0;
      let low = 0;
      let high = 0;
      start = 0;
      for (let c = 0; c < components; c++) {
        start += normal[c] * (base[c] - origin[c]);
        magnitude += Math.abs(normal[c] * base[c]);
      }
      for (let i = 1; i < map.nodeCount; i++) {
        let distance = 0;
        for (let c = 0; c < components; c++) distance += normal[c] * differences[i * components + c];
        low = Math.min(low, distance);
        high = Math.max(high, distance);
      }
      const margin = map.degree > 1 ? OVERSHOOT * (high - low) : 0;
      bounds[0] = start + low - margin;
      bounds[1] = start + high + margin;
      bounds[2] = 4e-15 * magnitude + 1e-9 * (high - low);
    },
    at(u, v, w) {
      map.evaluate(u, v, w);
      return start + dot(normal, offset);
    },
  };
}

/** A quantity less a value. */
export function excess(quantity: Quantity, value: number): Implicit {
  const { degree, nodeCount, cellNodes } = quantity.field.space;
  const nodal = () => ({
    values: new Float64Array(nodeCount).map((_, node) => quantity.atNode(node) - value),
    cellNodes,
  });
  return {
    nodal: degree === 1 && quantity.component >= 0 ? nodal : undefined,
    mesh: quantity.mesh,
    linear: quantity.linear,
    load(cell, bounds) {
      quantity.load(cell);
      quantity.bound(bounds);
      bounds[0] -= value;
      bounds[1] -= value;
      bounds[2] = 4e-15 * Math.abs(value) + 1e-11 * (bounds[1] - bounds[0]);
    },
    at: (u, v, w) => quantity.at(u, v, w) - value,
  };
}

/** The cells in which the function may vanish. */
export function crossedCells(implicit: Implicit): number[] {
  const bounds = new Float64Array(3);
  const cells: number[] = [];
  const { blockStarts } = implicit.mesh;
  const nodal = implicit.nodal?.();
  for (let block = 0; block + 1 < blockStarts.length; block++) {
    const nodes = nodal?.cellNodes[block] ?? [];
    const size = nodes.length / (blockStarts[block + 1] - blockStarts[block]);
    for (let cell = blockStarts[block], at = 0; cell < blockStarts[block + 1]; cell++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = 0; i < size && nodal !== undefined; i++, at++) {
        low = Math.min(low, nodal.values[nodes[at]]);
        high = Math.max(high, nodal.values[nodes[at]]);
      }
      // The nodal values all have one sign, and by a margin that rounding cannot explain.
      if (nodal !== undefined && Math.max(low, -high) > 0.1 * (high - low)) continue;
      implicit.load(cell, bounds);
      if (bounds[0] <= bounds[2] && bounds[1] >= -bounds[2]) cells.push(cell);
    }
  }
  return cells;
}

/** The zero between two reference points of the loaded cell, where the function has opposite signs (Illinois rule). */
export function zeroBetween(implicit: Implicit, from: Vec3, to: Vec3, first: number, last: number): Vec3 {
  const step = minus(to, from);
  const enough = 1e-13 * Math.abs(last - first);
  let [a, b, atA, atB] = [0, 1, first, last];
  for (let iteration = 0; ; iteration++) {
    const share = (a * atB - b * atA) / (atB - atA);
    const point = plus(from, step, share);
    const value = implicit.linear || iteration === 30 ? 0 : implicit.at(point[0], point[1], point[2]);
    if (!(Math.abs(value) > enough)) return point;
    // Plain false position would keep one end for ever on a convex function. Halving the value at an end that is kept
    // pulls the next point across the zero.
    if (value * atB < 0) [a, atA] = [b, atB];
    else atA /= 2;
    [b, atB] = [share, value];
  }
}

/** A corner of a piece of a level set. */
export interface Crossing {
  readonly point: Vec3;
  /** The same from every cell that finds this corner, and almost surely different for all others. */
  readonly key: number;
}

/**
 * Receives a segment or triangle in reference coordinates, and a point beside it where the function has the sign
 * `sign`.
 */
export type PieceSink = (cell: number, corners: readonly Crossing[], beside: Vec3, sign: number) => void;

/** 44 well-mixed bits, so that sums with small integer weights are exact and tell lattice points apart. */
function vertexKey(vertex: number): number {
  const mix = (seed: number): number => {
    const first = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
    return (second ^ (second >>> 16)) >>> 0;
  };
  return mix(2 * vertex + 1) * 4096 + (mix(2 * vertex + 2) & 4095);
}

/**
 * Marching simplices on a lattice of `pieces` per edge, with every corner moved onto the true zero. A level set that
 * runs along faces is given once: from the negative side, or from inside where the face is on the boundary.
 */
export function traceLevelSet(implicit: Implicit, cells: readonly number[], pieces: number, sink: PieceSink): void {
  const { mesh } = implicit;
  const width = mesh.dimension + 1;
  const { weights, simplices } = simplexLattice(mesh.dimension, pieces);
  const count = weights.length / width;
  const [points, values, keys] = [3, 1, 1].map((entries) => new Float64Array(entries * count));
  const bounds = new Float64Array(3);
  const found = new Map<number, Crossing>();
  let neighbours: Int32Array | undefined;
  // A lattice point's key is the weighted sum of its vertices' keys, and a crossing's is the sum over its edge's two
  // ends. Neither depends on the cell, which is how neighbours recognise a common corner.
  const crossing = (negative: number, other: number): Crossing => {
    if (values[other] === 0) return { point: vec3(points, 3 * other), key: 2 * keys[other] };
    const edge = negative * count + other;
    const result = found.get(edge) ?? {
      point: zeroBetween(
        implicit,
        vec3(points, 3 * negative),
        vec3(points, 3 * other),
        values[negative],
        values[other],
      ),
      key: keys[negative] + keys[other],
    };
    found.set(edge, result);
    return result;
  };
  const march = (cell: number, members: readonly number[]): void => {
    const below = members.filter((point) => values[point] < 0);
    const rest = members.filter((point) => values[point] >= 0);
    if (below.length + rest.length < width) return;
    // The set lies in a face of this simplex. The simplex on its negative side gives it, unless the mesh ends here.
    if (below.length === 0) {
      const corners = rest.filter((point) => values[point] === 0).map((point) => crossing(point, point));
      const facet = commonFacet(
        mesh.referenceCell(cell).kind,
        corners.map(({ point }) => point),
      );
      if (facet < 0) return;
      neighbours ??= visibleNeighbours(mesh);
      if (neighbours[cell * mesh.sideStride + facet] !== BOUNDARY) return;
      sink(cell, corners, vec3(points, 3 * (rest.find((point) => values[point] > 0) ?? 0)), 1);
      return;
    }
    const all = below.flatMap((negative) => rest.map((other) => crossing(negative, other)));
    // Two corners of a tetrahedron against two give a quadrangle, whose second and third crossings are opposite.
    const parts = all.length === 4 ? [all.slice(0, 3), all.slice(1)] : [all];
    for (const corners of parts) {
      const distinct = corners.every(({ key }, i) => corners.findIndex((other) => other.key === key) === i);
      if (distinct) sink(cell, corners, vec3(points, 3 * below[0]), -1);
    }
  };
  for (const cell of cells) {
    const shape = mesh.referenceCell(cell);
    const vertices = mesh.cellVertices(cell);
    for (const locals of splitCell(shape, vertices)) {
      implicit.load(cell, bounds);
      points.fill(0);
      keys.fill(0);
      found.clear();
      for (const [i, local] of locals.entries()) {
        const corner = CORNERS[shape.kind][local];
        const key = vertexKey(vertices[local]);
        for (let p = 0; p < count; p++) {
          keys[p] += key * weights[p * width + i];
          for (let c = 0; c < 3; c++) points[3 * p + c] += (corner[c] * weights[p * width + i]) / pieces;
        }
      }
      for (let p = 0; p < count; p++) {
        const value = implicit.at(points[3 * p], points[3 * p + 1], points[3 * p + 2]);
        values[p] = Math.abs(value) <= bounds[2] ? 0 : value;
      }
      for (let at = 0; at < simplices.length; at += width) {
        let below = 0;
        let zero = 0;
        for (let i = at; i < at + width; i++) {
          if (values[simplices[i]] < 0) below++;
          else if (values[simplices[i]] === 0) zero++;
        }
        if (below > 0 ? below < width : zero === width - 1) march(cell, [...simplices.subarray(at, at + width)]);
      }
    }
  }
}

/** Lattice simplices that one level set may cost. */
const LATTICE_BUDGET = 1_500_000;

/** The most pieces per edge that the budget allows for so many cells. */
export function affordablePieces(mesh: Mesh, cellCount: number, wanted: number): number {
  const perCell = mesh.simplicial ? 1 : mesh.dimension === 3 ? 6 : 2;
  const affordable = Math.floor((LATTICE_BUDGET / (perCell * cellCount)) ** (1 / mesh.dimension));
  return Math.max(1, Math.min(Math.ceil(wanted), affordable, mesh.dimension === 3 ? 32 : 128));
}

/** How far a function departs from affine on the loaded cell, as a share of its variation there. */
export function bending(mesh: Mesh, cell: number, at: (u: number, v: number, w: number) => number): number {
  const { kind, axes } = mesh.referenceCell(cell);
  const start = at(0, 0, 0);
  const slopes = vec3(axes.map((local) => at(...CORNERS[kind][local]) - start));
  const centre = vec3(mesh.referenceCell(cell).centre);
  let error = 0;
  for (const corner of CORNERS[kind]) {
    for (const share of [0.3, 0.75]) {
      const point = plus(centre, minus(corner, centre), share);
      error = Math.max(error, Math.abs(at(...point) - start - dot(slopes, point)));
    }
  }
  const variation = Math.max(error, ...slopes.map(Math.abs));
  return error > 1e-9 * variation + 1e-13 * Math.abs(start) ? error / variation : 0;
}
