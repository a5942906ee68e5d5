/**
 * Whether a mesh is fine enough for the dual problem. The estimate takes the dual solution of one degree more for the
 * true one, which is right only if that degree removes most of its error. On a mesh too coarse for both degrees, the
 * estimate can be small while the error is large. The tests here look for signs of that. Their thresholds are this
 * project's own choice, and a failed test only leads to refinement or a warning.
 */
import { cellIntegrals, scalarIntegral, total } from '../../fem/cellwise.js';
import { toFormula } from '../../fem/expression.js';
import { Field } from '../../fem/field.js';
import { squared } from '../../fem/norms.js';
import { formula } from '../../formula/parse.js';
import { type Formula, substitute } from '../../formula/tree.js';
import { largestSize } from '../../kernels/solve/algebra.js';
import type { Domain } from '../../mesh/mesh.js';
import type { Caveat } from '../estimate.js';
import { barycentric } from '../guaranteed/modes.js';
import type { Dual, GoalProblem } from './dual.js';
import { type GoalTerm, goalByCell, variationOf } from './functional.js';

const reason = 'the mesh is too coarse to tell how the goal depends on the solution';
/** What is spread over more cells than this is rounding, or else resolved. */
const MOST_CELLS = 5000;

/** A doubt about the cells that hold most of `part`, unless that is less than a share of `whole` in the L2 norm. */
function doubtUnlessSmall(
  { space: { mesh, degree } }: Field,
  part: Formula,
  whole: Formula,
  share: number,
): Caveat | undefined {
  const [parts, wholes] = [part, whole].map((term) =>
    cellIntegrals({ region: mesh, integrand: squared(term), order: 2 * degree }),
  );
  if (!(total(parts) > share ** 2 * total(wholes))) return undefined;
  const least = largestSize(parts) / 16;
  const cells = [...parts.keys()].filter((cell) => parts[cell] >= least);
  return cells.length > MOST_CELLS ? undefined : { reason, cells };
}

/**
 * `coarse` is the dual solution's interpolant in the solution's space. Some dual solutions are nearly 0, as that of the
 * energy is, and have no shape to resolve: their part in the goal's variation tells them.
 */
export function doubtOfDual(
  { goal, conductivity, order }: GoalProblem,
  { z, at, uncertainty }: Dual,
  coarse: Formula,
): Caveat | undefined {
  const [{ mesh }, u] = [z.space, toFormula(at)];
  const rest = formula`${toFormula(z)} - ${coarse}`;
  const doubt = doubtUnlessSmall(z, rest, toFormula(z), 0.2);
  if (doubt === undefined) return undefined;
  const A = substitute(conductivity.byAxis, { u });
  const energyOf = (term: Formula): number =>
    scalarIntegral(mesh, formula`${A}[0] * ${squared(formula`grad(${term})`)}`, order);
  const level = total(at.values) / at.values.length;
  const swing = toFormula(
    new Field(
      at.space,
      at.values.map((value) => value - level),
    ),
  );
  const slopes = goal.map((term) => ({ ...term, integrand: variationOf(term, at, swing, uncertainty) }));
  const variation = total(goalByCell(mesh, slopes, u, order).map(Math.abs));
  // By the Cauchy-Schwarz inequality, the product of the energy norms bounds what the unresolved part can do to the
  // goal.
  return Math.sqrt(energyOf(rest)) * Math.sqrt(energyOf(u)) < 0.02 * variation ? undefined : doubt;
}

/** What a nonlinear goal does at values that a poor solution does not come near leaves no trace in the dual problem. */
export function doubtOfSolution(at: Field, step: Field): Caveat | undefined {
  if (largestSize(step.values) <= 1e-8 * largestSize(at.values)) return undefined;
  return doubtUnlessSmall(step, formula`grad(${toFormula(step)})`, formula`grad(${toFormula(at)})`, 0.3);
}

/** Below this weight of its cell's free vertices, a point is close to the Dirichlet boundary. */
const CLOSE = 0.25;
/** A cell that took more halvings than this holds a narrow feature, and not merely a jump. */
const PLAIN_CUT = 6;

/**
 * Close to the Dirichlet boundary, the discrete dual solution of a point shrinks with the distance, and the true one
 * does not. So the cells must come down to that distance, and likewise to the width of any data round the point.
 */
export function doubtOfPoint(
  { region, reference = [] }: GoalTerm,
  { dirichlet, detail }: GoalProblem,
): Caveat | undefined {
  const {
    mesh,
    members: [cell],
  } = region as Domain;
  if (!mesh.simplicial) return undefined;
  if ((detail.cells.get(cell)?.halvings ?? 0) > PLAIN_CUT) return { reason, cells: [cell] };
  const [weights, vertices] = [barycentric(reference), [...mesh.cellVertices(cell)]];
  const support = vertices.filter((_, corner) => weights[corner] > 1e-9);
  const fixed = new Set<number>();
  for (const { domain } of dirichlet) {
    const onSides = domain.dimension === mesh.dimension - 1;
    for (const member of domain.members) {
      const own = onSides ? mesh.sideVertices(member) : [member];
      if (support.every((vertex) => own.includes(vertex))) return undefined;
      for (const vertex of own) fixed.add(vertex);
    }
  }
  const free = vertices.reduce((sum, vertex, corner) => (fixed.has(vertex) ? sum : sum + weights[corner]), 0);
  return free < CLOSE ? { reason, cells: [cell] } : undefined;
}
