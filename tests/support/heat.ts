import { type Keys, type Solved, solveProblem } from './problems.js';

export interface Heated extends Solved {
  /** Of the last solution's nodal values. */
  readonly least: number;
  readonly most: number;
  readonly times: number[];
}

/** A heat problem on a mesh of examples/meshes that is never adapted. It starts from 0 unless told otherwise. */
export async function solveHeat(mesh: string, keys: Keys): Promise<Heated> {
  const fixed = { problem: 'heat', 'adapt->space->strategy': 0, 'adapt->initial->strategy': 0 };
  const start = 'exact solution' in keys ? {} : { 'initial value': 0 };
  const solved = await solveProblem({ mesh }, { ...fixed, ...start, ...keys });
  const { values } = solved.last.fields.u;
  const times = solved.records.map(({ time }) => time as number);
  return { ...solved, least: Math.min(...values), most: Math.max(...values), times };
}

/** An insulated rod of length 1, whose mean is the integral of the source. */
export const solveInsulated = (keys: Keys): Promise<Heated> =>
  solveHeat('interval', { 'dirichlet boundary': 0, ...keys });
