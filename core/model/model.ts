/**
 * A Model says what is to be solved, and nothing of how. Each unknown u has an equation in divergence form,
 *
 *     mass du/dt - div(flux) + rest = source,
 *
 * and on each part of the boundary either a value, or flux . normal + robin u = g, or one of these for each component.
 *
 * It is plain, immutable data. Its formulas hold the unknowns and the time by their names, and refer to parts of the
 * mesh by their places in `mesh.parts`, so they serve on every mesh that is bisected from the first one.
 */
import type { Place } from '../base/errors.js';
import type { Formula } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';

/** In place of a part's index: all outer sides. */
export const OUTER = -1;

export interface Model {
  /** What messages call it, such as "a problem of class stokes". */
  readonly title: string;
  readonly body: Body;
  /** The first one is the solution that errors, goals and steps in time are measured by. */
  readonly unknowns: readonly Unknown[];
  /** The data that the formulas were made of, so that a message can name the one at fault. */
  readonly coefficients: readonly Coefficient[];
  readonly goal?: Goal;
}

/** Where the equations hold. */
export interface Body {
  /** The macro mesh. */
  readonly mesh: Mesh;
  /** The number of its connected pieces. */
  readonly pieceCount: number;
  /** What new vertices are moved onto. Of two that claim a side, the later one holds. */
  readonly curves: readonly Curve[];
  /** The degree of the curved cells on those. */
  readonly curvedDegree: number;
  /** Where the user named the mesh. */
  readonly place?: Place;
}

/** The zeros of a function, as the true shape of a boundary or, without a part, of all of it or of a surface. */
export interface Curve {
  readonly levelSet: Formula;
  readonly part?: number;
}

export interface Unknown {
  readonly name: string;
  /** Of its continuous Lagrange elements. */
  readonly degree: number;
  /** Empty for a scalar, and else the number of components. */
  readonly shape: readonly number[];
  /** It is a vector in space, such as a displacement, and not merely a list of components. */
  readonly spatial: boolean;
  readonly equation: Equation;
  /** An earlier one takes a side first. Each holds somewhere on the macro mesh. */
  readonly conditions: readonly Condition[];
  readonly exact?: Formula;
  /** Its value at the start or, in a stationary problem, Newton's first guess. */
  readonly initial?: Formula;
}

export interface Equation {
  /** A scalar. A stationary Study takes no notice of it. */
  readonly mass?: Formula;
  /** It has the shape of the unknown's gradient. An equation without one is a constraint, such as div u = 0. */
  readonly flux?: Formula;
  readonly rest: Formula;
  readonly source: Formula;
}

/** What holds on a part. It has both members where only some components are fixed, and the others are natural. */
export interface Condition {
  readonly part: number;
  readonly fixed?: Fixed;
  readonly natural?: Natural;
}

export interface Fixed {
  readonly value: Formula;
  /** Which components have that value; all of them when absent. */
  readonly components?: readonly boolean[];
}

/** flux . normal + robin u = value. */
export interface Natural {
  readonly value: Formula;
  readonly robin?: Formula;
}

/**
 * What a coefficient is to the equation: the size of its flux, as a conductivity is; another factor; a source or a
 * natural value; a Dirichlet value; a Robin factor; the exact solution; or the initial value.
 */
export type Purpose = 'stiffness' | 'factor' | 'load' | 'fixed' | 'robin' | 'exact' | 'initial';

/** A function that the user gives, part by part. */
export interface Coefficient {
  /** As a message calls it, after "the". */
  readonly name: string;
  readonly purpose: Purpose;
  /** Whether its parts are regions or boundaries. */
  readonly on: 'region' | 'boundary';
  /** The value for the whole mesh first, if there is one. Where parts overlap, the later value holds. */
  readonly values: readonly PartValue[];
}

export interface PartValue {
  readonly part?: number;
  readonly formula: Formula;
  /** Where the user wrote it. That of a default has no file. */
  readonly place: Place;
}

/** The number that the mesh is adapted for: a sum of integrals or, with `point`, the value of the one term there. */
export interface Goal {
  readonly terms: readonly PartValue[];
  readonly point?: { readonly at: readonly number[]; readonly place: Place };
  readonly place?: Place;
}
