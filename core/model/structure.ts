/**
 * What a solver may rely on, read from a Model's formulas. The weak form is a sum of terms r_a times a jet a of the test
 * function: the entries of the flux go with its first derivatives, and those of the rest with its values. The Jacobian
 * is then the table dr_a/db over the jets b of the unknowns, and its pattern tells the rest.
 *
 * Two entries count as equal only if they are the same node of the graph. So a symmetry may be overlooked, which costs
 * time, but none is ever assumed.
 */

import { InputError } from '../base/errors.js';
import { rethrowIfTooLarge } from '../formula/expand.js';
import { type Scalar, TRIAL } from '../formula/graph.js';
import { formula } from '../formula/parse.js';
import { type Formula, named, usesName } from '../formula/tree.js';
import { type Jet, JetEnvironment } from './jets.js';
import type { Model, Natural } from './model.js';
import { holdsUnknown } from './names.js';

export interface Structure {
  /** The operator is linear, and no datum holds an unknown. */
  readonly linear: boolean;
  /** The Jacobian is a symmetric form. */
  readonly symmetric: boolean;
  /** No coefficient of the operator depends on time. The sources and boundary values may. */
  readonly autonomous: boolean;
  /** Some term of order 0 may feed the solution, so that it grows by itself. */
  readonly mayGrow: boolean;
  /** A velocity with a pressure: a symmetric system of a vector in space and its constraint. */
  readonly saddle: boolean;
  /** The one unknown is a vector in space, and only its symmetric gradient enters the flux, as in a solid. */
  readonly rigid: boolean;
  /** Whether the equation of the first index holds the unknown of the second. */
  readonly couples: readonly (readonly boolean[])[];
  /** For each unknown, whether a term of order 0, in the cells or on the sides, ties down its level. */
  readonly anchored: readonly boolean[];
  /**
   * For each unknown of a stationary problem on one piece, whether adding a constant to it changes nothing, conditions
   * included. Undefined where only the matrix can tell.
   */
  readonly floats: readonly (boolean | undefined)[];
}

/** For each jet of the test functions, its factor. */
type Rows = Map<Scalar, Scalar>;

/** What cannot be expanded at a bare point, such as a formula for an axisymmetric mesh, is given the cautious answer. */
function orElse<T>(cautious: T, analyse: () => T): T {
  try {
    return analyse();
  } catch (error) {
    rethrowIfTooLarge(error);
    if (error instanceof InputError) return cautious;
    throw error;
  }
}

function addRows(rows: Rows, env: JetEnvironment, unknown: number, term: Formula, isFlux: boolean): Rows {
  const width = isFlux ? env.dimension : 1;
  for (const [at, item] of env.expand(term).entries())
    rows.set(env.input({ unknown, component: Math.floor(at / width), axes: isFlux ? [at % width] : [] }), item);
  return rows;
}

function cellRows(model: Model, env: JetEnvironment): Rows {
  const rows: Rows = new Map();
  for (const [unknown, { equation }] of model.unknowns.entries()) {
    const { flux, rest, source } = equation;
    if (flux) addRows(rows, env, unknown, flux, true);
    addRows(rows, env, unknown, holdsUnknown(model, source) ? formula`${rest} - ${source}` : rest, false);
  }
  return rows;
}

function sideRows(model: Model, env: JetEnvironment, unknown: number, { value, robin }: Natural): Rows {
  const own = formula`${robin ?? 0} * ${named(model.unknowns[unknown].name)}`;
  return addRows(new Map(), env, unknown, holdsUnknown(model, value) ? formula`${own} - ${value}` : own, false);
}

/** An entry of the Jacobian that is not 0. */
interface Entry {
  readonly row: Jet;
  readonly column: Jet;
  readonly value: Scalar;
  /** The entry across the diagonal. */
  readonly mirror: Scalar;
}

function jacobianOf(env: JetEnvironment, rows: Rows): Entry[] {
  const entry = (row: Scalar, column: Scalar): Scalar => env.slope(rows.get(row) ?? env.graph.zero, column);
  const jet = (input: Scalar): Jet => env.jets.get(input) as Jet;
  return [...rows]
    .flatMap(([row, factor]) =>
      env.jetsIn([factor]).map((column) => ({
        row: jet(row),
        column: jet(column),
        value: entry(row, column),
        mirror: entry(column, row),
      })),
    )
    .filter(({ value }) => value.value !== 0);
}

const naturalsOf = ({ unknowns }: Model): (readonly [unknown: number, Natural])[] =>
  unknowns.flatMap(({ conditions }, unknown) =>
    [...new Set(conditions.flatMap(({ natural }) => natural ?? []))].map((natural) => [unknown, natural] as const),
  );

