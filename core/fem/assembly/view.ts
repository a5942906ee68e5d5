/**
 * The map F from the reference cell to a cell of the mesh, as scalars of a graph. With its Jacobian J,
 *
 *   grad u = J^-T grad' u,      dx = |det J| dx',      n ds = |det J| J^-T n' ds',
 *
 * where a prime marks the reference cell (Ciarlet, The Finite Element Method for Elliptic Problems, 1978). On a curve
 * or a surface J is not square. Then (J^T J)^-1 J^T stands for its inverse and sqrt(det J^T J) for its determinant,
 * which makes the gradient tangential (Dziuk and Elliott, Finite element methods for surface PDEs, Acta Numerica,
 * 2013).
 */
import { CELLS, embedPoint, type ReferenceCell } from '../../element/cells.js';
import type { Element } from '../../element/element.js';
import type { Graph, Scalar } from '../../formula/graph.js';
import {
  contract,
  determinant,
  entry,
  generate,
  inverse,
  mapItems,
  matrix,
  type Tensor,
  transpose,
  vector,
} from '../../formula/tensor.js';
import type { Placement } from './groups.js';
import { geometryOf, type Nodal } from './nodal.js';

/** An input of the graph: a component of something nodal, differentiated along some reference axes. */
export interface Leaf {
  readonly view: CellView;
  readonly source: Nodal;
  readonly component: number;
  readonly axes: readonly number[];
  /** Taken at the cell's centre, not at the points. */
  readonly atCentre?: boolean;
}

/**
 * The cells of one placement, symbolically. The geometry is a nodal function like any other, so Jacobians, normals
 * and measures are ordinary expressions: curved cells and surfaces need no code of their own in the kernels.
 */
export class CellView {
  readonly cell: ReferenceCell;
  readonly geometry: Nodal;
  private readonly sources: Nodal[] = [];
  private coNormal: Tensor | undefined;
  private metric: { jacobian: Tensor; inverse: Tensor; volume: Scalar } | undefined;

  constructor(
    private readonly g: Graph,
    private readonly leaves: Map<Scalar, Leaf>,
    private readonly id: string,
    readonly placement: Placement,
    /** The kind of the items. */
    readonly item: ReferenceCell,
  ) {
    this.cell = CELLS[placement.mesh.blocks[placement.block].kind];
    this.geometry = geometryOf(placement.mesh);
  }

  elementOf({ dofMap }: Nodal): Element {
    return dofMap.element(this.placement.block);
  }

  /** The input for a component of a function, differentiated along some reference axes in any order. */
  leaf(source: Nodal, component: number, along: readonly number[] = [], atCentre = false): Scalar {
    const axes = along.length < 2 ? along : [...along].sort();
    if (!this.sources.includes(source)) this.sources.push(source);
    const name = `${this.id} ${this.sources.indexOf(source)} ${component} ${axes.join('')} ${atCentre}`;
    const remaining = this.degreeAfter(this.elementOf(source).degree, axes);
    if (remaining < 0) return this.g.zero;
    // On a product of simplices, the graph's one number cannot follow the degrees of the factors.
    const degree = atCentre || remaining === 0 ? 0 : this.cell.simplex ? remaining : Number.POSITIVE_INFINITY;
    const scalar = this.g.input(name, degree, source.role);
    if (!this.leaves.has(scalar)) this.leaves.set(scalar, { view: this, source, component, axes, atCentre });
    return scalar;
  }

  /** The highest degree that some derivatives leave in any factor of the cell, or -1 if they leave nothing. */
  private degreeAfter(degree: number, axes: readonly number[]): number {
    let highest = 0;
    let first = 0;
    for (const size of this.cell.factors) {
      let left = degree;
      for (const axis of axes) if (axis >= first && axis < first + size) left--;
      if (left < 0) return -1;
      highest = Math.max(highest, left);
      first += size;
    }
    return highest;
  }

  /** Whether the cells fill their space, as a surface does not. */
  get solid(): boolean {
    return this.cell.dimension === this.geometry.components;
  }

