/**
 * From scalars of a graph to a job for the kernels. Each input of the graph is a sum over an item's nodes,
 *
 *   input(q) = sum over i of table[q][i] * values[node i of the item],
 *
 * where the table holds the basis functions, or their derivatives, at the points q.
 */
import { InputError } from '../../base/errors.js';
import { remembered } from '../../base/remembered.js';
import type { Element, Points } from '../../element/element.js';
import { programOf } from '../../formula/compile.js';
import type { Scalar } from '../../formula/graph.js';
import { generate } from '../../formula/tensor.js';
import type { Gather, Input, Job, SampleJob } from '../../kernels/jobs.js';
import { kernels } from '../../kernels/kernels.js';
import type { DofMap } from '../dof-map.js';
import type { PointFunction } from '../expression.js';
import type { SampledLeaf, Scope } from './environment.js';
import type { Placement } from './groups.js';
import type { Nodal } from './nodal.js';
import type { Leaf } from './view.js';

/** For each turn of a simplex (see `PairedSides`), the local nodes in their new order. */
const turnTable = remembered((element: Element): Int32Array => {
  const width = element.cell.vertices.length;
  const table = new Int32Array(64 * element.size);
  for (let turn = 0; turn < 64; turn++) {
    const order = [turn & 3, (turn >> 2) & 3, turn >> 4].slice(0, width);
    if (new Set(order).size < order.length || order.some((vertex) => vertex >= width)) continue;
    if (width === 4) order.push(6 - order[0] - order[1] - order[2]);
    table.set(element.nodesOn(order, element.cell.kind), turn * element.size);
  }
  return table;
});

export function gatherOf(at: Placement, dofMap: DofMap): Gather {
  const element = dofMap.element(at.block);
  const turns = element.size === 1 ? undefined : at.turns;
  return {
    nodes: dofMap.cellNodes[at.block],
    width: element.size,
    nodeCount: dofMap.nodeCount,
    cells: at.cells,
    turns,
    turnTable: turns && turnTable(element),
  };
}

/** The leaf's basis functions at points of the reference item, a row per point. */
export const basisTable = remembered(
  ({ view, source, axes }: Leaf, points: Points): Float64Array => {
    const inCell = points.map((point) => view.embed(point));
    const table = view.elementOf(source).tabulate(inCell, axes);
    // What should cancel exactly must, or a tiny cell would feel the coordinates of the vertex across from a side.
    return table.map((value) => (Math.abs(value) < 1e-15 ? 0 : value));
  },
  ({ view, source, axes }, points) => [points, view.elementOf(source), ...view.placement.corners, 'along', ...axes],
);

/** Where the arrays and numbers of a job come from. A JavaScript function's values have no source. */
export interface Wiring {
  /** For each of the job's gathers. */
  readonly gathers: { readonly at: Placement; readonly source?: Nodal }[];
  /** For each of the job's inputs. */
  readonly inputs: (Nodal | undefined)[];
  /** The register of each parameter of the graph. The job has no values for them yet. */
  readonly parameters: Map<Scalar, number>;
}

export interface Built<J extends Job> {
  readonly job: J;
  readonly wiring: Wiring;
}

/** Collects the gathers and inputs that some scalars need at some points. */
export class JobBuilder {
  readonly wiring: Wiring = { gathers: [], inputs: [], parameters: new Map() };
  private readonly gathers: Gather[] = [];
  private readonly samples = new Map<PointFunction, Float64Array>();

  constructor(
    private readonly scope: Scope,
    private readonly points: Points,
  ) {}

  /** The gather of a leaf's nodes. Functions that have the same node numbers share one. */
  gather({ view: { placement }, source }: Leaf): number {
    const known = this.wiring.gathers.findIndex(
      (other) => other.at === placement && other.source?.dofMap.sharesNumbers(source.dofMap),
    );
    if (known >= 0) return known;
    this.wiring.gathers.push({ at: placement, source });
    return this.gathers.push(gatherOf(placement, source.dofMap)) - 1;
  }

