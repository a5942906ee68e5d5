/** The faults of a Model that show before anything is solved: wrong shapes, a body that can move, and a goal that cannot be. */
import { InputError, type Place } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { integrandFor } from '../estimate/goal/functional.js';
import { shapeOn } from '../fem/cellwise.js';
import { toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { Space } from '../fem/space.js';
import { freeMotions } from '../fem/system/motions.js';
import { formula } from '../formula/parse.js';
import { faultIn } from '../formula/tree.js';
import { piecesOf } from '../mesh/pieces.js';
import { Conditions } from './conditions.js';
import { goalTerms } from './goal.js';
import type { Model } from './model.js';
import { evaluatedAt, holdsUnknown } from './names.js';
import { nameOfPieces } from './piece-names.js';
import type { Structure } from './structure.js';

/** Any fields of the right shapes on the macro mesh. */
const standIns = ({ body, unknowns }: Model): Field[] =>
  unknowns.map(({ shape }) => new Field(new Space(body.mesh, 'P1', shape[0] ?? 'scalar')));

/** Expands every formula once. */
export function checkShapes(model: Model): void {
  const { mesh } = model.body;
  const fields = Object.fromEntries(standIns(model).map((field, i) => [model.unknowns[i].name, field]));
  const conditions = new Conditions(model);
  for (const [unknown, { exact, initial, equation }] of model.unknowns.entries()) {
    const { mass, flux, rest, source } = equation;
    for (const term of [exact, initial, mass, flux, formula`${rest} - ${source}`])
      if (term) shapeOn(mesh, evaluatedAt(term, 0, fields));
    for (const { domain, fixed, natural } of conditions.on(mesh, unknown)) {
      for (const term of [fixed?.value, natural?.value, natural?.robin])
        if (term) shapeOn(domain, evaluatedAt(term, 0, fields), true);
    }
  }
}

/** Of a stationary Model. `place` is where the user would change its supports. */
export function checkSupports(model: Model, { floats, anchored, linear }: Structure, place?: Place): void {
  const { mesh } = model.body;
  const [{ name, spatial, conditions }] = model.unknowns;
  if (spatial && floats[0] && conditions.length > 0 && mesh.dimension > 1) {
    const reason =
      'nothing keeps the body from moving rigidly: give a Dirichlet boundary, a robin factor or a reaction';
    throw new InputError(reason, place);
  }
  if (!linear || anchored[0] || !conditions.some(({ fixed }) => fixed?.components)) return;

  // Supports that fix only some components may leave a motion free, although every piece has some.
  const [field] = standIns(model);
  const isPlain = mesh.coordinateSystem === 'cartesian';
  // Round an axis, a radial displacement stretches the hoops, and so is no rigid motion.
  const radial = spatial && !isPlain ? mesh.coordinateSystem.indexOf('r') : -1;
  const fixed = new Conditions(model).impose([field]).map((flag, dof) => (dof % 2 === radial ? 1 : flag));
  const [motion] = freeMotions(field.space, fixed, spatial && isPlain && mesh.gluing === undefined);
  if (motion === undefined) return;
  const { piece, component } = motion;
  const body = model.body.pieceCount > 1 ? nameOfPieces(mesh, piecesOf(mesh))[piece] : 'the body';
  const fault = spatial
    ? `nothing keeps ${body} from ${component === undefined ? 'turning' : `moving along ${'xyz'[component]}`}`
    : `nothing holds ${name}[${component}] in ${body}`;
  throw new InputError(`${fault}: fix more components, or give a robin factor or a reaction`, place);
}

export function checkGoal(model: Model): void {
  const { goal, body } = model;
  if (goal === undefined) return;
  const [{ shape, degree }] = model.unknowns;
  if (shape.length > 0) throw new InputError('a goal needs a scalar unknown, but the data is a vector', goal.place);
  if (degree >= LIMITS.degree)
    throw new InputError(`a goal needs a polynomial degree below ${LIMITS.degree}`, goal.place);
  for (const term of goal.terms)
    if (!holdsUnknown(model, term.formula)) throw faultIn(term.formula, 'expected a goal that depends on u');
  // The first refinements may carry the mesh out to a point that is not in it yet.
  if (goal.point && body.curves.length > 0) return;
  const u = toFormula(standIns(model)[0]);
  for (const term of goalTerms(goal, body.mesh)) shapeOn(term.region, integrandFor(term, u));
}
