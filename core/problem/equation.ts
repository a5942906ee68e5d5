import { InputError, withPlace } from '../base/errors.js';
import { shapeOn } from '../fem/cellwise.js';
import { flux } from '../fem/flux.js';
import { ambient, asShape, inside, timeDerivative } from '../fem/macros.js';
import { PointEnvironment } from '../formula/environment.js';
import { constantOf } from '../formula/evaluate.js';
import { expandFormula, rethrowIfTooLarge } from '../formula/expand.js';
import { formula } from '../formula/parse.js';
import { entry, shapeText } from '../formula/tensor.js';
import { constant, type Formula, faultIn, isZero, list, nodesOf, substitute, usesName } from '../formula/tree.js';
import type { Mesh } from '../mesh/mesh.js';
import { Boundaries, type Condition, type Placed } from './boundaries.js';
import { conditionTable, isImposed } from './condition-table.js';
import { doubtExactSolution } from './doubts.js';
import { lacksData } from './key-names.js';
import { KEYS } from './keys.js';
import { mergeConstantConditions } from './merged-conditions.js';
import { findPart, piecewise, requirePart } from './regions.js';
import type { Piece, Settings } from './settings.js';
import type { ConditionTable } from './types.js';
import { warnOfUnusedLines } from './unused.js';

const ZERO = constant(0);
const DATA = ['exact solution', 'source', 'dirichlet value', 'neumann value', 'initial value'];
const COEFFICIENTS = [
  'diffusion',
  'convection',
  'reaction',
  'nonlinear term',
  'robin factor',
  'source',
  'neumann value',
];

/** The formula's value if it is a constant scalar, else NaN. */
function constantValue(term: Formula): number {
  const entries = constantOf(term);
  return entries?.length === 1 ? entries[0] : Number.NaN;
}

const hasDerivative = (term: Formula): boolean =>
  nodesOf(term).some((node) => node.type === 'call' && /^(grad|div|curl|D)$/.test(node.name));

function isSymmetric(diffusion: Formula): boolean {
  try {
    const A = expandFormula(substitute(diffusion, { t: formula`z^3` }), new PointEnvironment(3));
    const [d, , m = 1] = A.shape;
    if (A.shape.length < 2) return true;
    const [depth, full] = [A.items.length / (d * d), A.shape.length === 4];
    const layers = { shape: [d * d, depth], items: A.items };
    const swap = (k: number, n: number): number => (k % n) * n + Math.floor(k / n);
    return A.items.every(
      (item, k) => item === entry(layers, swap(Math.floor(k / depth), d), full ? swap(k % depth, m) : k % depth),
    );
  } catch (error) {
    rethrowIfTooLarge(error);
    return false;
  }
}

/** A boundary condition with all its data. */
export interface Boundary {
  readonly essential: boolean;
  readonly value: Formula;
  /** Absent where alpha is 0. */
  readonly robin?: Formula;
}

/**
 * The equation of a parameter file in the form du/dt - div(flux(u)) + lowerOrder(u) = source, on no mesh in particular.
 * Its formulas still hold the names `u` and `t`: `bind` gives them values.
 */
export class Equation {
  /** Of the unknown: empty for a scalar. */
  readonly shape: readonly number[];
  readonly exact: Formula | undefined;
  readonly exactPressure: Formula | undefined;
  readonly source: Formula;
  readonly initial: Formula | undefined;
  readonly nonlinear: boolean;
  /** Whether its linearisation is a symmetric form. */
  readonly symmetric: boolean;
  readonly reacts: boolean;
  /** Whether adding a constant to u changes nothing, boundary conditions included. */
  readonly floating: boolean;
  readonly table: ConditionTable;
  /** Stokes: whether the flux is the true stress. With Dirichlet walls only and one viscosity, the Laplacian does. */
  private readonly stress: boolean;
  private readonly boundaries: Boundaries;
  private readonly placed = new WeakMap<Mesh, Placed<Boundary>[]>();

