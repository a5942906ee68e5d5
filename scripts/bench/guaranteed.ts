// The cost of the upper bound beside that of assembly and solver, and its effectivity. Usage: tsx scripts/bench/guaranteed.ts
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';
import { configure } from '../../core/kernels/kernels.js';
import { loadProblem } from '../../core/problems/load.js';
import type { Step, StepRecord } from '../../core/problems/types.js';

/** The mesh, and for each degree from 1 its global refinements. */
const CASES = [
  ['square', [9, 8, 7, 7]],
  ['cube', [5, 4, 4, 3]],
] as const;
const RUNS = 3;

async function measure(mesh: string, degree: number, refinements: number): Promise<StepRecord[]> {
  const text = `
    macro file name: meshes/${mesh}.amc
    dirichlet boundary: boundary
    global refinements: ${refinements}
    polynomial degree: ${degree}
    exact solution: exp(-10*(x^2 + y^2 + z^2))
    estimator: guaranteed
    adapt->strategy: none`;
  const problem = await loadProblem(join(packageRoot(), 'examples', 'bound.dat'), { text });
  return Array.from({ length: RUNS }, () => (problem.start().next() as Step).record);
}

configure({ threads: 1 });
const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));
const rows = [];
for (const [mesh, levels] of CASES) {
  for (const [i, refinements] of levels.entries()) {
    const records = await measure(mesh, i + 1, refinements);
    const solving = Math.min(...records.map(({ seconds }) => seconds.assemble + seconds.solve));
    const bounding = Math.min(...records.map(({ seconds }) => seconds.estimate));
    const [{ dofs, estimate, errorEnergy = Number.NaN }] = records;
    rows.push({
      mesh,
      degree: i + 1,
      dofs,
      'assemble + solve': rounded(solving, 3),
      bound: rounded(bounding, 3),
      ratio: rounded(bounding / solving, 1),
      'bound / error': rounded(estimate / errorEnergy, 3),
    });
  }
}
console.table(rows);
