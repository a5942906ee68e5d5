/**
 * Lagrange elements on equally spaced nodes. With barycentric coordinates b_i, the node of degree k at b_i = n_i / k
 * has the basis function
 *
 *   product over i, and over m < n_i, of (k b_i - m) / (m + 1)
 *
 * (Silvester, High-order polynomial triangular finite elements for potential problems, Int. J. Eng. Sci., 1969). On a
 * product of simplices, i runs over the barycentric coordinates of every factor.
 */
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { remembered } from '../base/remembered.js';
import { CELLS, type CellKind, embedPoint, facetKind, type ReferenceCell } from './cells.js';
import { type Element, Family, type Points } from './element.js';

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
export class LagrangeElement implements Element {
  readonly cell: ReferenceCell;
  readonly size: number;
  /** Nodes times the degree, as integers. */
  readonly lattice: readonly (readonly number[])[];
  /** Nodes in reference coordinates. Degree 0 has the centre. */
  readonly nodes: Points;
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

  countOn(entity: CellKind): number {
    if (this.degree === 0) return entity === this.cell.kind ? 1 : 0;
    // A simplex of dimension n has (k - 1 choose n) lattice points inside.
    let count = 1;
    for (const n of CELLS[entity].factors)
      for (let i = 1; i <= n; i++) count = (count * Math.max(0, this.degree - i)) / i;
    return count;
  }

  /** On an entity, the element is the Lagrange element of that entity. */
  pointsOn(entity: CellKind): Points {
    return lagrange(entity, this.degree).nodes;
  }

  nodesOn(corners: readonly number[], kind: CellKind = facetKind(corners.length)): number[] {
    const part = lagrange(kind, this.degree);
    return part.lattice.map((point) => this.nodeAt(embedPoint(this.cell, part.cell, corners, point, this.degree)));
  }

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

  tabulate(points: readonly ArrayLike<number>[], axes: readonly number[] = []): Float64Array {
    const table = new Float64Array(points.length * this.size);
    for (let q = 0; q < points.length; q++) this.evaluate(points[q], axes, table.subarray(q * this.size));
    return table;
  }
}

/** The shared element of a kind and degree. */
export const lagrange = remembered((kind: CellKind, degree: number) => new LagrangeElement(kind, degree));

class LagrangeFamily extends Family {
  readonly name: string;
  readonly continuous: boolean;

  constructor(
    readonly degree: number,
    readonly broken: boolean,
  ) {
    super();
    this.name = `P${degree}${broken && degree > 0 ? 'd' : ''}`;
    this.continuous = !broken;
  }

  element(kind: CellKind): Element {
    return lagrange(kind, this.degree);
  }

  ofDegree(degree: number): Family {
    return lagrangeFamily(degree, this.broken);
  }
}

/** Pk, or with `broken` Pkd. P0 is always broken. */
export function lagrangeFamily(degree: number, broken = false): Family {
  return new LagrangeFamily(degree, broken || degree === 0);
}

/** The family that a user means by a name such as P2 or P1d. */
export function familyNamed(name: string): Family {
  const match = /^P(\d+)(d?)$/.exec(name);
  if (match === null)
    throw new InputError(`unknown approximation "${name}"; expected P0, P1, P2, ... or P1d, P2d, ...`);
  const degree = Number(match[1]);
  if (degree > LIMITS.degree) throw new InputError(`the degree of ${name} is above the limit of ${LIMITS.degree}`);
  return lagrangeFamily(degree, match[2] === 'd');
}
