/** What the quadrature points of each mesh of a run miss of a Model's data. `fem/detail` does the looking. */
import { cellSpace } from '../fem/cellwise.js';
import { alongAxes, boundIn, conductivityData, fixedDatum, loadDatum } from '../fem/detail/data.js';
import { extentOf } from '../fem/detail/rough-items.js';
import { survey } from '../fem/detail/survey.js';
import type { DataOnRegion, Datum, MeshExtent, Survey, SurveyOptions } from '../fem/detail/types.js';
import { toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { Space } from '../fem/space.js';
import { formula } from '../formula/parse.js';
import { generate } from '../formula/tensor.js';
import { constant, type Formula, list, usesName } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { byRegion } from './coefficient.js';
import type { Conditions } from './conditions.js';
import type { Model } from './model.js';
import { holdsUnknown } from './names.js';

/** What a Study does to its meshes, as far as that lets one survey stand for the next. */
export interface Meshing {
  /** How often every edge of the macro mesh is halved at the start. */
  readonly refinements: number;
  readonly coarsens: boolean;
  readonly inTime: boolean;
}

/** Data that moves is surveyed again and again, and so less closely. */
const AT_EACH_STEP = 1e-3;

interface Surveyed {
  readonly mesh: Mesh;
  readonly time: number;
  readonly detail: Survey;
}

const stiffnessIn = ({ coefficients }: Model) => coefficients.find(({ purpose }) => purpose === 'stiffness');

/** The size of the flux for a unit gradient along each axis: a conductivity, a viscosity or Young's modulus. */
export function stiffnessOf(model: Model): Formula {
  const stiffness = stiffnessIn(model);
  return stiffness ? byRegion(stiffness, alongAxes) : alongAxes(constant(1));
}

function dataInCells(model: Model): Datum[] {
  const factors = model.coefficients.filter(
    ({ purpose, values }) =>
      purpose === 'factor' && values.some((value) => value.part !== undefined || value.formula.type !== 'number'),
  );
  return [
    ...model.unknowns.map(({ equation }) => loadDatum('the source', equation.source)),
    ...conductivityData(`the ${stiffnessIn(model)?.name ?? 'flux'}`, stiffnessOf(model)),
    ...factors.map(
      (factor): Datum => ({ name: `the ${factor.name}`, term: byRegion(factor, alongAxes), shownBy: 'cells' }),
    ),
  ];
}

export class DataSurvey {
  private readonly inCells: readonly Datum[];
  private known: Surveyed[] = [];
  /** The data's features move in time. */
  private moves = false;

  constructor(
    private readonly model: Model,
    private readonly conditions: Conditions,
    private readonly options: Meshing & Pick<SurveyOptions, 'order' | 'degree'>,
  ) {
    this.inCells = dataInCells(model);
  }

  private subjectsOn(mesh: Mesh): DataOnRegion[] {
    const placed = this.model.unknowns.flatMap((_, unknown) => this.conditions.on(mesh, unknown));
    const onSides = placed.map(({ domain, fixed, natural }): DataOnRegion => {
      const data = fixed ? [fixedDatum(fixed.value)] : [];
      if (natural) data.push(loadDatum('the Neumann value', natural.value));
      if (natural?.robin) data.push({ name: 'the Robin factor', term: natural.robin, shownBy: 'cells' });
      return { region: domain, data };
    });
    return [{ region: mesh, data: this.inCells }, ...onSides];
  }

  /** Holds for all meshes of a run that only refines. A bisected cell may be a little longer than half its parent. */
  private extentOfAll(): MeshExtent {
    const { low, high, cell } = extentOf(this.model.body.mesh);
    return { low, high, cell: 1.5 * cell * 0.5 ** this.options.refinements };
  }

  /** A field that stands for all unknowns, so that the data can be looked at apart from them. */
  private standIn(mesh: Mesh): { solution: Field; names: Record<string, Formula> } {
    const { unknowns } = this.model;
    const solution = new Field(
      new Space(
        mesh,
        'P1',
        unknowns.reduce((sum, { shape }) => sum + (shape[0] ?? 1), 0),
      ),
    );
    let next = 0;
    const component = (): Formula => formula`${toFormula(solution)}[${next++}]`;
    const names = unknowns.map(({ name, shape }) => [
      name,
      shape.length > 0 ? list(generate(shape[0], component)) : component(),
    ]);
    return { solution, names: Object.fromEntries(names) };
  }

  /** Without a time, for all times. */
  private look(mesh: Mesh, subjects: readonly DataOnRegion[], time?: number): Survey {
    const { model } = this;
    const { order, degree, coarsens } = this.options;
    const isNonlinear = subjects.some(({ data }) => data.some(({ term }) => holdsUnknown(model, term)));
    const { solution, names } = isNonlinear ? this.standIn(mesh) : { solution: undefined, names: {} };
    const clock = time === undefined ? new Field(cellSpace(mesh)) : undefined;
    const bound = boundIn(subjects, { ...names, t: clock ? toFormula(clock) : constant(time ?? 0) });
    const extent = model.body.curves.length > 0 || coarsens ? undefined : () => this.extentOfAll();
    const [complete, unseen] = [model.goal !== undefined, this.moves ? AT_EACH_STEP : undefined];
    return survey(bound, { order, degree, complete, solution, clock, extent, unseen });
  }

  on(mesh: Mesh, time = 0): Survey {
    const serves = ({ mesh: own, time: then, detail }: Surveyed): boolean =>
      (!this.moves || then === time) && (own === mesh || (detail.settled && !this.options.coarsens));
    const known = this.known.find(serves);
    if (known) return known.detail;
    const subjects = this.subjectsOn(mesh);
    const inTime = this.options.inTime && subjects.some(({ data }) => data.some(({ term }) => usesName(term, 't')));
    let detail = this.look(mesh, subjects, inTime && !this.moves ? undefined : time);
    if (detail.moving) {
      this.moves = true;
      detail = this.look(mesh, subjects, time);
    }
    // A step in time needs both of its ends.
    this.known = [{ mesh, time, detail }, ...this.known.filter((other) => other.mesh === mesh).slice(0, 1)];
    return detail;
  }

  ofInitialValue(mesh: Mesh, term: Formula, time: number): Survey {
    return this.look(mesh, [{ region: mesh, data: [{ name: 'the initial value', term, shownBy: 'nodes' }] }], time);
  }
}
