/**
 * Residual indicators for -div(flux) + lowerOrder = 0. On a cell S of size h,
 *
 *     eta_S^2 = C0^2 h^k |lowerOrder - div(flux)|^2_S + C1^2 h^(k-1) sum over its sides of |r|^2,
 *
 * where r is the jump of flux . normal on an interior side, what a natural condition lacks on the boundary, and 0 on a
 * Dirichlet side. k is 2 for the error in the H1 seminorm (Verfuerth, A Review of A Posteriori Error Estimation and
 * Adaptive Mesh-Refinement Techniques, 1996) and 4 for that in L2 (Baensch and Siebert, 1995).
 *
 * The indicators are a linear form on the piecewise constants, so the ordinary assembly computes them.
 */

import { assembleVector } from '../fem/assembly/assemble.js';
import type { Region } from '../fem/assembly/groups.js';
import { cellSpace } from '../fem/cellwise.js';
import {
  type Bindings,
  type CompiledForm,
  type CompiledIntegrals,
  compile,
  compileCellIntegrals,
} from '../fem/compile.js';
import type { Survey } from '../fem/detail/types.js';
import { Argument } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { outward } from '../fem/macros.js';
import { type NormName, squared } from '../fem/norms.js';
import { allSides, sidesAsDomain } from '../fem/sides.js';
import { formula } from '../formula/parse.js';
import { type Formula, list, named } from '../formula/tree.js';
import type { Forest } from '../mesh/forest/forest.js';
import type { Domain, Mesh } from '../mesh/mesh.js';

/** The formulas hold the discrete solution, or names that are bound to it. `C` is what tells natural conditions apart. */
export interface StrongForm<C> {
  readonly flux: Formula;
  /** The flux on sides, where it differs. */
  readonly wallFlux?: Formula;
  readonly lowerOrder: Formula;
  /** What the outward flux, summed over a side's cells, should be under a natural condition. */
  leaving(condition: C): Formula;
  /** Its integral over each cell is added as it is. */
  readonly extra?: Formula;
}

interface NaturalSides<C> {
  readonly domain: Domain;
  readonly condition: C;
  /** The components that are fixed there all the same, and so have no residual. */
  readonly fixed?: readonly boolean[];
}

export interface Sides<C> {
  readonly natural: readonly NaturalSides<C>[];
  /** Interior sides among these contribute nothing. */
  readonly essential: readonly Domain[];
}

export interface Weights {
  readonly norm: NormName;
  readonly C0: number;
  readonly C1: number;
  readonly order: number;
}

/** The test function of the piecewise constants, which is 1 on the cell whose indicator is meant. */
const CELL = 'the cell';
const inCell = named(CELL);

function partition({ mesh, name, members, dimension }: Domain, interior: boolean): Domain {
  const sides = dimension === mesh.dimension - 1 ? members : [];
  return sidesAsDomain(
    mesh,
    `part of ${name}`,
    sides.filter((side) => mesh.neighbours[side] >= 0 === interior),
  );
}

/** The interior sides that have no condition. */
function plainInterior(mesh: Mesh, constrained: readonly Domain[]): Domain {
  const inner = constrained.flatMap((domain) => [...partition(domain, true).members]);
  const special = new Set([...inner, ...inner.map((side) => mesh.neighbours[side])]);
  const interior = allSides(mesh, 'internal_sides');
  if (special.size === 0) return interior;
  const ordinary = interior.members.filter((side) => !special.has(side));
  return sidesAsDomain(mesh, 'interior sides', ordinary);
}

/** Compiled once, for any number of meshes. */
export class ResidualIndicators<C extends object> {
  private readonly cells: CompiledForm;
  private readonly jumps: CompiledForm;
  /** For each natural condition and choice of fixed components, its term on outer sides and that on interior ones. */
  private readonly naturals = new WeakMap<C, Map<string, readonly [outer: CompiledForm, inner: CompiledForm]>>();
  /** The outward flux: on an interior side the mean of its two cells', which is half the jump. */
  private readonly outflow: Formula;
  private readonly sideWeight: Formula;

  constructor(
    private readonly form: StrongForm<C>,
    private readonly weights: Weights,
  ) {
    const { flux, wallFlux = flux, lowerOrder, extra } = form;
    const { norm, C0, C1 } = weights;
    const power = norm === 'H1' ? 2 : 4;
    const density = formula`${C0 ** 2} * h^${power} * ${squared(formula`${lowerOrder} - div(${flux})`)} + ${extra ?? 0}`;
    this.cells = compile(formula`${density} * ${inCell}`);
    // On an interior side the average gives each cell half, which the factor 2 of those sides' terms makes good.
    this.sideWeight = formula`${C1 ** 2} * average(h^${power - 1} * ${inCell})`;
    this.outflow = formula`average(dot(${wallFlux}, ${outward}))`;
    this.jumps = compile(formula`2 * ${squared(formula`2 * ${this.outflow}`)} * ${this.sideWeight}`);
  }

  private formsOf({ condition, fixed }: NaturalSides<C>): readonly [CompiledForm, CompiledForm] {
    const known = this.naturals.get(condition) ?? new Map();
    this.naturals.set(condition, known);
    if (!known.has(String(fixed))) {
      const { outflow, sideWeight } = this;
      const wanted = this.form.leaving(condition);
      const size = (gap: Formula): Formula =>
        squared(fixed ? list(fixed.flatMap((isFixed, i) => (isFixed ? [] : [formula`${gap}[${i}]`]))) : gap);
      known.set(String(fixed), [
        compile(formula`${size(formula`${outflow} - ${wanted}`)} * ${sideWeight}`),
        compile(formula`2 * ${size(formula`2 * ${outflow} - average(${wanted})`)} * ${sideWeight}`),
      ]);
    }
    return known.get(String(fixed));
  }

  /** eta_S^2 for each cell. `subdivision` holds what the rule misses of the data. */
  on(mesh: Mesh, values: Bindings, { natural, essential }: Sides<C>, subdivision?: Survey): Float64Array {
    const space = cellSpace(mesh);
    const bindings = { ...values, [CELL]: new Argument('test', space) };
    const over = (form: CompiledForm, region: Region) =>
      form.bind(region, bindings, { order: this.weights.order, subdivision });
    const terms = [
      over(this.cells, mesh),
      over(this.jumps, plainInterior(mesh, [...essential, ...natural.map(({ domain }) => domain)])),
      ...natural.flatMap((sides) =>
        this.formsOf(sides).map((form, inner) => over(form, partition(sides.domain, inner === 1))),
      ),
    ];
    return assembleVector(terms, space);
  }
}

/** For each cell, the jump of a field's gradient across the side that coarsening would remove. */
export class CoarseningIndicators {
  private readonly integrals: CompiledIntegrals;

  constructor(
    private readonly weights: Weights,
    C2: number,
  ) {
    const jump = formula`2 * average(dot(grad(u), ${outward}))`;
    this.integrals = compileCellIntegrals(formula`${C2 ** 2} * h^${weights.norm === 'H1' ? 1 : 3} * ${squared(jump)}`);
  }

  of(u: Field, forest: Forest): Float64Array {
    const { mesh } = u.space;
    const sides: number[] = [];
    for (const [cell, facet] of forest.coarseningFacets().entries())
      if (facet >= 0) sides.push(cell * mesh.sideStride + facet);
    return this.integrals(sidesAsDomain(mesh, 'sides between siblings', sides), { u }, { order: this.weights.order });
  }
}
