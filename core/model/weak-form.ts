/**
 * The weak form of a Model. Testing an equation with v and integrating the flux by parts gives
 *
 *     (mass du/dt, v) + a(u, v) = l(v),     a(u, v) = (flux, grad v) + (rest, v) + <robin u, v>,
 *                                           l(v)    = (source, v) + <g, v>,
 *
 * where < , > is the integral over the natural sides. Each integral is compiled once for a run. The time and the weights
 * of a scheme in time are bound with the mesh, so the same integrals serve every step.
 */

import type { Term } from '../fem/assembly/assemble.js';
import type { Region } from '../fem/assembly/groups.js';
import { type Bindings, type CompiledForm, compile, type Integration } from '../fem/compile.js';
import { Argument } from '../fem/expression.js';
import { geometryOrder } from '../fem/integrate.js';
import { firstSide, variation } from '../fem/macros.js';
import type { Space } from '../fem/space.js';
import { formula } from '../formula/parse.js';
import { constant, type Formula, named, substitute } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { zeroOf } from './coefficient.js';
import type { Conditions } from './conditions.js';
import type { DataSurvey } from './data-survey.js';
import type { Model, Natural } from './model.js';
import { type Fields, holdsUnknown } from './names.js';

/** inertia (mass u, v) + weight (a(u, v) - l(v)), with the data of one time. */
export interface Instant {
  readonly time: number;
  readonly weight: number;
  readonly inertia: number;
}

/** Equations to solve: the terms of `now` for the unknowns, and those of `before` for known fields, add up to 0. */
export interface Stage {
  readonly now: Instant;
  readonly before?: Instant & { readonly fields: Fields };
}

export const STEADY: Stage = { now: { time: 0, weight: 1, inertia: 0 } };

/** The names by which formulas hold an instant's numbers, besides `t`. */
export const [WEIGHT, INERTIA] = ['the weight', 'the inertia'];

export const numbersOf = ({ time, weight, inertia }: Instant): Bindings => ({
  t: time,
  [WEIGHT]: weight,
  [INERTIA]: inertia,
});

const [TEST, TRIAL] = ['test function', 'trial function'];
const [v, weight] = [named(TEST), named(WEIGHT)];

/** One integrand, with its derivatives as they are asked for. */
class Integral {
  readonly form: CompiledForm;
  readonly holdsUnknown: boolean;
  private readonly derivatives: CompiledForm[] = [];

  /** A load's integrand has its minus sign, so that all integrals add up to the residual. */
  constructor(
    private readonly model: Model,
    readonly integrand: Formula,
    readonly isLoad: boolean,
  ) {
    this.form = compile(integrand);
    this.holdsUnknown = holdsUnknown(model, integrand);
  }

  /** With respect to one unknown. Of a linear form that is the form itself, with the other unknowns 0. */
  derivative(column: number, linear: boolean): CompiledForm {
    this.derivatives[column] ??= compile(this.differentiated(column, linear));
    return this.derivatives[column];
  }

  private differentiated(column: number, linear: boolean): Formula {
    const { unknowns } = this.model;
    if (!linear) return variation(this.integrand, named(unknowns[column].name), named(TRIAL));
    const values = unknowns.map(({ name, shape }, j) => [name, j === column ? named(TRIAL) : zeroOf(shape)]);
    return substitute(this.integrand, Object.fromEntries(values));
  }
}

/** An integral with what it is taken over. */
interface Located {
  readonly integral: Integral;
  readonly region: Region;
}

/** Rows and columns are the places of unknowns in the Model. */
export class WeakForm {
  private readonly inCells: readonly (readonly Integral[])[];
  private readonly onSides: readonly WeakMap<Natural, readonly Integral[]>[];

  constructor(
    private readonly model: Model,
    private readonly conditions: Conditions,
    private readonly survey: DataSurvey,
    /** The orders of the rules on straight cells. */
    private readonly orders: { readonly operator: number; readonly load: number },
  ) {
    this.inCells = model.unknowns.map(({ name, equation: { mass, flux, rest, source } }) => {
      const steady = flux ? formula`ddot(${flux}, grad(${v})) + ddot(${rest}, ${v})` : formula`ddot(${rest}, ${v})`;
      // One integral for both saves a pass over the mesh.
      const inert = mass ? formula`${named(INERTIA)} * ${mass} * ddot(${named(name)}, ${v})` : 0;
      return [
        new Integral(model, formula`${weight} * ${steady} + ${inert}`, false),
        new Integral(model, formula`-${weight} * ddot(${source}, ${v})`, true),
      ];
    });
    this.onSides = model.unknowns.map(() => new WeakMap());
  }

