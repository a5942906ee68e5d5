/** Time and memory per unknown as problems grow: `npm run bench -- scaling`. */
import { bestOf, printTable, solveFile } from './measure.js';

const once = { 'adapt->strategy': 0 };
const tenSteps = {
  ...once,
  theta: 0.5,
  'adapt->end_time': 0.1,
  'adapt->space->strategy': 0,
  'adapt->initial->strategy': 0,
};
const problems = [
  ['Poisson, P1', 'bench/w1.dat', once, [10, 11, 12]],
  ['heat, P1, ten steps', 'examples/heat.dat', tenSteps, [7, 8, 9]],
  ['Stokes, P2-P1', 'examples/stokes.dat', once, [5, 6, 7]],
  ['elasticity, P2', 'examples/elasticity.dat', once, [6, 7, 8]],
] as const;

const rows = problems.flatMap(([name, file, keys, levels]) =>
  levels.map((level) => {
    const { last, seconds, peakMiB } = bestOf(2, () => solveFile(file, { ...keys, 'global refinements': level }));
    const perUnknown = [((1e6 * seconds) / last.dofs).toFixed(2), Math.round((peakMiB * 2 ** 20) / last.dofs)];
    return [name, last.dofs, last.solverIterations, seconds.toFixed(2), ...perUnknown];
  }),
);
printTable(['problem', 'DOFs', 'iterations', 'seconds', '\u00b5s per DOF', 'bytes per DOF'], rows);
