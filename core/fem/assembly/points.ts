/**
 * Scalars at points that differ from item to item. The kernels cannot serve those, as their items share one table.
 *
 * A polynomial of degree k equals its Lagrange interpolant, p(x) = sum of p(x_n) phi_n(x), whichever element it comes
 * from. So the kernels sample the inputs at the nodes x_n, and the rest is done here. See element/lagrange.ts for
 * phi_n.
 */
import { type LagrangeElement, lagrange } from '../../element/lagrange.js';
import { programOf, type RegisterCode } from '../../formula/compile.js';
import { ancestors, type Scalar } from '../../formula/graph.js';
import type { SampleJob } from '../../kernels/jobs.js';
import { kernels } from '../../kernels/kernels.js';
import { execute, newRegisters } from '../../kernels/program.js';
import type { Scope } from './environment.js';
import { sampleJob } from './job.js';

export type Point = readonly number[];

/** A job's outputs on some of its items. */
export function sampleItems(job: SampleJob, items: Int32Array): Float64Array {
  const gathers = job.gathers.map(({ cells, turns, ...rest }) => ({
    ...rest,
    cells: cells ? items.map((item) => cells[item]) : items,
    turns: turns && Uint8Array.from(items, (item) => turns[item]),
  }));
  return kernels().sample({ ...job, gathers, count: items.length }).values;
}

/** Whether a scalar's values come from JavaScript, and so are known at chosen points only. */
export const isOpaque = ({ sampled }: Scope, scalars: readonly Scalar[]): boolean =>
  sampled.size > 0 && ancestors(scalars).some((scalar) => sampled.has(scalar));

/**
 * On a simplex every input of a graph is a polynomial. The kernels give its values at Lagrange nodes, and from those it
 * is evaluated anywhere.
 */
export class ItemPoints {
  readonly element: LagrangeElement;
  readonly inputs: readonly Scalar[];
  /** The basis of `element` at the last point. */
  readonly basis: Float64Array;
  private readonly job: SampleJob;
  private readonly compiled: RegisterCode;
  private readonly registers: Float64Array;
  private readonly slots: Int32Array;
  private readonly results: Int32Array;
  private readonly factors: Float64Array;
  private readonly lattice: Int32Array;
  private nodal: Float64Array = new Float64Array();
  private first = 0;

  constructor(scope: Scope, outputs: readonly Scalar[], leastDegree = 1) {
    this.compiled = programOf(outputs);
    const { inputs, program, register } = this.compiled;
    const degree = Math.max(1, leastDegree, ...inputs.map((input) => input.degree));
    this.element = lagrange(scope.group.kind, degree);
    const { nodes, size, lattice } = this.element;
    this.inputs = inputs;
    this.job = sampleJob(scope, nodes, inputs);
    this.registers = newRegisters(program);
    this.slots = Int32Array.from(inputs, register);
    this.results = Int32Array.from(outputs, register);
    this.basis = new Float64Array(size);
    this.factors = new Float64Array(4 * (degree + 1)).fill(1);
    this.lattice = Int32Array.from(
      lattice.flatMap(([i = 0, j = 0, k = 0]) =>
        [degree - i - j - k, i, j, k].map((n, axis) => axis * (degree + 1) + n),
      ),
    );
  }

  /** The inputs at the nodes of some items: by item, then node, then input. */
  atNodes(items: Int32Array): Float64Array {
    return this.inputs.length === 0 ? new Float64Array() : sampleItems(this.job, items);
  }

  /** Chooses the item that is `index`th in a result of `atNodes`. */
  enter(nodal: Float64Array, index: number): void {
    this.nodal = nodal;
    this.first = index * this.basis.length * this.slots.length;
    for (let i = 0; i < this.slots.length; i++) this.registers[this.slots[i]] = nodal[this.first + i];
    execute(this.compiled.program.perCell, this.registers);
  }

  /** Finds the inputs at a reference point of the item. */
  moveTo(point: Point): void {
    const { factors, lattice, basis, nodal, slots, registers, inputs } = this;
    const { degree } = this.element;
    // A basis function is a product of one factor for each barycentric coordinate, so those are tabulated first.
    let rest = 1;
    for (let axis = point.length; axis >= 0; axis--) {
      const share = axis > 0 ? point[axis - 1] : rest;
      rest -= share;
      const at = axis * (degree + 1);
      for (let k = 1; k <= degree; k++) factors[at + k] = (factors[at + k - 1] * (degree * share - k + 1)) / k;
    }
    for (let n = 0, at = 0; n < basis.length; n++, at += 4)
      basis[n] = factors[lattice[at]] * factors[lattice[at + 1]] * factors[lattice[at + 2]] * factors[lattice[at + 3]];
    for (let i = 0; i < slots.length; i++) {
      if (inputs[i].degree === 0) continue;
      // Differences keep the digits of a small cell that is far from the origin.
      const base = nodal[this.first + i];
      let change = 0;
      for (let n = 1; n < basis.length; n++) change += basis[n] * (nodal[this.first + n * slots.length + i] - base);
      registers[slots[i]] = base + change;
    }
  }

  input(index: number): number {
    return this.registers[this.slots[index]];
  }

  /** Finds the outputs at a reference point of the item. */
  evaluate(point: Point): void {
    this.moveTo(point);
    execute(this.compiled.program.perPoint, this.registers);
  }

  output(index: number): number {
    return this.registers[this.results[index]];
  }
}
