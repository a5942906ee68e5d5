/**
 * An upper bound on the energy error of -div(A grad u) = f, with no unknown constant. Take any flux A grad u_h + tau
 * whose normal part is continuous, and which balances the projections of the source and the Neumann data. Then
 *
 *   |||u - u_h|||^2 <= sum over the cells K of (||A^(-1/2) tau||_K + osc_K)^2 + |||w|||^2,
 *
 * where |||v||| is the norm of A^(1/2) grad v, osc_K bounds what the projections miss, and w is any function with the
 * values of u - u_h on the Dirichlet boundary (Prager and Synge, Approximations in elasticity based on the concept of
 * function space, Quart. Appl. Math., 1947; Ern and Vohralik, Polynomial-degree-robust a posteriori estimates in a
 * unified setting, SIAM J. Numer. Anal., 2015).
 *
 * The reason is that the error splits into two orthogonal parts. One is 0 on the Dirichlet boundary, and its norm is
 * that of the residual, which Green's formula bounds by the sum. The other has the least energy that those boundary
 * values allow, and so no more than w. A poor choice of tau or w makes the bound less sharp, but never wrong.
 *
 * data.ts makes the projections, kernels/equilibrate.ts finds tau, and trace.ts and lifting.ts make w.
 */
import { lagrangeFamily } from '../../element/lagrange.js';
import { Scope } from '../../fem/assembly/environment.js';
import { groupsOf } from '../../fem/assembly/groups.js';
import { isOpaque } from '../../fem/assembly/points.js';
import { total } from '../../fem/cellwise.js';
import type { Constraint } from '../../fem/constraints.js';
import { fixedDatum, loadDatum } from '../../fem/detail/data.js';
import { survey } from '../../fem/detail/survey.js';
import type { DataOnRegion, Survey } from '../../fem/detail/types.js';
import type { Field } from '../../fem/field.js';
import { interpolate } from '../../fem/interpolate.js';
import { expandFormula } from '../../formula/expand.js';
import type { Formula } from '../../formula/tree.js';
import type { Equilibration } from '../../kernels/equilibrate.js';
import { kernels } from '../../kernels/kernels.js';
import { type Estimate, summarise } from '../estimate.js';
import { unresolvedDataIn, withCaveats } from '../unresolved-data.js';
import { columnsOf, diffusionOn, naturalData, project } from './data.js';
import { addLifting } from './lifting.js';
import { NoBound, spreadOf } from './sampling.js';
import { fluxTables } from './tables.js';
import { traceOf } from './trace.js';

export { NoBound };

/** -div(flux(grad u)) = source. The conditions share the outer sides among them. */
export interface Diffusion {
  flux(gradient: Formula): Formula;
  readonly source: Formula;
  readonly dirichlet: readonly Constraint[];
  readonly neumann: readonly Constraint[];
  /** The least quadrature order for the data. */
  readonly order: number;
}

export interface Bound extends Estimate {
  /** What the bound does not cover, if anything, in words. */
  readonly omits?: string;
}

/** Beyond this the reference tables lose too many digits. */
const HIGHEST_DEGREE = 6;

function checkAssumptions({ space }: Field, { dirichlet, neumann }: Diffusion): void {
  const { mesh } = space;
  const faults: [boolean, string][] = [
    [space.valued !== 'scalar', 'the unknown is not a scalar'],
    [!space.continuous, 'the elements are not continuous'],
    [space.approximation !== lagrangeFamily(space.degree).name, 'the elements are not Lagrange elements'],
    [space.degree > HIGHEST_DEGREE, `the polynomial degree is above ${HIGHEST_DEGREE}`],
    [!mesh.simplicial || mesh.dimension === 0, 'the elements are not all edges, triangles or tetrahedra'],
    [mesh.geometry.order > 1, 'the elements are curved'],
    [mesh.dimension < mesh.worldDimension, 'the mesh is a curve or a surface'],
    [mesh.coordinateSystem !== 'cartesian', 'the mesh is axisymmetric'],
    [mesh.gluing !== undefined, 'the mesh has periodic walls'],
    ...[...dirichlet, ...neumann].map(({ domain }): [boolean, string] => [
      domain.dimension !== mesh.dimension - 1 || domain.members.some((side) => mesh.neighbours[side] >= 0),
      'a condition is set on something other than outer sides',
    ]),
  ];
  for (const [fails, because] of faults) if (fails) throw new NoBound(because);
}

