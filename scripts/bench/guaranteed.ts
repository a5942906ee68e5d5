/** The seconds of the upper bound beside those of assembly and solver, on one thread, and its effectivity. */
import { join } from 'node:path';
import { packageRoot } from '../../core/base/root.js';
import { configure } from '../../core/kernels/kernels.js';
import { loadProblem } from '../../core/problem/load.js';
import type { Step, StepRecord } from '../../core/study/types.js';
import { printTable } from './measure.js';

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
const rows: (string | number)[][] = [];
for (const [mesh, levels] of CASES) {
  for (const [i, refinements] of levels.entries()) {
    const records = await measure(mesh, i + 1, refinements);
    const solving = Math.min(...records.map(({ seconds }) => seconds.assemble + seconds.solve));
    const bounding = Math.min(...records.map(({ seconds }) => seconds.estimate));
    const [{ dofs, estimate, errorEnergy = Number.NaN }] = records;
    const times = [solving.toFixed(3), bounding.toFixed(3), (bounding / solving).toFixed(1)];
    rows.push([mesh, `P${i + 1}`, dofs, ...times, (estimate / errorEnergy).toFixed(3)]);
  }
}
printTable(['Mesh', 'Degree', 'DOFs', 'Assemble + solve', 'Bound', 'Ratio', 'Bound / error'], rows);
