/**
 * The Raviart-Thomas element on the reference simplex, in the form that the equilibration needs. Its fields are
 *
 *   RT_p = (P_p)^d + x P_p,
 *
 * whose divergence and whose normal part on each side are polynomials of degree p (Raviart and Thomas, A mixed finite
 * element method for second order elliptic problems, 1977; Nedelec, Numer. Math., 1980).
 *
 * The equilibration needs two sets of fields. A lift has one moment equal to 1, of the normal flux or of the
 * divergence, and the others 0, so the lifts give a field with any moments. A move has no divergence, so adding it
 * keeps the balance. Both are found here by orthogonalisation. The nodal values that the tables take are those of
 * Lagrange's element, since they stand for any polynomial.
 */
import { remembered } from '../../base/remembered.js';
import { CELLS, embedPoint, SIMPLICES } from '../../element/cells.js';
import { lagrange } from '../../element/lagrange.js';
import { type FluxTables, modeCount, orderCode } from '../../kernels/equilibrate.js';
import { dot, range, weigh } from '../../kernels/equilibrate-cells.js';
import { barycentric, ModeSeries, meanProducts, meanRule, modesOf, solveLower, tableOf, transposed } from './modes.js';

const orders = (items: readonly number[]): number[][] =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]));

/** For each `orderCode`, the nodes of a simplex as they are numbered when its vertices come in that order. */
export const nodeOrders = remembered((d: number, degree: number): Int32Array => {
  const element = lagrange(SIMPLICES[d], degree);
  const table = new Int32Array(64 * element.size);
  for (const order of orders(range(d + 1)))
    table.set(element.nodesOn(order, SIMPLICES[d]), orderCode(order) * element.size);
  return table;
});

/** From nodal values to mean moments. */
export const nodalMoments = remembered((d: number, degree: number): Float64Array => {
  const rule = meanRule(d, 2 * degree);
  const modes = rule.points.map((point) => modesOf(d, degree)(point));
  const basis = rule.points.map((point) => [...lagrange(SIMPLICES[d], degree).evaluate(point)]);
  return tableOf(meanProducts(rule, modes, basis));
});

function hats(d: number): Float64Array {
  const rule = meanRule(d, 2);
  const modes = rule.points.map((point) => modesOf(d, 1)(point));
  return tableOf(meanProducts(rule, rule.points.map(barycentric), modes));
}

/** Rows that take the moments of a field of degree p + 1: on each side, then of its divergence. */
function momentRows(d: number, degree: number): number[][] {
  const [cell, side] = [CELLS[SIMPLICES[d]], CELLS[SIMPLICES[d - 1]]];
  const modes = modesOf(d, degree + 1);
  const [onSide, inCell] = [meanRule(d - 1, 2 * degree + 2), meanRule(d, 2 * degree)];
  const sideModes = onSide.points.map((point) => modesOf(d - 1, degree)(point));
  const outward = range(d + 1).flatMap((i) => {
    const corners = range(d + 1).filter((corner) => corner !== i);
    // This is the outward normal times the side's measure over the cell's, as a field is stored per unit of volume.
    const normal = range(d).map((axis) => (i === 0 ? d : -d * Number(axis + 1 === i)));
    const fluxes = onSide.points.map((point) =>
      modes(embedPoint(cell, side, corners, point)).flatMap((value) => normal.map((n) => n * value)),
    );
    return meanProducts(onSide, sideModes, fluxes);
  });
  const tests = inCell.points.map((point) => modes(point).slice(0, modeCount(d, degree)));
  const divergences = inCell.points.map((point) => transposed(range(d).map((axis) => modes(point, axis))).flat());
  return [...outward, ...meanProducts(inCell, tests, divergences)];
}

/** The inner product of fields on the regular simplex, which has no favourite side. */
function regular(d: number): (field: number[]) => number[] {
  const metric = range(d).map((a) => range(d).map((b) => (a === b ? 1 : 0.5)));
  return (field) => weigh(metric, field);
}