  /** The gather that gives each item one node for each point. */
  private gatherOfPoints(): number {
    const known = this.wiring.gathers.findIndex(({ source }) => source === undefined);
    if (known >= 0) return known;
    const { count, placements } = this.scope.group;
    const width = this.points.length;
    const nodes = new Int32Array(width * count).map((_, i) => i);
    this.wiring.gathers.push({ at: placements[0] });
    return this.gathers.push({ nodes, width, nodeCount: nodes.length }) - 1;
  }

  private nodalInput(scalar: Scalar, leaf: Leaf, register: number): Input {
    const { view, source, component } = leaf;
    const element = view.elementOf(source);
    const table = leaf.atCentre ? element.evaluate(view.cell.centre) : basisTable(leaf, this.points);
    return {
      register,
      gather: this.gather(leaf),
      values: source.values as Float64Array,
      components: source.components,
      component,
      table: scalar.degree === 0 ? table.subarray(0, element.size) : table,
    };
  }

  private callAtPoints({ source, components }: SampledLeaf): Float64Array {
    const { env } = this.scope;
    const n = env.dimension;
    const places = sampleScalars(
      this.scope,
      this.points,
      generate(n, (axis) => env.coordinate(axis)),
    );
    const values = new Float64Array((places.length / n) * components);
    for (let from = 0, to = 0; from < places.length; from += n, to += components) {
      const value = source(places[from], n > 1 ? places[from + 1] : 0, n > 2 ? places[from + 2] : 0);
      if (typeof value === 'number' && components === 1) {
        values[to] = value;
        continue;
      }
      const entries = [value].flat(2);
      if (entries.length !== components || typeof entries[0] !== 'number') {
        const place = places.subarray(from, from + n).join(', ');
        throw new InputError(`a function returned ${value} at (${place}), but ${components} numbers elsewhere`);
      }
      values.set(entries, to);
    }
    return values;
  }

  /** Values at the points pass for nodal values whose table is the identity. */
  private sampledInput(leaf: SampledLeaf, register: number): Input {
    const width = this.points.length;
    const values = this.samples.get(leaf.source) ?? this.callAtPoints(leaf);
    this.samples.set(leaf.source, values);
    const table = new Float64Array(width * width).map((_, k) => (k % (width + 1) === 0 ? 1 : 0));
    const { components, component } = leaf;
    return { register, gather: this.gatherOfPoints(), values, components, component, table };
  }

  /** The job that computes `outputs`, and where it leaves each. Later calls of `gather` still add to it. */
  build(outputs: readonly Scalar[]): { job: Job; register: (output: Scalar) => number } {
    const { scope, wiring } = this;
    const { program, inputs: scalars, register } = programOf(outputs);
    const inputs: Input[] = [];
    for (const scalar of scalars) {
      const [leaf, sampled] = [scope.leaves.get(scalar), scope.sampled.get(scalar)];
      if (leaf) inputs.push(this.nodalInput(scalar, leaf, register(scalar)));
      else if (sampled) inputs.push(this.sampledInput(sampled, register(scalar)));
      else wiring.parameters.set(scalar, register(scalar));
      if (leaf || sampled) wiring.inputs.push(leaf?.source);
    }
    const job = { count: scope.group.count, pointCount: this.points.length, gathers: this.gathers, inputs, program };
    return { job, register };
  }
}

export function buildSampling(scope: Scope, points: Points, outputs: readonly Scalar[]): Built<SampleJob> {
  const builder = new JobBuilder(scope, points);
  const { job, register } = builder.build(outputs);
  return { job: { outputs: new Int32Array(outputs.map(register)), ...job }, wiring: builder.wiring };
}

export function sampleJob(scope: Scope, points: Points, outputs: readonly Scalar[]): SampleJob {
  return buildSampling(scope, points, outputs).job;
}

/** The scalars at each point of each item of the scope's group. */
export function sampleScalars(scope: Scope, points: Points, outputs: readonly Scalar[]): Float64Array {
  return kernels().sample(sampleJob(scope, points, outputs)).values;
}
