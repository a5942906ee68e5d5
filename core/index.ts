/** The library. Everything here is described in docs/library.md, and stays. */
export { type AdaptiveStep, type AdaptOptions, adapt } from './adapt/library.js';
export type { Marker, MarkingOptions } from './adapt/marking.js';
export { ComputationError, InputError } from './base/errors.js';
export type { Estimate } from './estimate/estimate.js';
export { type GoalOptions, goalEstimate } from './estimate/goal/library.js';
export { guaranteedEstimate, type ProblemOptions } from './estimate/guaranteed/library.js';
export {
  type CellValues,
  type EstimatorOptions,
  ellipticEstimate,
  type HeatEstimatorOptions,
  heatEstimate,
} from './estimate/library.js';
export { type Data, type Expression, expr, test, trial } from './fem/expression.js';
export { Field } from './fem/field.js';
export { blockForm, dual, type Form } from './fem/form.js';
export { integrate } from './fem/integrate.js';
export { interpolate } from './fem/interpolate.js';
export { norm } from './fem/norms.js';
export { project } from './fem/project.js';
export { type SolveOptions, solve } from './fem/solve.js';
export { Space } from './fem/space.js';
export { transfer } from './fem/transfer.js';
export { BranchWriter, PvdWriter, readBranch, readField, readMesh, writeField, writeMesh } from './formats/index.js';
export { configure } from './kernels/kernels.js';
export type { Domain } from './mesh/domain.js';
export { Forest } from './mesh/forest/forest.js';
export type { Mesh } from './mesh/mesh.js';
export { loadProblem } from './problems/load.js';
export type { Problem, Run, Step, StepRecord } from './problems/types.js';
