/**
 * The library's one call for integrals. What the integrand holds decides what it gives: a number, a linear form if
 * there is a test function, and a matrix if there is a trial function too.
 */
import { InputError } from '../base/errors.js';
import { checkOptionNames } from '../base/options.js';
import { CELLS } from '../element/cells.js';
import { checkOrder } from '../element/quadrature.js';
import { constant, type Formula, usesName } from '../formula/tree.js';
import { Domain, Mesh } from '../mesh/mesh.js';
import { assembleMatrix, assembleVector } from './assembly/assemble.js';
import { meshOf, type Region } from './assembly/groups.js';
import { valueIntegral } from './cellwise.js';
import {
  Argument,
  type Data,
  Expression,
  operandsOf,
  type Role,
  spaceOf,
  toFormula,
  type Value,
} from './expression.js';
import { Field } from './field.js';
import { Form, lump } from './form.js';

export { expr, test, trial } from './expression.js';

export interface IntegrateOptions {
  /** The polynomial degree that the quadrature integrates exactly. */
  readonly order?: number;
}

export interface FormOptions extends IntegrateOptions {
  /** Puts the sum of each row on the diagonal. */
  readonly lumped?: boolean;
}

/** A mesh, one of its domains, or the name or number of a domain of the expression's mesh. */
export type Where = Mesh | Domain | string | number;

/** How much the geometry adds to the degree of an integrand. */
export function geometryOrder(mesh: Mesh): number {
  const { order } = mesh.geometry;
  const d = mesh.dimension;
  const affine = mesh.blocks.every(({ kind }) => CELLS[kind].simplex);
  return (affine ? d * (order - 1) : d * order - 1) + (mesh.coordinateSystem === 'cartesian' ? 0 : order);
}

/** Where to integrate, when the caller may have left it open or the operands live on a mesh and on its domains. */
function regionFor(where: Where | undefined, integrand: Formula): Region {
  const meshes = operandsOf(integrand).flatMap((x) =>
    x instanceof Field || x instanceof Argument ? [x.space.mesh] : [],
  );
  const own = (spaceOf(integrand, 'test') ?? spaceOf(integrand, 'trial'))?.mesh ?? meshes[0];
  const isRegion = where instanceof Mesh || where instanceof Domain;
  if (!isRegion && own === undefined) {
    throw new InputError(
      'the expression has no field or test function that would tell its mesh: give a mesh or a domain',
    );
  }
  const outer = own?.parent?.domain;
  let region: Region;
  if (isRegion) region = where;
  else if (where === undefined) region = meshes.find((mesh) => mesh.parent?.domain.mesh === own) ?? own;
  else region = outer?.name === String(where) ? own : own.domain(where);
  // Only the parent mesh has the cells that a trace or an outward normal comes from.
  const parent = region instanceof Mesh ? region.parent?.domain : undefined;
  if (parent !== undefined && (meshes.includes(parent.mesh) || usesName(integrand, 'normal'))) return parent;
  if (parent !== undefined && meshes.some((mesh) => mesh !== region && mesh.parent?.domain.mesh === parent.mesh))
    return parent;
  return region;
}

function readOptions(options: unknown): FormOptions {
  const read: FormOptions = options ?? {};
  checkOptionNames(read, 'order lumped');
  if (read.order !== undefined) checkOrder(read.order);
  return read;
}

/** A bilinear form. By default the rule is exact to k1 + k2 + 1, the degrees being those of the two spaces. */
export function integrate(integrand: Expression<Role>, options?: FormOptions): Form;
export function integrate(where: Where, integrand: Expression<Role>, options?: FormOptions): Form;
/** A linear form, as a field: see `dual`. By default the rule is exact to 2k + 1. */
export function integrate(integrand: Expression<'test'>, options?: IntegrateOptions): Field;
export function integrate(where: Where, integrand: Expression<'test'>, options?: IntegrateOptions): Field;
/** The measure of a mesh or domain. */
export function integrate(where: Mesh | Domain, options?: IntegrateOptions): number;
/** The integral of a function. For a vector or a matrix, write `integrate<number[]>` or `integrate<number[][]>`. */
export function integrate<V extends Value = number>(where: Where, integrand: Data, options: { order: number }): V;
export function integrate<V extends Value = number>(integrand: Expression | Field, options: { order: number }): V;
export function integrate(...given: unknown[]): Form | Field | Value {
  const args = given.filter((arg) => arg !== undefined);
  const last = args.at(-1);
  const { order, lumped } = readOptions(
    last !== null && Object.getPrototypeOf(last ?? 0) === Object.prototype ? args.pop() : {},
  );
  const where = args[0] instanceof Expression || args[0] instanceof Field ? undefined : (args.shift() as Where);
  const integrand = args.length === 0 ? constant(1) : toFormula(args[0] as Data);
  const region = regionFor(where, integrand);
  const mesh = meshOf(region);
  const [rows, columns] = [spaceOf(integrand, 'test'), spaceOf(integrand, 'trial')];
  if (columns !== undefined && rows === undefined) {
    throw new InputError('the expression has a trial function but no test function');
  }
  if (lumped && columns === undefined) throw new InputError('only a bilinear form can be lumped');
  if (rows === undefined) {
    if (order === undefined && args.length > 0) {
      throw new InputError('the integral of a function needs a quadrature order, such as { order: 4 }');
    }
    // The measure of a curved side or surface is a square root, which no rule integrates exactly.
    const flat = mesh.geometry.order === 1 || region.dimension === mesh.worldDimension;
    return valueIntegral({ region, integrand, order: order ?? geometryOrder(mesh) + (flat ? 0 : 12) });
  }
  const terms = [
    { region, integrand, order: order ?? rows.degree + (columns ?? rows).degree + 1 + geometryOrder(mesh) },
  ];
  if (columns === undefined) return new Field(rows, assembleVector(terms, rows));
  const form = new Form(assembleMatrix(terms, rows, columns), [rows], [columns]);
  return lumped ? lump(form) : form;
}