/** An orthonormal basis of the fields of degree p and the position times the polynomials of degree p. */
function raviartThomas(d: number, degree: number): number[][] {
  const rule = meanRule(d, 2 * degree + 2);
  const values = rule.points.map((point) => modesOf(d, degree + 1)(point));
  const highest = values.map((row) => row.slice(modeCount(d, degree - 1), modeCount(d, degree)));
  const radial = values.map((row, q) => row.flatMap((value) => rule.points[q].map((x) => x * value)));
  const series = new ModeSeries(regular(d));
  for (const i of range(d * modeCount(d, degree))) series.add(radial[0].map((_, k) => Number(k === i)));
  for (const field of meanProducts(rule, highest, radial)) series.add(field);
  return series.vectors;
}

/**
 * The smallest field that has each moment and no other, and a basis of those that have none. In an orthonormal basis
 * the moments are the rows of a matrix L Q, with L triangular and Q orthonormal. The columns of Q^T L^-1 are then the
 * shortest solutions, and the vectors that complete Q span the kernel.
 */
function dualFields(
  d: number,
  degree: number,
  moments: readonly number[][],
): { lifts: number[][]; bubbles: number[][] } {
  const basis = raviartThomas(d, degree);
  const series = new ModeSeries();
  const factor = moments.map((row) => series.add(basis.map((field) => dot(row, field))));
  for (const i of basis.keys())
    series.add(
      basis.map((_, k) => Number(k === i)),
      0.01,
    );
  const combine = (vectors: readonly number[][], amounts: readonly number[][]): number[][] => {
    const columns = transposed(vectors);
    return amounts.map((row) => columns.map((column) => dot(column, row)));
  };
  const fields = combine(basis, series.vectors);
  const amounts = moments.map((_, i) =>
    solveLower(
      factor,
      moments.map((_row, k) => Number(k === i)),
    ),
  );
  return { lifts: combine(fields, amounts), bubbles: fields.slice(moments.length) };
}

/**
 * The moves that reach a side. One for each ridge enters by one of the two sides there and leaves by the other, so that
 * those of all cells round the ridge join into a ring. The others have a higher moment on one side, and no net flux.
 * Signs are those of the boundary operator, so the moves of two cells agree on their common side.
 */
function sharedMoves(d: number, degree: number, lifts: readonly number[][]): number[][] {
  const onSide = modeCount(d - 1, degree);
  const moves: number[][] = [];
  for (let i = 0; i <= d && d > 1; i++) {
    for (let j = i + 1; j <= d; j++) {
      moves.push(lifts[j * onSide].map((value, k) => (-1) ** (i + j) * (value - lifts[i * onSide][k])));
    }
  }
  for (let i = 0; i <= d; i++) {
    // By symmetry, every side mixes its moments in the same way.
    const series = new ModeSeries(regular(d));
    for (let m = 1; m < onSide; m++) series.add(lifts[i * onSide + m].map((value) => (-1) ** i * value));
    moves.push(...series.vectors);
  }
  return moves;
}

export const fluxTables = remembered((d: number, degree: number): FluxTables => {
  const [lower, modes] = [modeCount(d, degree - 1), modeCount(d, degree)];
  const moments = momentRows(d, degree);
  // The first moment of the divergence follows from those on the sides.
  const independent = moments.filter((_, row) => row !== moments.length - modes);
  const { lifts, bubbles } = dualFields(d, degree, independent);
  const rule = meanRule(d, 2 * degree);
  const tests = rule.points.map((point) => modesOf(d, degree + 1)(point).slice(0, lower));
  const slopes = range(d).map((axis) => {
    const values = rule.points.map((point) => [...lagrange(SIMPLICES[d], degree).evaluate(point, [axis])]);
    return meanProducts(rule, tests, values);
  });
  const moves = [...sharedMoves(d, degree, lifts), ...bubbles];
  return {
    dimension: d,
    degree,
    nodeOrders: nodeOrders(d, degree),
    gradient: tableOf(range(lower).flatMap((m) => slopes.map((rows) => rows[m]))),
    moments: tableOf(moments.map((row) => row.slice(0, d * lower))),
    nodalMoments: nodalMoments(d, degree),
    cellHats: hats(d),
    sideHats: hats(d - 1),
    lift: tableOf(transposed(lifts)),
    moves: tableOf(transposed(moves).slice(0, d * modes)),
  };
});
