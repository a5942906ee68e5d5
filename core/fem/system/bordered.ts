/**
 * A pure Neumann problem with convection. The constants are in the kernel of A, but what the load must be orthogonal to is
 * unknown. So the system is bordered with a constant source c for each piece and component,
 *
 *     A x = b - c m,     m being the integrals of the basis functions,
 *
 * and solved by block elimination: with one node of each piece pinned, x depends linearly on c, and c is chosen so that
 * the pinned nodes' own equations hold too.
 */
import type { Csr } from '../../kernels/csr.js';
import { solveDense } from '../../linalg/dense.js';
import type { SolverReport } from '../../linalg/solve.js';
import { multiply } from '../../linalg/sparse.js';
import type { Means } from '../means.js';

/** Returns the first solve's report with the iterations of all, and c as shares of the load's size. */
export function solveBordered(
  matrix: Csr,
  means: Means,
  solvePinned: (rhs: Float64Array, x: Float64Array) => SolverReport,
  rhs: Float64Array,
  x: Float64Array,
): { report: SolverReport; shares: Float64Array } {
  const { pins, masses, space } = means;
  const { components: m } = space;
  const solveFor = (load: Float64Array, result: Float64Array): { report: SolverReport; defect: Float64Array } => {
    const report = solvePinned(load, result);
    const image = multiply(matrix, result);
    return { report, defect: Float64Array.from(pins, (dof) => image[dof] - load[dof]) };
  };
  const { report, defect } = solveFor(rhs, x);
  // The pieces do not feel each other, so one solve for each component serves them all.
  const responses = Array.from({ length: m }, (_, c) => {
    const response = new Float64Array(x.length);
    const unitSource = masses.map((mass, dof) => (dof % m === c && means.figureOf(dof) >= 0 ? mass : 0));
    return { response, ...solveFor(unitSource, response) };
  });
  const amounts = new Float64Array(pins.length);
  for (let first = 0; first < pins.length; first += m) {
    const effects = new Float64Array(m * m).map((_, k) => responses[k % m].defect[first + Math.floor(k / m)]);
    amounts.set(solveDense(effects, defect.slice(first, first + m), m), first);
  }
  for (let dof = 0; dof < x.length; dof++) {
    const first = means.figureOf(dof) - (dof % m);
    for (let c = 0; c < m && first >= 0; c++) x[dof] -= amounts[first + c] * responses[c].response[dof];
  }
  const [measures, sizes] = [means.sums(masses), means.sizes(rhs)];
  const iterations = responses.reduce((sum, each) => sum + each.report.iterations, report.iterations);
  return {
    report: { ...report, iterations },
    shares: amounts.map((amount, at) => (amount * measures[at]) / sizes[at] || 0),
  };
}