  private integralsOf(row: number, natural: Natural): readonly Integral[] {
    const { model } = this;
    const { value, robin } = natural;
    const tested = (term: Formula): Formula => formula`${weight} * ddot(${firstSide(term)}, ${v})`;
    const integrals = this.onSides[row].get(natural) ?? [
      ...(robin ? [new Integral(model, tested(formula`${robin} * ${named(model.unknowns[row].name)}`), false)] : []),
      new Integral(model, formula`-${tested(value)}`, true),
    ];
    this.onSides[row].set(natural, integrals);
    return integrals;
  }

  private locate(row: number, mesh: Mesh): Located[] {
    const onSides = this.conditions
      .on(mesh, row)
      .flatMap(({ domain, natural }) =>
        (natural ? this.integralsOf(row, natural) : []).map((integral) => ({ integral, region: domain })),
      );
    return [...this.inCells[row].map((integral) => ({ integral, region: mesh })), ...onSides];
  }

  private integrationOf({ isLoad, holdsUnknown }: Integral, mesh: Mesh, time: number): Integration {
    const order = (isLoad ? this.orders.load : this.orders.operator) + geometryOrder(mesh);
    // Newton's method needs the same rule for a term and its derivative, and a matrix has no subdivided rules.
    return isLoad && !holdsUnknown ? { order, subdivision: this.survey.on(mesh, time) } : { order };
  }

  private bindings(space: Space, instant: Instant, fields: Bindings): Bindings {
    return { ...fields, ...numbersOf(instant), [TEST]: new Argument('test', space) };
  }

  private vector(row: number, space: Space, instant: Instant, fields: Bindings, isLoad: boolean): Term[] {
    const { mesh } = space;
    const bindings = this.bindings(space, instant, fields);
    return this.locate(row, mesh)
      .filter(({ integral }) => integral.isLoad === isLoad)
      .map(({ integral, region }) =>
        integral.form.bind(region, bindings, this.integrationOf(integral, mesh, instant.time)),
      );
  }

  /** inertia (mass u, v) + weight a(u, v), for the test functions of `space`. */
  operator(row: number, space: Space, instant: Instant, fields: Bindings): Term[] {
    return this.vector(row, space, instant, fields, false);
  }

  /** -weight l(v). */
  load(row: number, space: Space, instant: Instant, fields: Fields = {}): Term[] {
    return instant.weight === 0 ? [] : this.vector(row, space, instant, fields, true);
  }

  /** Both together. */
  residual(row: number, space: Space, instant: Instant, fields: Fields): Term[] {
    return [...this.operator(row, space, instant, fields), ...this.load(row, space, instant, fields)];
  }

  /** A block of the Jacobian at some fields. That of a linear Model needs none. */
  jacobian(row: number, column: number, spaces: readonly Space[], instant: Instant, at?: Fields): Term[] {
    const { mesh } = spaces[row];
    const bindings = {
      ...this.bindings(spaces[row], instant, at ?? {}),
      [TRIAL]: new Argument('trial', spaces[column]),
    };
    return this.locate(row, mesh)
      .filter(({ integral }) => integral.holdsUnknown)
      .map(({ integral, region }) =>
        integral.derivative(column, !at).bind(region, bindings, this.integrationOf(integral, mesh, instant.time)),
      );
  }

  /** a(u, v) - l(v) of a stationary Model with one unknown, for any two formulas. A dual problem is made from this. */
  imbalance(mesh: Mesh, u: Formula, test: Formula): Term[] {
    const numbers = { t: constant(0), [WEIGHT]: constant(1), [INERTIA]: constant(0) };
    const values = { ...numbers, [this.model.unknowns[0].name]: u, [TEST]: test };
    return this.locate(0, mesh).map(({ integral, region }) => ({
      region,
      integrand: substitute(integral.integrand, values),
      ...this.integrationOf(integral, mesh, 0),
    }));
  }
}
