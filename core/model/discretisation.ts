/** A Model with its elements and its quadrature: all that is derived from it once, and serves every mesh of a run. */
import type { Field } from '../fem/field.js';
import { Space } from '../fem/space.js';
import type { Mesh } from '../mesh/mesh.js';
import { Conditions } from './conditions.js';
import { DataSurvey, type Meshing } from './data-survey.js';
import type { Model } from './model.js';
import type { Fields } from './names.js';
import { type Structure, structureOf } from './structure.js';
import { WeakForm } from './weak-form.js';

export class Discretisation {
  readonly structure: Structure;
  readonly conditions: Conditions;
  readonly survey: DataSurvey;
  readonly weakForm: WeakForm;
  /** The highest of the unknowns'. */
  readonly degree: number;

  constructor(
    readonly model: Model,
    /** The order of the rule for data and residuals, on straight cells. */
    readonly order: number,
    meshing: Meshing,
  ) {
    this.degree = Math.max(...model.unknowns.map(({ degree }) => degree));
    this.structure = structureOf(model);
    this.conditions = new Conditions(model);
    this.survey = new DataSurvey(model, this.conditions, { ...meshing, order, degree: this.degree });
    // However low the order for the data, the operator stays definite.
    this.weakForm = this.weakFormWith({ load: order, operator: Math.max(order, 2 * this.degree) });
  }

  weakFormWith(orders: ConstructorParameters<typeof WeakForm>[3]): WeakForm {
    return new WeakForm(this.model, this.conditions, this.survey, orders);
  }

  spacesOn(mesh: Mesh): Space[] {
    return this.model.unknowns.map(({ degree, shape }) => new Space(mesh, `P${degree}`, shape[0] ?? 'scalar'));
  }

  /** Fields in the order of the unknowns, by their names. */
  byName(fields: readonly Field[]): Fields {
    return Object.fromEntries(this.model.unknowns.map(({ name }, i) => [name, fields[i]]));
  }

  /** The reverse of `byName`. */
  inOrder(fields: Fields): Field[] {
    return this.model.unknowns.map(({ name }) => fields[name]);
  }
}
