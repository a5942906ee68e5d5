/** What each mesh of a run misses of the problem's data. */
import { cellSpace } from '../fem/cellwise.js';
import { alongAxes, boundIn, conductivityData, fixedDatum, loadDatum } from '../fem/detail/data.js';
import { extentOf } from '../fem/detail/rough-items.js';
import { survey } from '../fem/detail/survey.js';
import type { Datum, Detail, Extent, Subject, SurveyOptions } from '../fem/detail/types.js';
import { toFormula } from '../fem/expression.js';
import { Field } from '../fem/field.js';
import { Space } from '../fem/space.js';
import { constant, type Formula, usesName } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Equation } from './equation.js';
import { piecewise } from './regions.js';
import type { Settings } from './settings.js';

const STIFFNESS = { elliptic: 'diffusion', heat: 'diffusion', stokes: 'viscosity', elasticity: 'young modulus' };

/** Data that moves is surveyed again and again, and so less closely. */
const AT_EACH_STEP = 1e-3;

interface Known {
  readonly mesh: Mesh;
  readonly time: number;
  readonly detail: Detail;
}

export class Details {
  /** The diffusion, viscosity or Young's modulus along each axis. */
  readonly conductivity: Formula;
  private readonly coarsens: boolean;
  private known: Known[] = [];
  /** The data's features move in time. */
  private moves = false;

  constructor(
    private readonly settings: Settings,
    private readonly equation: Equation,
    private readonly macro: Mesh,
    private readonly options: Pick<SurveyOptions, 'order' | 'degree' | 'complete'>,
  ) {
    this.conductivity = piecewise(settings.pieces(STIFFNESS[settings.kind]), alongAxes);
    this.coarsens = ['adapt', 'adapt->initial', 'adapt->space'].some((loop) =>
      settings.has(`${loop}->coarsen_allowed`),
    );
  }

  private subjectsOn(mesh: Mesh): Subject[] {
    const { settings, equation } = this;
    const given = (key: string): Datum[] =>
      settings.has(key)
        ? [{ name: `the ${key}`, term: piecewise(settings.pieces(key), alongAxes), shownBy: 'cells' }]
        : [];
    const data = [
      loadDatum('the source', equation.load),
      ...conductivityData(`the ${STIFFNESS[settings.kind]}`, this.conductivity),
      ...['reaction', 'convection', 'poisson ratio'].flatMap(given),
    ];
    const onSides = equation.conditions(mesh).map(({ domain, essential, value, robin }): Subject => {
      const own = essential ? fixedDatum(value) : loadDatum('the Neumann value', value);
      return {
        region: domain,
        data: robin ? [own, { name: 'the Robin factor', term: robin, shownBy: 'cells' }] : [own],
      };
    });
    return [{ region: mesh, data }, ...onSides];
  }

  /** Holds for all meshes of a run that only refines. A bisected cell may be a little longer than half its parent. */
  private extentOfAll(): Extent {
    const { low, high, cell } = extentOf(this.macro);
    return { low, high, cell: 1.5 * cell * 0.5 ** this.settings.number('global refinements') };
  }

  /** Without a time, for all times. */
  private survey(mesh: Mesh, subjects: readonly Subject[], time?: number): Detail {
    const { settings, equation } = this;
    const solution = equation.nonlinear ? new Field(new Space(mesh, 'P1', equation.shape[0] ?? 'scalar')) : undefined;
    const clock = time === undefined ? new Field(cellSpace(mesh)) : undefined;
    const t = clock ? toFormula(clock) : constant(time ?? 0);
    const bound = boundIn(subjects, { t, ...(solution && { u: toFormula(solution) }) });
    const extent = settings.has('level set') || this.coarsens ? undefined : () => this.extentOfAll();
    return survey(bound, { ...this.options, solution, clock, extent, unseen: this.moves ? AT_EACH_STEP : undefined });
  }

  on(mesh: Mesh, time = 0): Detail {
    const serves = ({ mesh: own, time: then, detail }: Known): boolean =>
      (!this.moves || then === time) && (own === mesh || (detail.settled && !this.coarsens));
    const known = this.known.find(serves);
    if (known) return known.detail;
    const subjects = this.subjectsOn(mesh);
    const inTime =
      this.settings.kind === 'heat' && subjects.some(({ data }) => data.some(({ term }) => usesName(term, 't')));
    let detail = this.survey(mesh, subjects, inTime && !this.moves ? undefined : time);
    if (detail.moving) {
      this.moves = true;
      detail = this.survey(mesh, subjects, time);
    }
    // A step in time needs both of its ends.
    this.known = [{ mesh, time, detail }, ...this.known.filter((other) => other.mesh === mesh).slice(0, 1)];
    return detail;
  }

  ofInitialValue(mesh: Mesh, time: number): Detail {
    const data = [{ name: 'the initial value', term: this.equation.initial as Formula, shownBy: 'nodes' } as const];
    return this.survey(mesh, [{ region: mesh, data }], time);
  }
}
