/**
 * Piecewise polynomials at arbitrary points. On a simplex, the Lagrange function of degree p whose node has the
 * barycentric coordinates a / p is
 *
 *   prod_i prod_{m < a_i} (p l_i - m) / (m + 1)
 *
 * at the point with the coordinates l (Silvester, Int. J. Engng Sci. 7, 1969). Other cells are products of simplices.
 */
import type { CellKind } from '../element/cells.js';
import { lagrange } from '../element/lagrange.js';
import type { Mesh } from './mesh.js';

/** The Lagrange basis without derivatives, for loops that evaluate it at millions of unrelated points. */
class QuickBasis {
  readonly size: number;
  private readonly values: Float64Array;
  private readonly factors: readonly number[];
  private readonly point = new Float64Array(3);
  /** Per barycentric coordinate, the products of its first 0, 1, ... linear factors. */
  private readonly products: Float64Array;
  /** Per basis function and barycentric coordinate, which of those products it takes. */
  private readonly choices: Int32Array;

  constructor(
    kind: CellKind,
    private readonly degree: number,
  ) {
    const { cell, size, lattice } = lagrange(kind, degree);
    const powers = lattice.map((node) => {
      let axis = 0;
      return cell.factors.flatMap((count) => {
        const own = node.slice(axis, axis + count);
        axis += count;
        return [...own, own.reduce((rest, power) => rest - power, degree)];
      });
    });
    this.size = size;
    this.factors = cell.factors;
    this.values = new Float64Array(size);
    this.products = new Float64Array(powers[0].length * (degree + 1));
    this.choices = Int32Array.from(powers.flatMap((row) => row.map((power, i) => i * (degree + 1) + power)));
  }

  at(u: number, v: number, w: number): Float64Array {
    const { degree, factors, point, products, choices, values, size } = this;
    point[0] = u;
    point[1] = v;
    point[2] = w;
    let count = 0;
    for (let f = 0, axis = 0, out = 0; f < factors.length; f++) {
      let rest = 1;
      for (let i = 0; i <= factors[f]; i++, count++) {
        const weight = i < factors[f] ? point[axis++] : rest;
        rest -= weight;
        products[out++] = 1;
        for (let m = 0; m < degree; m++, out++) products[out] = (products[out - 1] * (degree * weight - m)) / (m + 1);
      }
    }
    for (let node = 0, at = 0; node < size; node++) {
      let product = 1;
      for (let i = 0; i < count; i++) product *= products[choices[at++]];
      values[node] = product;
    }
    return values;
  }
}

/**
 * A piecewise polynomial, one cell at a time, with no allocation. It is kept as the first node's value plus
 * differences, so that constants are exact and tiny cells far from the origin lose no digits.
 */
export class CellFunction {
  /** The value at the loaded cell's first node. */
  readonly base: Float64Array;
  /** Each node's value less `base`. */
  readonly differences: Float64Array;
  /** What `evaluate` found, less `base`. Both have at least three entries, padded with zeros. */
  readonly offset: Float64Array;
  nodeCount = 0;
  private readonly bases: readonly QuickBasis[];
  private basis: QuickBasis;
  private affine = false;

  constructor(
    private readonly mesh: Mesh,
    readonly degree: number,
    private readonly cellNodes: readonly Int32Array[],
    private readonly values: Float64Array,
    readonly components: number,
  ) {
    const kinds = new Map<CellKind, QuickBasis>();
    for (const { kind } of mesh.blocks) if (!kinds.has(kind)) kinds.set(kind, new QuickBasis(kind, degree));
    this.bases = mesh.blocks.map(({ kind }) => kinds.get(kind) as QuickBasis);
    this.basis = this.bases[0];
    this.base = new Float64Array(Math.max(3, components));
    this.offset = new Float64Array(Math.max(3, components));
    this.differences = new Float64Array(components * Math.max(4, ...[...kinds.values()].map(({ size }) => size)));
  }

  /** The map from the reference cell to the world. */
  static geometry(mesh: Mesh): CellFunction {
    const { order, cellNodes, coordinates } = mesh.geometry;
    return new CellFunction(mesh, order, cellNodes, coordinates, mesh.worldDimension);
  }

  load(cell: number): void {
    const { mesh, values, components, base, differences } = this;
    const block = mesh.blockOf(cell);
    const nodes = this.cellNodes[block];
    this.basis = this.bases[block];
    const { size } = this.basis;
    const first = (cell - mesh.blockStarts[block]) * size;
    this.nodeCount = size;
    this.affine = this.degree === 1 && size === mesh.dimension + 1;
    for (let c = 0; c < components; c++) {
      const start = values[nodes[first] * components + c];
      base[c] = start;
      for (let i = 1; i < size; i++)
        differences[i * components + c] = values[nodes[first + i] * components + c] - start;
    }
  }

  /** Sets `offset` for a reference point, whose unused coordinates must be 0. */
  evaluate(u: number, v: number, w: number): void {
    const { components, differences, offset, nodeCount } = this;
    if (this.affine) {
      for (let c = 0; c < components; c++) {
        offset[c] =
          u * differences[components + c] + v * differences[2 * components + c] + w * differences[3 * components + c];
      }
    } else if (nodeCount > 1) {
      const weights = this.basis.at(u, v, w);
      for (let c = 0; c < components; c++) {
        let sum = 0;
        for (let i = 1; i < nodeCount; i++) sum += weights[i] * differences[i * components + c];
        offset[c] = sum;
      }
    }
  }
}
