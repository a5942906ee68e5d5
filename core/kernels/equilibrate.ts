/**
 * Finds a small correction tau that puts A grad u_h into the Raviart-Thomas space of the solution's degree p and in
 * balance with the data. With the projected source f and Neumann value g, that means
 *
 *   div tau = -(f + div A grad u_h)   in each cell,
 *   [tau . n] = -[A grad u_h . n]     across each inner side,
 *   tau . n = g - A grad u_h . n      on each Neumann side.
 *
 * Any such tau gives the bound of estimate/guaranteed/bound.ts. It is found in three steps. Each jump is shared between
 * its two cells. Small problems round each vertex then move flux between the cells until each is in balance (Braess and
 * Schoeberl, Equilibrated residual error estimator for edge elements, Math. Comp., 2008). Last, a few steps of
 * conjugate gradients add a field without divergence that makes the norm of tau smaller.
 *
 * Every cell is taken with its vertices in rising order, so that two cells see their common side alike. A field on a
 * cell is J/|K| times one on the reference cell, which is Piola's map and keeps the fluxes through the sides. That
 * field is stored as `dimension` coefficients for each of a series of orthonormal polynomials. A moment is the integral
 * of a normal flux or a divergence against such a polynomial.
 */

/** Matrices by rows, which depend on the dimension and the degree alone. */
export interface FluxTables {
  readonly dimension: number;
  readonly degree: number;
  /** For each `orderCode`, the local nodes of a cell in their order for the sorted vertices. */
  readonly nodeOrders: Int32Array;
  /** From nodal values to the reference gradient, of degree p - 1. */
  readonly gradient: Float64Array;
  /** From a field of degree p - 1 to its moments: outward on each side, then of its divergence. */
  readonly moments: Float64Array;
  /** From nodal values to mean moments on the cell. */
  readonly nodalMoments: Float64Array;
  /** Each barycentric coordinate of the cell, and of a side, in the first orthonormal polynomials. */
  readonly cellHats: Float64Array;
  readonly sideHats: Float64Array;
  /** From those moments, but for the divergence's first, to a field of degree p + 1 that has them. */
  readonly lift: Float64Array;
  /**
   * Fields of degree p without divergence: one circling each ridge (where two sides meet), one for each moment but the
   * first of each side, and those with no flux through any side. They join up between cells of one orientation.
   */
  readonly moves: Float64Array;
}

export interface Equilibration {
  readonly tables: FluxTables;
  readonly coordinates: Float64Array;
  readonly cellVertices: Int32Array;
  readonly neighbours: Int32Array;
  readonly cellNodes: Int32Array;
  readonly values: Float64Array;
  /** A symmetric matrix for each cell, or one for all. */
  readonly diffusion: Float64Array;
  /** For each cell the nodal values of the projected source, and the mean square of what they miss. Empty for 0. */
  readonly source: Float64Array;
  readonly sourceMisfits: Float64Array;
  /** The outer sides with a given flux; the others are Dirichlet sides. */
  readonly naturalSides: Int32Array;
  /** For each of them that flux's moments, and the side's measure times the root mean square of what they miss. */
  readonly naturalMoments: Float64Array;
  readonly naturalMisfits: Float64Array;
  /** The minimisation ends when two steps gain less than this share of the squared norm, or after `maxSteps`. */
  readonly leastGain: number;
  readonly maxSteps: number;
}

export interface Equilibrated {
  /** For each cell, the square of the correction's norm plus the oscillation of the data. */
  readonly indicators: Float64Array;
  /** Of the minimisation; -1 if a cell is flat, two cells overlap or A is not positive definite. */
  readonly steps: number;
}

/** Names an order of a simplex's local vertices by the first three. */
export const orderCode = (order: ArrayLike<number>): number => order[0] + 4 * (order[1] ?? 0) + 16 * (order[2] ?? 0);

/** The dimension of the polynomials of a degree in `d` variables. */
export const modeCount = (d: number, degree: number): number =>
  d === 0 ? 1 : (modeCount(d - 1, degree) * (degree + d)) / d;

/** Times the side's share of the cell and the squared diameter, it bounds a side's variance by the cell's energy. */
export const traceConstant = (d: number): number => 1 / Math.PI ** 2 + 2 / (d * Math.PI);

/** Fits a polynomial to the samples of each item. */
export interface SampleFit {
  /** For each item, a value at each point. */
  readonly samples: Float64Array;
  /** The number of coefficients, the matrix that gives them, and the one that leads back to the points. */
  readonly size: number;
  readonly projection: Float64Array;
  readonly evaluation: Float64Array;
  readonly weights: Float64Array;
  /** These receive each item's coefficients, and the weighted sum of the squares of what they miss. */
  readonly coefficients: Float64Array;
  readonly misfits: Float64Array;
}