/** The formulas that make the matrix. */
const operatorOf = (model: Model): Formula[] =>
  [
    ...model.unknowns.flatMap(({ equation: { mass, flux, rest } }) => [mass, flux, rest]),
    ...naturalsOf(model).map(([, { robin }]) => robin),
  ].filter((term) => term !== undefined);

function isLinear(model: Model): boolean {
  const data = [
    ...model.coefficients.flatMap(({ values }) => values.map((value) => value.formula)),
    ...model.unknowns.flatMap(({ equation: { mass, source } }) => [mass, source]),
    ...naturalsOf(model).flatMap(([, { value, robin }]) => [value, robin]),
  ];
  if (data.some((term) => term && holdsUnknown(model, term))) return false;
  return orElse(false, () => {
    const rows = cellRows(model, new JetEnvironment(model, TRIAL));
    return [...rows.values()].every(({ value, roles }) => value === 0 || roles === TRIAL);
  });
}

/** Whether a scalar is a constant of at least 0 in each region. */
const isNeverNegative = ({ op, args, value }: Scalar): boolean =>
  op === 'select' ? isNeverNegative(args[2]) && isNeverNegative(args[1]) : value >= 0;

/** A flux that is the same for a gradient and its transpose does no work in a rotation. */
function ignoresRotation(cells: readonly Entry[]): boolean {
  const keyOf = (row: Jet, component: number, axis: number): string =>
    `${row.component} ${row.axes} ${component} ${axis}`;
  const gradients = cells.filter(({ column }) => column.axes.length === 1);
  const table = new Map(
    gradients.map(({ row, column, value }) => [keyOf(row, column.component, column.axes[0]), value]),
  );
  return gradients.every(({ row, column, value }) => table.get(keyOf(row, column.axes[0], column.component)) === value);
}

/**
 * A constant in a constraint's multiplier, as in a pressure, does work on the boundary alone. So it floats if no side
 * lets the other unknowns move, and not if some side leaves them wholly free.
 */
function multiplierFloats({ unknowns }: Model, entries: readonly Entry[]): boolean | undefined {
  if (!entries.every(({ row, value }) => row.axes.length === 1 && value.op === 'constant')) return undefined;
  const conditions = unknowns.flatMap(({ conditions: own }) => own);
  if (conditions.some(({ fixed }) => !fixed)) return false;
  return conditions.some(({ natural }) => natural) ? undefined : true;
}

export function structureOf(model: Model): Structure {
  const { unknowns } = model;
  const linear = isLinear(model);
  const autonomous = !operatorOf(model).some((term) => usesName(term, 't'));
  const each = <T>(value: T): T[] => unknowns.map(() => value);
  const cautious = { symmetric: false, mayGrow: true, saddle: false, rigid: false, couples: each(each(true)) };
  return orElse<Structure>({ linear, autonomous, ...cautious, anchored: each(true), floats: each(undefined) }, () => {
    const env = new JetEnvironment(model);
    const cells = jacobianOf(env, cellRows(model, env));
    const sides = naturalsOf(model).flatMap(([unknown, natural]) =>
      jacobianOf(env, sideRows(model, env, unknown, natural)),
    );
    const entries = [...cells, ...sides];
    const symmetric = entries.every(({ value, mirror }) => value === mirror);
    const couples = unknowns.map((_, i) =>
      unknowns.map((_, j) => entries.some(({ row, column }) => row.unknown === i && column.unknown === j)),
    );
    const onValues = unknowns.map((_, j) =>
      entries.filter(({ column }) => column.unknown === j && column.axes.length === 0),
    );
    const isMultiplier = (i: number): boolean => unknowns[i].equation.flux === undefined && !couples[i][i];
    const floats = unknowns.map(({ conditions }, i) => {
      if (!linear || conditions.some(({ fixed }) => fixed)) return false;
      return isMultiplier(i) ? multiplierFloats(model, onValues[i]) : onValues[i].length === 0;
    });
    const damps = ({ row, column, value }: Entry): boolean =>
      row.axes.length === 0 &&
      row.unknown === column.unknown &&
      row.component === column.component &&
      isNeverNegative(value);
    const [{ spatial }] = unknowns;
    return {
      linear,
      symmetric,
      autonomous,
      mayGrow: !linear || !onValues.flat().every(damps),
      saddle: linear && symmetric && spatial && unknowns.length === 2 && isMultiplier(1),
      rigid: spatial && unknowns.length === 1 && ignoresRotation(cells),
      couples,
      anchored: onValues.map((own) => own.length > 0),
      floats,
    };
  });
}
