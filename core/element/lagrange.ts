import { CELLS, type CellKind, embedPoint, facetKind, type ReferenceCell } from './cells.js';

/** Lattice points strictly inside a cell, first axis fastest. */
export function innerLattice(cell: ReferenceCell, degree: number): number[][] {
  let points: number[][] = [[]];
  for (let axis = 0; axis < cell.dimension; axis++) {
    const lower = points;
    points = [];
    for (let i = 1; i < degree; i++) points.push(...lower.map((point) => [...point, i]));
  }
  return points.filter((point) => barycentric(cell, point, degree).every((weight) => weight > 0));
}

/** The barycentric coordinates of each factor simplex in turn, each set summing to `total`. */
function barycentric(cell: ReferenceCell, point: ArrayLike<number>, total: number): number[] {
  const weights: number[] = [];
  let axis = 0;
  for (const size of cell.factors) {
    const rest = weights.push(total) - 1;
    for (let i = 0; i < size; i++, axis++) {
      weights.push(point[axis]);
      weights[rest] -= point[axis];
    }
  }
  return weights;
}

/**
 * The Lagrange basis on equally spaced nodes. Nodes come in Rheolef's local order: vertices, the inner nodes of each
 * edge, of each face, of the cell. On products of simplices the degree counts in each factor.
 */
export class LagrangeElement {
  readonly cell: ReferenceCell;
  readonly size: number;
  /** Nodes times the degree, as integers. */
  readonly lattice: readonly (readonly number[])[];
  /** Nodes in reference coordinates. Degree 0 has the centre. */
  readonly nodes: readonly (readonly number[])[];
  /** Each basis function is a product of `powers[i]` linear factors in barycentric coordinate i. */
  private readonly powers: readonly (readonly number[])[];
  private readonly index: ReadonlyMap<string, number>;

  constructor(
    kind: CellKind,
    readonly degree: number,
  ) {
    const cell = CELLS[kind];
    const inside = (corners: readonly number[]): number[][] => {
      const part = CELLS[facetKind(corners.length)];
      return innerLattice(part, degree).map((point) => embedPoint(cell, part, corners, point, degree));
    };
    const corners = cell.vertices.map((vertex) => vertex.map((x) => x * degree));
    this.cell = cell;
    this.lattice =
      degree === 0 || kind === 'point'
        ? [corners[0]]
        : [...corners, ...cell.edges.flatMap(inside), ...cell.faces.flatMap(inside), ...innerLattice(cell, degree)];
    this.size = this.lattice.length;
    this.nodes = degree === 0 ? [cell.centre] : this.lattice.map((point) => point.map((x) => x / degree));
    this.powers = this.lattice.map((point) => barycentric(cell, point, degree));
    this.index = new Map(this.lattice.map((point, node) => [point.join(), node]));
  }

  /** The local node at a lattice point, or -1. */
  nodeAt(latticePoint: readonly number[]): number {
    return this.index.get(latticePoint.join()) ?? -1;
  }

  /** The local nodes on the entity with the local vertices `corners`, in that entity's own local order. */
  nodesOn(corners: readonly number[], kind: CellKind = facetKind(corners.length)): number[] {
    const part = lagrange(kind, this.degree);
    return part.lattice.map((point) => this.nodeAt(embedPoint(this.cell, part.cell, corners, point, this.degree)));
  }

  /** Every basis function at a reference point, differentiated once along each of `axes`. */
  evaluate(
    point: ArrayLike<number>,
    axes: readonly number[] = [],
    out: Float64Array = new Float64Array(this.size),
  ): Float64Array {
    const { cell, degree, powers } = this;
    const weights = barycentric(cell, point, 1);
    const slopes = axes.map((axis) => barycentric(cell, cell.vertices[cell.axes[axis]], 0));
    // jet[subset] is the derivative of the product so far along that subset of the axes.
    const jet = new Array<number>(1 << axes.length);
    for (let node = 0; node < this.size; node++) {
      jet.fill(0);
      jet[0] = 1;
      for (let i = 0; i < weights.length; i++) {
        for (let m = 0; m < powers[node][i]; m++) {
          const factor = degree * weights[i] - m;
          for (let subset = jet.length - 1; subset >= 0; subset--) {
            let sum = jet[subset] * factor;
            for (let a = 0; a < axes.length; a++) {
              if (subset & (1 << a)) sum += jet[subset ^ (1 << a)] * degree * slopes[a][i];
            }
            jet[subset] = sum / (m + 1);
          }
        }
      }
      out[node] = jet[jet.length - 1];
    }
    return out;
  }

  /** `evaluate` at several points: one row per point. */
  tabulate(points: readonly ArrayLike<number>[], axes: readonly number[] = []): Float64Array {
    const table = new Float64Array(points.length * this.size);
    for (let q = 0; q < points.length; q++) this.evaluate(points[q], axes, table.subarray(q * this.size));
    return table;
  }
}

const elements = new Map<string, LagrangeElement>();

/** The shared element of a kind and degree. */
export function lagrange(kind: CellKind, degree: number): LagrangeElement {
  const key = `${kind} ${degree}`;
  const element = elements.get(key) ?? new LagrangeElement(kind, degree);
  elements.set(key, element);
  return element;
}
