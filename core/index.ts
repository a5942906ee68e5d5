/** The library. Everything here is described in docs/library.md, and stays. */
export type { AdaptiveStep, AdaptOptions } from './adapt/adapt.js';
export type { Marker, MarkingOptions } from './adapt/marking.js';
export { ComputationError, InputError } from './base/errors.js';
export type { Estimate } from './estimate/estimate.js';
export type { GoalOptions } from './estimate/goal/goal-estimate.js';
export type { ProblemOptions } from './estimate/guaranteed/guaranteed-estimate.js';
export type { CellValues, EstimatorOptions, HeatEstimatorOptions } from './estimate/residual-estimate.js';
export type { Data, Expression } from './fem/expression.js';
export { Field } from './fem/field.js';
export type { Form } from './fem/form.js';
export type { SolveOptions } from './fem/solve.js';
export { Space } from './fem/space.js';
export { adapt } from './library/adapt.js';
export { ellipticEstimate, goalEstimate, guaranteedEstimate, heatEstimate } from './library/estimators.js';
export {
  blockForm,
  configure,
  dual,
  expr,
  integrate,
  interpolate,
  norm,
  project,
  solve,
  test,
  transfer,
  trial,
} from './library/fem.js';
export {
  BranchWriter,
  loadProblem,
  PvdWriter,
  readBranch,
  readField,
  readMesh,
  writeField,
  writeMesh,
} from './library/files.js';
export { Forest } from './mesh/forest/forest.js';
export type { Domain, Mesh } from './mesh/mesh.js';
export type { Problem } from './problem/types.js';
export type { Run, Step, StepRecord } from './study/types.js';