  constructor(
    private readonly settings: Settings,
    private readonly macro: Mesh,
  ) {
    const { kind } = settings;
    const formulas = (key: string): Formula[] => settings.pieces(key).map((piece) => piece.formula);
    this.boundaries = new Boundaries(settings, macro);
    this.checkPieces();
    this.shape = this.findShape();
    this.exactPressure = this.everywhere('exact pressure', []);
    const gaussian = formula`exp(-10*(x^2 + y^2 + z^2))`;
    const isDemo = lacksData((key) => settings.has(key), kind);
    const demos: Partial<Record<string, Formula>> = { elliptic: gaussian, heat: formula`sin(pi*t) * ${gaussian}` };
    this.exact = this.everywhere('exact solution', this.shape) ?? (isDemo ? demos[kind] : undefined);

    const conditions = this.boundaries.on(macro);
    const vanishes = (key: string): boolean => formulas(key).every((term) => constantValue(term) === 0);
    this.nonlinear = COEFFICIENTS.some((key) => formulas(key).some((term) => usesName(term, 'u')));
    const onlyValues = (term: Formula): boolean =>
      !usesName(term, 'u') || (this.shape.length === 0 && !hasDerivative(term));
    this.symmetric =
      vanishes('convection') &&
      formulas('diffusion').every((term) => isSymmetric(term) && !usesName(term, 'u')) &&
      COEFFICIENTS.every((key) => formulas(key).every(onlyValues));
    this.reacts = !vanishes('reaction');
    this.floating =
      kind !== 'heat' &&
      !this.reacts &&
      !this.nonlinear &&
      conditions.every((condition) => !condition.essential && this.robin(condition) === undefined);
    const viscosities = formulas('viscosity').map(constantValue);
    this.stress = conditions.some(({ essential }) => !essential) || !viscosities.every((nu) => nu === viscosities[0]);

    const likeU = (what: string) => (term: Formula) => asShape(term, what, this.shape);
    this.source = piecewise(settings.pieces('source'), likeU('the source'), this.derivedSource());
    const start = kind === 'heat' ? (this.exact ?? this.zero) : settings.has('initial value') ? this.zero : undefined;
    this.initial = start && piecewise(settings.pieces('initial value'), likeU('the initial value'), start);
    if (this.exact) doubtExactSolution(settings, macro, bind(this.exact, undefined, 0.37));
    else if (isDemo) settings.warn('there is no source, boundary value or exact solution, so the solution is 0');
    this.table = conditionTable(settings, this.boundaries, macro);
    this.warnOfUnusedLines();
  }

  private warnOfUnusedLines(): void {
    const { settings } = this;
    const warn = ({ place }: Pick<Piece, 'place'>, message: string): void => settings.warn(withPlace(message, place));
    warnOfUnusedLines(settings, this.boundaries, this.macro, this.table.whole);
    for (const piece of settings.pieces('robin factor')) {
      const value = constantValue(piece.formula);
      if (!(value < 0) || this.robin({ robin: piece.formula }) || (value === -1 && piece.part === undefined)) continue;
      warn(
        piece,
        `the robin factor ${value} is ignored, as a negative constant means none; to impose it, add "allow negative robin: true"`,
      );
    }
    const idle = settings.kind === 'elliptic' && !this.nonlinear ? settings.place('initial value') : undefined;
    if (idle)
      warn(
        { place: idle },
        '"initial value" has no effect on a linear stationary problem; for a run in time, add "problem: heat"',
      );
  }

  private get zero(): Formula {
    return asShape(ZERO, '', this.shape);
  }

  private checkPieces(): void {
    const { settings } = this;
    for (const { name, type, part } of KEYS) {
      for (const piece of type === 'formula' ? settings.pieces(name) : []) {
        if (part === 'region') requirePart(this.macro, piece, part);
        const mayUseU =
          (settings.kind === 'elliptic' || settings.kind === 'heat') &&
          (COEFFICIENTS.includes(name) || part === 'either');
        if (!mayUseU && usesName(piece.formula, 'u')) throw faultIn(piece.formula, `"${name}" cannot depend on u here`);
        if (settings.kind !== 'heat' && usesName(piece.formula, 't')) {
          settings.warn(withPlace('t is 0 in a stationary problem', piece.place));
        }
        const value = constantValue(piece.formula);
        const isRatio = name === 'poisson ratio';
        if (
          isRatio
            ? value <= -1 || value >= 0.5
            : /^(viscosity|young modulus|diffusion)$/.test(name) &&
              value < (name === 'diffusion' ? 0 : Number.MIN_VALUE)
        ) {
          throw new InputError(
            `found ${value} for "${name}"; expected a number ${isRatio ? 'between -1 and 0.5' : 'above 0'}`,
            piece.place,
          );
        }
      }
    }
  }

  /** Elliptic and heat problems are vector-valued when their data is. */
  private findShape(): readonly number[] {
    const { settings, macro } = this;
    if (settings.kind === 'stokes' || settings.kind === 'elasticity') return [macro.worldDimension];
    const anyNormal = list(Array.from({ length: macro.worldDimension }, () => formula`x`));
    for (const { formula: term } of DATA.flatMap((key) => settings.pieces(key))) {
      if (usesName(term, 'u') || isZero(term)) continue;
      const shape = shapeOn(macro, substitute(term, { normal: anyNormal }));
      if (shape.length > 1) throw faultIn(term, `found ${shapeText(shape)} where a scalar or a vector was expected`);
      return shape;
    }
    return [];
  }

  /** A key that, if it is given for some regions, must cover them all. */
  private everywhere(key: string, shape: readonly number[]): Formula | undefined {
    const { settings, macro } = this;
    const pieces = settings.pieces(key);
    if (pieces.length === 0) return undefined;
    const covered = new Set(
      pieces.flatMap(({ part }) => (part ? [...(findPart(macro, part, 'region')?.members ?? [])] : [])),
    );
    if (pieces[0].part !== undefined && covered.size < macro.cellCount) {
      throw new InputError(`"${key}" is given for some regions only; give it for the others too`, pieces[0].place);
    }
    const checked = (term: Formula): Formula => asShape(term, `the ${key}`, shape);
    return piecewise(pieces, checked, checked(ZERO));
  }