/** The least and the largest size of every `stride`-th value. */
function sizeRange(values: Float64Array, stride = 1): [number, number] {
  let least = Number.POSITIVE_INFINITY;
  let most = 0;
  for (let i = 0; i < values.length; i += stride) {
    const size = Math.abs(values[i]);
    if (size < least) least = size;
    if (size > most) most = size;
  }
  return [least, most];
}

/** A generous share of a value that rounding in a formula may change. */
const ROUNDING = 1e-13;

/** Bounds the source and the boundary values between their samples. */
function detailOf({ space: { mesh, degree } }: Field, { source, dirichlet, neumann, order }: Diffusion): Survey {
  const subjects: DataOnRegion[] = [
    { region: mesh, data: [loadDatum('the source', source)] },
    ...neumann.map(({ domain, value }) => ({ region: domain, data: [loadDatum('the Neumann value', value)] })),
    ...dirichlet.map(({ domain, value }) => ({ region: domain, data: [fixedDatum(value)] })),
  ];
  return survey(subjects, { order, degree, complete: true });
}

/** What the kernel needs. */
export function equilibrationOf(uh: Field, problem: Diffusion, detail = detailOf(uh, problem)): Equilibration {
  const { space, values } = uh;
  const { mesh, degree } = space;
  const order = Math.max(problem.order, 2 * degree + 2);
  const diffusion = diffusionOn(mesh, columnsOf(mesh.dimension, problem.flux));
  // Data that is smaller than the rounding in A u must not be taken for a singularity.
  const noise = ROUNDING * sizeRange(values)[1] * sizeRange(diffusion, mesh.dimension ** 2)[0];
  const accuracy = { degree, order, noise, detail };
  const [cells] = groupsOf(mesh);
  const source = project(cells, problem.source, accuracy, 'the source');
  return {
    tables: fluxTables(mesh.dimension, degree),
    coordinates: mesh.coordinates,
    cellVertices: mesh.blocks[0].vertices,
    neighbours: mesh.neighbours,
    cellNodes: space.cellNodes[0],
    values,
    diffusion,
    source: source?.coefficients ?? new Float64Array(),
    sourceMisfits: source?.misfits ?? new Float64Array(),
    ...naturalData(mesh, problem.neumann, accuracy),
    leastGain: 0.02,
    maxSteps: 300,
  };
}

/** On a small plane mesh a corner may hold all of the error. A richer flux is much sharper there, and costs little. */
function enriched(uh: Field): Field {
  const { mesh, degree } = uh.space;
  const pays = mesh.dimension === 2 && mesh.cellCount <= 1000 && degree < HIGHEST_DEGREE;
  return pays ? interpolate(uh.space.ofDegree(degree + 1), uh) : uh;
}

/** Throws `NoBound` where an assumption fails. */
export function energyBound(uh: Field, problem: Diffusion): Bound {
  checkAssumptions(uh, problem);
  const detail = detailOf(uh, problem);
  const task = equilibrationOf(enriched(uh), problem, detail);
  const { indicators, steps } = kernels().equilibrate(task);
  if (steps < 0) throw new NoBound('the diffusion is not positive definite everywhere, or elements overlap');
  const { mesh } = uh.space;
  const { extent, reach } = spreadOf(mesh.coordinates, mesh.dimension);
  // On a coarse mesh the solution may be 0 at every node, and then its error tells the size of u.
  const stiffness = sizeRange(task.diffusion, mesh.dimension ** 2)[1] * extent ** (mesh.dimension - 2);
  const size = Math.max(sizeRange(uh.values)[1], Math.sqrt(total(indicators) / stiffness));
  const trace = traceOf(uh, problem.dirichlet, { noise: ROUNDING * size * Math.max(1, reach / extent), detail });
  // A margin for what the polynomials miss of the Dirichlet data, whose energy is larger than its size suggests.
  addLifting(mesh, trace, task.diffusion, (1 + 4 * trace.missed) ** 2, indicators);
  const doubt = unresolvedDataIn(detail, uh);
  const scope = new Scope([...groupsOf(mesh)][0]);
  const opaque =
    detail.opaque || isOpaque(scope, expandFormula(columnsOf(mesh.dimension, problem.flux), scope.env).items);
  const omissions = [
    trace.roughAt && `detail of the Dirichlet value near ${trace.roughAt} that is too fine for the mesh`,
    doubt && 'detail of the data that is too fine for the mesh',
    opaque ? 'what a JavaScript function does between its samples' : undefined,
  ];
  return withCaveats({ ...summarise(indicators), omits: omissions.find(Boolean) }, doubt);
}
