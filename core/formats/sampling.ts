// Puts a mesh and its fields on one set of points, as viewers want them.
import { InputError } from '../base/errors.js';
import { lagrange } from '../element/lagrange.js';
import type { Field } from '../fem/field.js';
import { type Space, tensorEntries } from '../fem/space.js';
import type { Mesh } from '../mesh/mesh.js';
import { type Numbering, numberBrokenNodes, numberNodes } from '../mesh/numbering.js';

/** Points at which a viewer's file gives the geometry and all fields, so that nothing of either is lost. */
export class Samples {
  readonly degree: number;
  readonly numbering: Numbering;

  /** With `shared`, cells share their points even if a field is discontinuous. */
  constructor(
    readonly mesh: Mesh,
    fields: readonly Field[],
    readonly shared = fields.every(({ space }) => space.continuous || space.degree === 0),
  ) {
    const spaces = fields.map((field) => field.space);
    if (spaces.some((space) => space.mesh.blocks !== mesh.blocks)) {
      throw new InputError('the fields of one file must all be on its mesh');
    }
    const degree = Math.max(mesh.geometry.order, ...spaces.map((space) => space.degree));
    const known = spaces.find((space) => space.degree === degree && space.continuous === shared && !mesh.gluing);
    this.degree = degree;
    this.numbering = known ?? (shared ? numberNodes : numberBrokenNodes)(mesh, degree);
  }

  /** Three coordinates per point. */
  points(): Float64Array {
    const { geometry, worldDimension: n } = this.mesh;
    const points = this.resample(geometry.coordinates, n, geometry.order, geometry.cellNodes);
    return spread(
      points,
      n,
      [0, 1, 2].map((c) => (c < n ? c : -1)),
      this.numbering.nodeCount,
    );
  }

  /** A field's components at each point. */
  values({ space, values }: Field): Float64Array {
    return this.resample(values, space.components, space.degree, space.cellNodes);
  }

  private resample(values: Float64Array, components: number, degree: number, cellNodes: readonly Int32Array[]) {
    const { nodeCount, cellNodes: targets } = this.numbering;
    if (values.length === nodeCount * components && cellNodes.every((nodes, b) => nodes === targets[b])) return values;
    const result = new Float64Array(nodeCount * components);
    const done = new Uint8Array(nodeCount);
    for (const [b, { kind }] of this.mesh.blocks.entries()) {
      const [from, to] = [lagrange(kind, degree), lagrange(kind, this.degree)];
      const [source, target] = [cellNodes[b], targets[b]];
      // Weights that vanish are left out, so that a NaN stays at its own node.
      const terms = to.nodes.map((node) => {
        const weights = [...from.evaluate(node)]
          .map((weight, j) => ({ weight, j }))
          .filter(({ weight }) => Math.abs(weight) > 1e-12);
        return weights.length === 1 ? [{ ...weights[0], weight: 1 }] : weights;
      });
      for (let at = 0, first = 0; at < target.length; at += to.size, first += from.size) {
        for (let i = 0; i < to.size; i++) {
          const node = target[at + i];
          if (done[node]) continue;
          done[node] = 1;
          for (const { weight, j } of terms[i]) {
            const given = source[first + j] * components;
            for (let c = 0; c < components; c++) result[node * components + c] += weight * values[given + c];
          }
        }
      }
    }
    return result;
  }
}

/** Rows of `width` values rearranged: column c of the result is column `columns[c]`, or zero for -1. */
export function spread(values: Float64Array, width: number, columns: readonly number[], rows = values.length / width) {
  if (columns.length === width && columns.every((column, c) => column === c)) return values;
  const result = new Float64Array(rows * columns.length);
  for (const [c, column] of columns.entries()) {
    for (let row = 0; column >= 0 && row < rows; row++) result[row * columns.length + c] = values[row * width + column];
  }
  return result;
}

/** Viewers want vectors with three components and tensors with nine. The stored component of each, or -1. */
export function viewerColumns({ valued, components, mesh }: Space): number[] {
  if (valued !== 'tensor') {
    return Array.from({ length: valued === 'scalar' ? 1 : Math.max(3, components) }, (_, c) =>
      c < components ? c : -1,
    );
  }
  return Array.from({ length: 9 }, (_, c) => {
    const [i, j] = [Math.floor(c / 3), c % 3].sort();
    return tensorEntries(mesh).findIndex(([row, column]) => row === i && column === j);
  });
}

/** How many of the three coordinates a mesh needs: trailing ones that are zero everywhere do not count. */
export function worldDimensionOf(points: Float64Array, dimension: number): number {
  const sizes = [0, 0, 0];
  for (let i = 0; i < points.length; i++) sizes[i % 3] = Math.max(sizes[i % 3], Math.abs(points[i]));
  const rounding = 1e-13 * Math.max(...sizes);
  return Math.max(1, dimension, sizes.findLastIndex((size) => size > rounding) + 1);
}
