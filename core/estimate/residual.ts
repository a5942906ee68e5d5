import { assembleVector, type Term } from '../fem/assembly/assemble.js';
import { cellIntegrals, cellSpace } from '../fem/cellwise.js';
import type { Detail } from '../fem/detail/types.js';
import { test, toFormula } from '../fem/expression.js';
import type { Field } from '../fem/field.js';
import { outward } from '../fem/macros.js';
import { type NormName, squared } from '../fem/norms.js';
import { allSides, sidesAsDomain } from '../fem/sides.js';
import { formula } from '../formula/parse.js';
import type { Formula } from '../formula/tree.js';
import type { Domain } from '../mesh/domain.js';
import type { Forest } from '../mesh/forest/forest.js';
import { type Estimate, summarise } from './estimate.js';
import { doubting, doubtOfData } from './unresolved-data.js';

/** The strong form -div(flux) + lowerOrder = 0, with the discrete solution put in. */
export interface Residual {
  readonly flux: Formula;
  /** The flux on sides, where it differs. */
  readonly wallFlux?: Formula;
  readonly lowerOrder: Formula;
  /** Sides where the outward flux, summed over the side's cells, should equal a value. */
  readonly natural: readonly { readonly domain: Domain; readonly value: Formula }[];
  /** Interior sides among these contribute nothing. */
  readonly essential: readonly Domain[];
  /** Its integral over each cell is added as it is. */
  readonly extra?: Formula;
  /** What the rule misses of the data. */
  readonly detail?: Detail;
}

export interface Weights {
  readonly norm: NormName;
  readonly C0: number;
  readonly C1: number;
  readonly order: number;
}

function partition({ mesh, name, members, dimension }: Domain, interior: boolean): Domain {
  const sides = dimension === mesh.dimension - 1 ? members : [];
  return sidesAsDomain(
    mesh,
    `part of ${name}`,
    sides.filter((side) => mesh.neighbours[side] >= 0 === interior),
  );
}

/**
 * The residual indicators of Verfuerth (H1) and of Baensch and Siebert (L2). They are a linear form on the piecewise
 * constants, so the ordinary assembly computes them.
 */
export function residualIndicators(uh: Field, residual: Residual, { norm, C0, C1, order }: Weights): Float64Array {
  const { mesh } = uh.space;
  const { flux, wallFlux = flux, lowerOrder, natural, essential, extra, detail: subdivision } = residual;
  const space = cellSpace(mesh);
  const w = test(space).formula;
  const power = norm === 'H1' ? 2 : 4;
  const inCell = formula`${C0 ** 2} * h^${power} * ${squared(formula`${lowerOrder} - div(${flux})`)} + ${extra ?? 0}`;
  const weight = formula`${C1 ** 2} * average(h^${power - 1} * ${w})`;
  const leaving = formula`average(dot(${wallFlux}, ${outward}))`;
  const jump = formula`2 * ${leaving}`;
  const onSides = (region: Domain, density: Formula): Term => ({
    region,
    order,
    subdivision,
    integrand: formula`${density} * ${weight}`,
  });

  const constrained = [...essential, ...natural.map(({ domain }) => domain)].map((domain) => partition(domain, true));
  const special = new Set(
    constrained.flatMap(({ members }) => [...members, ...members.map((side) => mesh.neighbours[side])]),
  );
  let interior = allSides(mesh, 'internal_sides');
  if (special.size > 0) {
    const ordinary = interior.members.filter((side) => !special.has(side));
    interior = sidesAsDomain(mesh, 'interior sides', ordinary);
  }
  const terms: Term[] = [
    { region: mesh, order, subdivision, integrand: formula`${inCell} * ${w}` },
    onSides(interior, formula`2 * ${squared(jump)}`),
    ...natural.flatMap(({ domain, value }) => [
      onSides(partition(domain, false), squared(formula`${leaving} - ${value}`)),
      onSides(partition(domain, true), formula`2 * ${squared(formula`${jump} - average(${value})`)}`),
    ]),
  ];
  return assembleVector(terms, space);
}

/** For each cell, the jump of a field's gradient across the side that coarsening would remove. */
export function coarseningIndicators(field: Field, forest: Forest, { norm, order }: Weights, C2: number): Float64Array {
  const { mesh } = field.space;
  const sides: number[] = [];
  for (const [cell, facet] of forest.coarseningFacets().entries())
    if (facet >= 0) sides.push(cell * mesh.sideStride + facet);
  const jump = formula`2 * average(dot(grad(${toFormula(field)}), ${outward}))`;
  const integrand = formula`${C2 ** 2} * h^${norm === 'H1' ? 1 : 3} * ${squared(jump)}`;
  return cellIntegrals({ region: sidesAsDomain(mesh, 'sides between siblings', sides), integrand, order });
}

/** The indicators with, if C2 is not 0, the coarsening indicators of `coarsened`. */
export function residualEstimate(
  uh: Field,
  residual: Residual,
  weights: Weights & { readonly C2: number },
  forest: Forest | undefined,
  coarsened: Field = uh,
): Estimate {
  const coarsening =
    forest && weights.C2 !== 0 ? coarseningIndicators(coarsened, forest, weights, weights.C2) : undefined;
  const estimate = summarise(residualIndicators(uh, residual, weights), coarsening);
  return doubting(estimate, residual.detail && doubtOfData(residual.detail, uh));
}