  private get map(): { jacobian: Tensor; inverse: Tensor; volume: Scalar } {
    if (this.metric !== undefined) return this.metric;
    const { g } = this;
    const jacobian = matrix(this.geometry.components, this.cell.dimension, (i, a) => this.leaf(this.geometry, i, [a]));
    if (this.cell.dimension === 0) this.metric = { jacobian, inverse: transpose(jacobian), volume: g.one };
    else if (this.solid) {
      this.metric = { jacobian, inverse: inverse(g, jacobian), volume: g.apply('abs', determinant(g, jacobian)) };
    } else {
      const gram = contract(g, transpose(jacobian), jacobian);
      const volume = g.apply('sqrt', determinant(g, gram));
      this.metric = { jacobian, inverse: contract(g, inverse(g, gram), transpose(jacobian)), volume };
    }
    return this.metric;
  }

  /** The derivative of one of this view's leaves along a coordinate; tangential on a surface. */
  partial({ source, component, axes }: Leaf, axis: number): Scalar {
    const along = (a: number): Scalar =>
      this.g.multiply(entry(this.map.inverse, a, axis), this.leaf(source, component, [...axes, a]));
    return this.g.sum(generate(this.cell.dimension, along));
  }

  /** h = |det DF|^(1/d). */
  get size(): Scalar {
    const d = this.cell.dimension;
    return d < 2 ? this.map.volume : this.g.apply(d === 2 ? 'sqrt' : 'cbrt', this.map.volume);
  }

  /** A point of the item in the cell's reference coordinates. */
  embed(point: readonly number[]): number[] {
    return embedPoint(this.cell, this.item, this.placement.corners, point);
  }

  /** The item's reference axes, in the cell's reference coordinates. */
  private get tangents(): number[][] {
    const origin = this.embed(this.item.vertices[0]);
    return this.item.axes.map((vertex) => this.embed(this.item.vertices[vertex]).map((x, i) => x - origin[i]));
  }

  private length({ items }: Tensor): Scalar {
    return items.length === 1 ? this.g.apply('abs', items[0]) : this.g.apply('sqrt', this.g.dot(items, items));
  }

  /** The outward co-normal of a side, as long as the side's measure over the cell's. */
  private get scaledNormal(): Tensor {
    if (this.coNormal !== undefined) return this.coNormal;
    const { g, cell } = this;
    const [s, t] = this.tangents;
    const across = t
      ? generate(3, (i) => s[(i + 1) % 3] * t[(i + 2) % 3] - s[(i + 2) % 3] * t[(i + 1) % 3])
      : s
        ? [s[1], -s[0]]
        : [1];
    const corner = cell.vertices[this.placement.corners[0]];
    const outward = Math.sign(across.reduce((sum, x, i) => sum + x * (corner[i] - cell.centre[i]), 0));
    this.coNormal = contract(g, vector(across.map((x) => g.constant(outward * x))), this.map.inverse);
    return this.coNormal;
  }

  /** The item's measure per unit of its reference measure. */
  get measure(): Scalar {
    const { g, item, cell } = this;
    if (item.dimension === 0) return g.one;
    if (item.dimension === cell.dimension) return this.map.volume;
    if (item.dimension === cell.dimension - 1) return g.multiply(this.map.volume, this.length(this.scaledNormal));
    return this.length(contract(g, this.map.jacobian, vector(this.tangents[0].map((x) => g.constant(x)))));
  }

  /** Of a side, outward. Of a cell of a plane curve or of a surface, by the order of its vertices. */
  get normal(): Tensor | undefined {
    const { g, item, cell } = this;
    const unit = (direction: Tensor): Tensor => {
      const scale = g.divide(g.one, this.length(direction));
      return mapItems(direction, (x) => g.multiply(x, scale));
    };
    if (item.dimension === cell.dimension - 1) return unit(this.scaledNormal);
    const n = this.geometry.components;
    if (item.dimension !== cell.dimension || cell.dimension !== n - 1 || n < 2) return undefined;
    const withAxis = (axis: number): Tensor =>
      matrix(n, n, (i, j) => (j > 0 ? entry(this.map.jacobian, i, j - 1) : i === axis ? g.one : g.zero));
    return unit(vector(generate(n, (axis) => determinant(g, withAxis(axis)))));
  }
}