  coefficient(key: string): Formula {
    return piecewise(this.settings.pieces(key), (term) => asShape(term, `the ${key}`, []));
  }

  /** With `pressure`, Stokes' full stress. */
  flux(u: Formula, pressure?: Formula, gradient = formula`grad(${u})`): Formula {
    const { kind } = this.settings;
    const doubled = formula`${gradient} + trans(${gradient})`;
    if (kind === 'stokes')
      return formula`${this.coefficient('viscosity')} * ${this.stress ? doubled : gradient} - ${pressure ?? 0} * I`;
    if (kind !== 'elasticity') return piecewise(this.settings.pieces('diffusion'), (A) => flux(A, gradient));
    const [E, nu] = [this.coefficient('young modulus'), this.coefficient('poisson ratio')];
    return formula`${E} / (2 + 2*${nu}) * ${doubled} + ${E} * ${nu} / ((1 + ${nu}) * (1 - 2*${nu})) * tr(${gradient}) * I`;
  }

  /** Convection and reaction. */
  transport(u: Formula, gradient = formula`grad(${u})`): Formula {
    const velocity = (term: Formula): Formula => asShape(term, 'the convection', [this.macro.worldDimension]);
    const b = piecewise(this.settings.pieces('convection'), velocity);
    return formula`${asShape(formula`dot(${gradient}, ${b})`, '', this.shape)} + ${this.coefficient('reaction')} * ${u}`;
  }

  /** The source less the nonlinear term. */
  get load(): Formula {
    return formula`${this.source} - ${this.nonlinearTerm}`;
  }

  private get nonlinearTerm(): Formula {
    return piecewise(this.settings.pieces('nonlinear term'), (term) => asShape(term, 'the nonlinear term', this.shape));
  }

  /** On a curve or surface that a level set describes, the projection onto its exact tangents. */
  private get tangential(): Formula | undefined {
    const [piece] = this.settings.pieces('level set');
    if (this.macro.dimension !== this.macro.worldDimension - 1 || piece === undefined || piece.part) return undefined;
    const n = formula`grad(${piece.formula}) / norm(grad(${piece.formula}))`;
    const axes = Array.from({ length: this.macro.worldDimension }, (_, i) => i);
    return formula`I - ${list(axes.map((i) => formula`${n}[${i}] * ${n}`))}`;
  }

  private derivedSource(): Formula {
    const { exact: u, tangential: P } = this;
    if (u === undefined) return this.zero;
    const gradient = P ? formula`grad(${u}) * ${P}` : undefined;
    const sigma = this.flux(u, this.exactPressure, gradient);
    const along = (row: Formula): Formula => formula`ddot(grad(${row}), ${P as Formula})`;
    const rows = Array.from({ length: this.shape[0] ?? 0 }, (_, i) => formula`${sigma}[${i}]`);
    const divergence = P ? (rows.length > 0 ? list(rows.map(along)) : along(sigma)) : formula`div(${sigma})`;
    const rate = this.settings.kind === 'heat' ? timeDerivative(u) : this.zero;
    const source = substitute(
      formula`${rate} - ${divergence} + ${this.transport(u, gradient)} + ${this.nonlinearTerm}`,
      { u },
    );
    return P ? ambient(source) : source;
  }

  private robin({ robin }: Pick<Condition, 'robin'>): Formula | undefined {
    return robin && isImposed(this.settings, robin) ? asShape(robin, 'the robin factor', []) : undefined;
  }

  conditions(mesh: Mesh): Placed<Boundary>[] {
    const { exact: u } = this;
    const complete = (condition: Placed<Condition>): Placed<Boundary> => {
      const { essential, domain } = condition;
      const robin = this.robin(condition);
      let value =
        condition.value && asShape(condition.value, `the ${essential ? 'dirichlet' : 'neumann'} value`, this.shape);
      if (value === undefined && u !== undefined) {
        const leaving = formula`dot(${this.flux(u, this.exactPressure)}, normal) + ${robin ?? 0} * ${u}`;
        value = inside(essential ? u : substitute(asShape(leaving, '', this.shape), { u }));
      }
      return { domain, essential, robin, value: value ?? this.zero };
    };
    const conditions =
      this.placed.get(mesh) ?? mergeConstantConditions(mesh, this.boundaries.on(mesh).map(complete), this.shape);
    this.placed.set(mesh, conditions);
    return conditions;
  }
}

/** Gives `u` and `t` their values in a formula of the equation. */
export function bind(term: Formula, u: Formula | undefined, time = 0): Formula {
  return substitute(term, u ? { u, t: constant(time) } : { t: constant(time) });
}
