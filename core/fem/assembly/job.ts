import { InputError } from '../../base/errors.js';
import { type LagrangeElement, lagrange } from '../../element/lagrange.js';
import { compile } from '../../formula/compile.js';
import type { Scalar } from '../../formula/graph.js';
import { generate } from '../../formula/tensor.js';
import type { Gather, Input, Job, SampleJob } from '../../kernels/jobs.js';
import { kernels } from '../../kernels/kernels.js';
import type { PointFunction } from '../expression.js';
import type { SampledLeaf, Scope } from './environment.js';
import type { Placement } from './groups.js';
import type { Leaf, Nodal } from './view.js';

/** Points of a reference item. Tables are remembered for as long as the array lives. */
export type Points = readonly (readonly number[])[];

const turnTables = new Map<LagrangeElement, Int32Array>();

/** For each turn of a simplex (see `PairedSides`), the local nodes in their new order. */
function turnTable(element: LagrangeElement): Int32Array {
  let table = turnTables.get(element);
  if (table !== undefined) return table;
  const width = element.cell.vertices.length;
  table = new Int32Array(64 * element.size);
  for (let turn = 0; turn < 64; turn++) {
    const order = [turn & 3, (turn >> 2) & 3, turn >> 4].slice(0, width);
    if (new Set(order).size < order.length || order.some((vertex) => vertex >= width)) continue;
    if (width === 4) order.push(6 - order[0] - order[1] - order[2]);
    table.set(element.nodesOn(order, element.cell.kind), turn * element.size);
  }
  turnTables.set(element, table);
  return table;
}

export function gatherOf(at: Placement, source: Pick<Nodal, 'degree' | 'cellNodes' | 'nodeCount'>): Gather {
  const element = lagrange(at.mesh.blocks[at.block].kind, source.degree);
  const turns = source.degree === 0 ? undefined : at.turns;
  return {
    nodes: source.cellNodes[at.block],
    width: element.size,
    nodeCount: source.nodeCount,
    cells: at.cells,
    turns,
    turnTable: turns && turnTable(element),
  };
}

const tables = new WeakMap<Points, Map<string, Float64Array>>();

/** The leaf's basis functions, a row per point. */
export function basisTable({ view, source, axes }: Leaf, points: Points): Float64Array {
  const known = tables.get(points) ?? new Map<string, Float64Array>();
  tables.set(points, known);
  const key = `${view.cell.kind} ${source.degree} ${view.placement.corners} ${axes}`;
  let table = known.get(key);
  if (table === undefined) {
    const inCell = points.map((point) => view.embed(point));
    // What should cancel exactly must, or a tiny cell would feel the coordinates of the vertex across from a side.
    table = lagrange(view.cell.kind, source.degree)
      .tabulate(inCell, axes)
      .map((value) => (Math.abs(value) < 1e-15 ? 0 : value));
    known.set(key, table);
  }
  return table;
}

/** Collects the gathers and inputs that some scalars need at some points. */
export class JobBuilder {
  private readonly gathers: Gather[] = [];
  private readonly gatherKeys: (readonly [object, object])[] = [];
  private readonly samples = new Map<PointFunction, Float64Array>();

  constructor(
    private readonly scope: Scope,
    private readonly points: Points,
  ) {}

  private gatherIndex(owner: object, nodes: object, make: () => Gather): number {
    const index = this.gatherKeys.findIndex((key) => key[0] === owner && key[1] === nodes);
    if (index >= 0) return index;
    this.gatherKeys.push([owner, nodes]);
    return this.gathers.push(make()) - 1;
  }

  gather({ view, source }: Leaf): number {
    return this.gatherIndex(view, source.cellNodes[view.placement.block], () => gatherOf(view.placement, source));
  }

  private nodalInput(scalar: Scalar, leaf: Leaf): Omit<Input, 'register'> {
    const { view, source, component } = leaf;
    const element = lagrange(view.cell.kind, source.degree);
    const table = leaf.atCentre ? element.evaluate(view.cell.centre) : basisTable(leaf, this.points);
    return {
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
  private sampledInput(leaf: SampledLeaf): Omit<Input, 'register'> {
    const width = this.points.length;
    const nodeCount = width * this.scope.group.count;
    const values = this.samples.get(leaf.source) ?? this.callAtPoints(leaf);
    this.samples.set(leaf.source, values);
    const gather = this.gatherIndex(this, this, () => ({
      nodes: new Int32Array(nodeCount).map((_, i) => i),
      width,
      nodeCount,
    }));
    const table = new Float64Array(width * width).map((_, k) => (k % (width + 1) === 0 ? 1 : 0));
    return { gather, values, components: leaf.components, component: leaf.component, table };
  }

  /** The job that computes `outputs`, and where it leaves each. Later calls of `gather` still add to it. */
  build(outputs: readonly Scalar[]): { job: Job; register: (output: Scalar) => number } {
    const { scope } = this;
    const { program, inputs: scalars, register } = compile(outputs);
    const inputs = scalars.map((scalar): Input => {
      const leaf = scope.leaves.get(scalar);
      const input = leaf ? this.nodalInput(scalar, leaf) : this.sampledInput(scope.sampled.get(scalar) as SampledLeaf);
      return { ...input, register: register(scalar) };
    });
    const job = { count: scope.group.count, pointCount: this.points.length, gathers: this.gathers, inputs, program };
    return { job, register };
  }
}

export function sampleJob(scope: Scope, points: Points, outputs: readonly Scalar[]): SampleJob {
  const { job, register } = new JobBuilder(scope, points).build(outputs);
  return { ...job, outputs: Int32Array.from(outputs, register) };
}

/** The scalars at each point of each item of the scope's group. */
export function sampleScalars(scope: Scope, points: Points, outputs: readonly Scalar[]): Float64Array {
  return kernels().sample(sampleJob(scope, points, outputs)).values;
}
