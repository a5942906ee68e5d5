// The one number that a picture shows of a field, and the field on a part of its mesh.
import { InputError } from '../../base/errors.js';
import { lagrange } from '../../element/lagrange.js';
import { Field } from '../../fem/field.js';
import { Space, tensorEntries } from '../../fem/space.js';
import { CellFunction } from '../../mesh/cell-function.js';
import type { Mesh } from '../../mesh/mesh.js';
import { submesh } from '../../mesh/submesh.js';

/** Between its nodes a polynomial is taken to stay within this share of their spread beyond them. */
export const OVERSHOOT = 0.6;

function componentIndex({ valued, components, mesh }: Space, name: string): number {
  if (valued === 'scalar') throw new InputError(`found component ${name}, but a scalar field has no components`);
  const names =
    valued === 'tensor'
      ? tensorEntries(mesh).map((entry) => entry.join(''))
      : Array.from({ length: components }, (_, c) => String(c));
  const index = names.indexOf(valued === 'tensor' ? [...name].sort().join('') : name);
  if (index < 0) throw new InputError(`found component ${name}; expected one of ${names.join(', ')}`);
  return index;
}

/** The number that a picture shows of a field: its value, one component or its norm, times a factor. */
export class Quantity {
  readonly mesh: Mesh;
  /** All components, on the loaded cell. */
  readonly polynomial: CellFunction;
  /** -1 for the norm. */
  readonly component: number;
  /** Whether it is affine in the reference coordinates of every cell. */
  readonly linear: boolean;
  /** Each component's weight in the squared norm: a tensor's entries off the diagonal stand for two. */
  private readonly weights: readonly number[];

  constructor(
    readonly field: Field,
    component: string | null = null,
    readonly factor = 1,
  ) {
    const { space, values } = field;
    const { mesh, degree, components } = space;
    this.mesh = mesh;
    this.polynomial = new CellFunction(mesh, degree, space.cellNodes, values, components);
    this.component = component !== null ? componentIndex(space, component) : space.valued === 'scalar' ? 0 : -1;
    this.linear = degree === 0 || (degree === 1 && mesh.simplicial && this.component >= 0);
    this.weights =
      space.valued === 'tensor'
        ? tensorEntries(mesh).map(([row, column]) => (row === column ? 1 : 2))
        : new Array(components).fill(1);
  }

  atNode(node: number): number {
    const { weights, component } = this;
    const { values } = this.field;
    if (component >= 0) return this.factor * values[node * weights.length + component];
    let sum = 0;
    for (let c = 0; c < weights.length; c++) sum += weights[c] * values[node * weights.length + c] ** 2;
    return Math.abs(this.factor) * Math.sqrt(sum);
  }

  load(cell: number): void {
    this.polynomial.load(cell);
  }

  /** At a reference point of the loaded cell. */
  at(u: number, v: number, w: number): number {
    const { weights, component, polynomial } = this;
    const { base, offset } = polynomial;
    polynomial.evaluate(u, v, w);
    if (component >= 0) return this.factor * (base[component] + offset[component]);
    let sum = 0;
    for (let c = 0; c < weights.length; c++) sum += weights[c] * (base[c] + offset[c]) ** 2;
    return Math.abs(this.factor) * Math.sqrt(sum);
  }

  /** Writes a lower and an upper bound on the loaded cell. */
  bound(out: Float64Array): void {
    const { weights, component, factor } = this;
    const { base, differences, nodeCount, degree } = this.polynomial;
    let lowest = 0;
    let highest = 0;
    for (let c = Math.max(0, component); c < (component < 0 ? weights.length : component + 1); c++) {
      let low = 0;
      let high = 0;
      for (let i = 1; i < nodeCount; i++) {
        low = Math.min(low, differences[i * weights.length + c]);
        high = Math.max(high, differences[i * weights.length + c]);
      }
      const margin = degree > 1 ? OVERSHOOT * (high - low) : 0;
      low = factor * (base[c] + low - margin);
      high = factor * (base[c] + high + margin);
      out[0] = Math.min(low, high);
      out[1] = Math.max(low, high);
      lowest += weights[c] * Math.max(0, out[0], -out[1]) ** 2;
      highest += weights[c] * Math.max(low * low, high * high);
    }
    if (component >= 0) return;
    out[0] = Math.sqrt(lowest);
    out[1] = Math.sqrt(highest);
  }
}

/** A field on one of its mesh's domains; on sides, its trace from the cell that the side belongs to. */
export function onDomain(field: Field, name: string | null): Field {
  if (name === null) return field;
  const { space } = field;
  const { mesh, components } = space;
  const domain = mesh.domain(name);
  const part = space.like(submesh(domain));
  const values = new Float64Array(part.size);
  const holders = domain.dimension < mesh.dimension - 1 ? cellsAtVertices(mesh) : undefined;
  const localNodes = new Map<string, number[]>();
  for (let member = 0; member < part.mesh.cellCount; member++) {
    const vertices = Array.from(part.mesh.cellVertices(member), (vertex) => part.mesh.parent?.vertices[vertex] ?? -1);
    const holdsAll = (cell: number): boolean => vertices.every((vertex) => mesh.cellVertices(cell).includes(vertex));
    const stride = domain.dimension === mesh.dimension ? 1 : mesh.sideStride;
    const cell = holders ? holders[vertices[0]].find(holdsAll) : Math.floor(domain.members[member] / stride);
    if (cell === undefined) throw new InputError(`the domain ${name} has a member that belongs to no element`);
    const corners = vertices.map((vertex) => mesh.cellVertices(cell).indexOf(vertex));
    const { kind } = mesh.referenceCell(cell);
    const key = `${kind} ${corners}`;
    const locals =
      localNodes.get(key) ?? lagrange(kind, space.degree).nodesOn(corners, part.mesh.referenceCell(member).kind);
    localNodes.set(key, locals);
    const sources = space.nodesOf(cell);
    for (const [i, node] of part.nodesOf(member).entries()) {
      for (let c = 0; c < components; c++)
        values[node * components + c] = field.values[sources[locals[i]] * components + c];
    }
  }
  return new Field(part, values);
}

function cellsAtVertices(mesh: Mesh): number[][] {
  const cells = Array.from({ length: mesh.vertexCount }, (): number[] => []);
  for (let cell = 0; cell < mesh.cellCount; cell++)
    for (const vertex of mesh.cellVertices(cell)) cells[vertex].push(cell);
  return cells;
}

/** A piecewise constant has no level sets, so it is first averaged at the vertices. Other quantities stay. */
export function withLevelSets(quantity: Quantity): Quantity {
  if (quantity.field.space.degree > 0) return quantity;
  const space = new Space(quantity.mesh, 'P1');
  const sums = new Float64Array(space.size);
  const counts = new Int32Array(space.size);
  for (let cell = 0; cell < space.mesh.cellCount; cell++) {
    for (const node of space.nodesOf(cell)) {
      sums[node] += quantity.atNode(cell);
      counts[node]++;
    }
  }
  return new Quantity(
    new Field(
      space,
      sums.map((sum, node) => sum / counts[node]),
    ),
  );
}
