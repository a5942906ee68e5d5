/**
 * Fits and misfits on the items where data is rough, by a rule on each of their shards. With the orthonormal
 * polynomials q_m of modes.ts, the projection of f is the sum of mean(f q_m) q_m. Each q_m is a combination of the
 * Lagrange basis that `ItemPoints` evaluates anyway, so the shards only gather the moments against that basis.
 */
import { lagrange } from '../../element/lagrange.js';
import { Scope } from '../../fem/assembly/environment.js';
import type { Group } from '../../fem/assembly/groups.js';
import { ItemPoints } from '../../fem/assembly/points.js';
import { forPoints } from '../../fem/assembly/shards.js';
import { subdividedIn } from '../../fem/assembly/subdivided.js';
import type { RoughItem, Survey } from '../../fem/detail/types.js';
import { expandFormula } from '../../formula/expand.js';
import type { Formula } from '../../formula/tree.js';
import { dot } from '../../kernels/equilibrate-cells.js';
import { type ModePoint, modesOf } from './modes.js';
import type { Fitted } from './sampling.js';

/** Some data on the rough items of a group. Polynomials are given by their values at `nodes`. */
class Closeup {
  readonly nodes: readonly ModePoint[];
  private readonly points: ItemPoints;
  private rough: RoughItem | undefined;

  constructor(
    group: Group,
    term: Formula,
    private readonly degree: number,
    private readonly items: ReadonlyMap<number, RoughItem>,
  ) {
    const scope = new Scope(group);
    this.points = new ItemPoints(scope, expandFormula(term, scope.env).items, degree);
    this.nodes = this.points.element.nodes;
  }

  forEach(visit: (item: number, rough: RoughItem) => void): void {
    const nodal = this.points.atNodes(Int32Array.from(this.items.keys()));
    for (const [index, [item, rough]] of [...this.items].entries()) {
      this.points.enter(nodal, index);
      this.rough = rough;
      visit(item, rough);
    }
  }

  private sample(visit: (value: number, share: number, basis: Float64Array) => void): void {
    const { points } = this;
    forPoints(this.rough?.shards ?? [], 2 * this.degree + 6, (point, weight) => {
      points.evaluate(point);
      visit(points.output(0), weight / points.element.cell.measure, points.basis);
    });
  }

  /** The means of the data times each node's basis function. */
  moments(): number[] {
    const moments = this.nodes.map(() => 0);
    this.sample((value, share, basis) => {
      for (let n = 0; n < basis.length; n++) moments[n] += share * value * basis[n];
    });
    return moments;
  }

  /** The mean and the largest square of the data less a polynomial. */
  misfit(polynomial: readonly number[]): { mean: number; most: number } {
    let [mean, most] = [0, 0];
    this.sample((value, share, basis) => {
      let rest = value;
      for (let n = 0; n < basis.length; n++) rest -= polynomial[n] * basis[n];
      mean += share * rest ** 2;
      most = Math.max(most, rest ** 2);
    });
    return { mean, most };
  }
}

/** Makes the L2 projection anew where the data is rough. The misfits also take in what the shards may miss. */
export function projectRoughItems(group: Group, term: Formula, degree: number, detail: Survey, fitted: Fitted): void {
  const items = subdividedIn(group, detail);
  if (items.size === 0) return;
  const closeup = new Closeup(group, term, degree, items);
  const { nodes, cell } = lagrange(group.kind, degree);
  const [atOwn, atNodes] = [nodes, closeup.nodes].map((all) =>
    all.map((node) => modesOf(cell.dimension, degree)(node)),
  );
  closeup.forEach((item, { shards, unseenSquare }) => {
    if (shards.length > 1) {
      const moments = closeup.moments();
      const amplitudes = nodes.map((_, mode) => moments.reduce((sum, moment, n) => sum + moment * atNodes[n][mode], 0));
      fitted.coefficients.set(
        atOwn.map((modes) => dot(modes, amplitudes)),
        item * nodes.length,
      );
      fitted.misfits[item] = closeup.misfit(atNodes.map((modes) => dot(modes, amplitudes))).mean;
    }
    fitted.misfits[item] += unseenSquare;
  });
}

/** A spike in a boundary value has an energy that goes by its height, and so counts as at least this wide. */
const LEAST_WIDTH = 1 / 30;

/** Measures anew what an interpolant in some basis misses where the data is rough. */
export function measureRoughItems(
  group: Group,
  term: Formula,
  { degree, basis }: { degree: number; basis: (point: ModePoint) => number[] },
  detail: Survey,
  { coefficients, misfits }: Fitted,
): void {
  const items = subdividedIn(group, detail);
  if (items.size === 0) return;
  const closeup = new Closeup(group, term, degree, items);
  const atNodes = closeup.nodes.map(basis);
  closeup.forEach((item, { unseenSquare }) => {
    const own = [...coefficients.subarray(item * atNodes[0].length, (item + 1) * atNodes[0].length)];
    const { mean, most } = closeup.misfit(atNodes.map((row) => dot(row, own)));
    misfits[item] = Math.max(misfits[item], mean + unseenSquare, LEAST_WIDTH * most);
  });
}
