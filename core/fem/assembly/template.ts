/**
 * A job without its arrays. The program and the tables of a job depend on the formula, the elements and the kind of the
 * items only. A template keeps those, and notes where each array came from, so as to find its like on another mesh.
 */
import type { Scalar } from '../../formula/graph.js';
import type { Input, Job } from '../../kernels/jobs.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Argument } from '../expression.js';
import type { Field } from '../field.js';
import type { Group } from './groups.js';
import { type Built, gatherOf } from './job.js';
import { type Nodal, nodalOf } from './nodal.js';

/** What a name can stand for. */
export type Binding = Field | Argument | number;

/** The place of an operand among the bound values, or the function that makes a source of the mesh. */
type Address = number | ((mesh: Mesh) => Nodal);

export interface Template<J extends Job> {
  /** With no gathers and no inputs. */
  readonly bare: J;
  readonly sources: readonly Address[];
  readonly gathers: readonly { readonly side: number; readonly source: number }[];
  readonly inputs: readonly (Omit<Input, 'values'> & { readonly source: number })[];
  readonly parameters: Built<J>['wiring']['parameters'];
}

/** Undefined if the job reads something that is neither bound nor a part of the group's mesh. */
export function templateOf<J extends Job>(
  { job, wiring }: Built<J>,
  { placements }: Group,
  bound: readonly (Binding | undefined)[],
): Template<J> | undefined {
  const nodals = [...new Set([...wiring.gathers.map(({ source }) => source), ...wiring.inputs])];
  const sources = nodals.map((nodal): Address => {
    if (nodal === undefined) return -1;
    return typeof nodal.origin === 'function' ? nodal.origin : bound.indexOf(nodal.origin);
  });
  if (sources.includes(-1)) return undefined;
  return {
    bare: { ...job, gathers: [], inputs: [] },
    sources,
    gathers: wiring.gathers.map(({ at, source }) => ({ side: placements.indexOf(at), source: nodals.indexOf(source) })),
    inputs: job.inputs.map(({ values: _, ...rest }, i) => ({ ...rest, source: nodals.indexOf(wiring.inputs[i]) })),
    parameters: wiring.parameters,
  };
}

/** The job for other items, other bound values, and the parameters that follow from those. */
export function fill<J extends Job>(
  { bare, sources, gathers, inputs, parameters }: Template<J>,
  { count, placements }: Group,
  bound: readonly (Binding | undefined)[],
  numbers: ReadonlyMap<Scalar, number>,
): J {
  const nodals = sources.map((address) =>
    typeof address === 'function' ? address(placements[0].mesh) : nodalOf(bound[address] as Field | Argument),
  );
  // The registers of the inputs follow those of the constants, so a parameter can be passed as one more constant.
  const constants = new Float64Array(bare.program.constants.length + inputs.length + parameters.size);
  constants.set(bare.program.constants);
  for (const [input, register] of parameters) constants[register] = numbers.get(input) as number;
  return {
    ...bare,
    count,
    program: { ...bare.program, constants },
    gathers: gathers.map(({ side, source }) => gatherOf(placements[side], nodals[source].dofMap)),
    // A spread that gains a property gets a new hidden class each time, which only a full collection frees.
    inputs: inputs.map(({ register, gather, components, component, table, source }) => {
      return { register, gather, components, component, table, values: nodals[source].values as Float64Array };
    }),
  };
}
