/** A finite element space: a family of elements on a mesh, with its DOFs numbered. */
import { aString, misuse, must } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { type Element, Family } from '../element/element.js';
import { familyNamed } from '../element/lagrange.js';
import { Domain, Mesh } from '../mesh/mesh.js';
import { submesh } from '../mesh/submesh.js';
import { DofMap } from './dof-map.js';

/** What a function's values are. Tensors are symmetric. */
export type Valued = 'scalar' | 'vector' | 'tensor';

/** Row and column of each stored component of a symmetric tensor. An axisymmetric mesh adds the hoop entry. */
export function tensorEntries(mesh: Mesh): readonly (readonly [number, number])[] {
  const n = mesh.worldDimension;
  const entries: [number, number][] = [];
  for (let column = 0; column < n; column++) for (let row = 0; row <= column; row++) entries.push([row, column]);
  return mesh.coordinateSystem === 'cartesian' ? entries : [...entries, [2, 2]];
}

const aRegion = must(
  'a Mesh or a domain',
  (value) => value instanceof Mesh || value instanceof Domain,
  'take it from readMesh, forest.mesh or mesh.domain(name)',
);

/** Finite elements on a mesh or on one of its domains. DOF `node * components + component` is a value. */
export class Space {
  readonly mesh: Mesh;
  /** `P0`, `Pk` or `Pkd`. */
  readonly approximation: string;
  readonly degree: number;
  readonly continuous: boolean;
  readonly valued: Valued;
  readonly components: number;
  readonly nodeCount: number;
  /** The number of DOFs. */
  readonly size: number;
  /** Per block of the mesh, the nodes of each cell in local order. */
  readonly cellNodes: readonly Int32Array[];
  readonly dofMap: DofMap;

  /** `valued` may be a number: a vector with that many components, whatever the mesh's dimension. */
  constructor(where: Mesh | Domain, approximation: string | Family, valued: Valued | number = 'scalar') {
    aRegion(where, "Space's first argument");
    if (!(approximation instanceof Family)) aString(approximation, "Space's approximation");
    const mesh = where instanceof Domain ? submesh(where) : where;
    const family = approximation instanceof Family ? approximation : familyNamed(approximation);
    const counts = { scalar: 1, vector: mesh.worldDimension, tensor: tensorEntries(mesh).length };
    const components = typeof valued === 'string' ? counts[valued] : valued;
    if (!Number.isInteger(components) || components < 1) {
      throw misuse("Space's third argument", 'scalar, vector, tensor or a number of components', valued);
    }
    const expected = mesh.blocks.reduce((sum, { kind }, b) => {
      const { size, cell, degree } = family.element(kind);
      const perCell = family.continuous ? degree ** cell.dimension * cell.measure : size;
      return sum + (mesh.blockStarts[b + 1] - mesh.blockStarts[b]) * perCell * components;
    }, 0);
    if (expected > LIMITS.dofs) {
      const size = expected.toPrecision(2);
      throw new InputError(`${family.name} on this mesh would have about ${size} DOFs; the limit is ${LIMITS.dofs}`);
    }
    this.dofMap = new DofMap(mesh, family);
    this.mesh = mesh;
    this.approximation = family.name;
    this.degree = family.degree;
    this.continuous = family.continuous;
    this.valued = typeof valued === 'number' ? 'vector' : valued;
    this.components = components;
    this.nodeCount = this.dofMap.nodeCount;
    this.size = this.nodeCount * components;
    this.cellNodes = this.dofMap.cellNodes;
  }

  /** A space with the same kind of values on another mesh or with another approximation. */
  like(mesh: Mesh, approximation: string | Family = this.dofMap.family): Space {
    return new Space(mesh, approximation, this.valued === 'vector' ? this.components : this.valued);
  }

  /** The same space with another degree. */
  ofDegree(degree: number): Space {
    return this.like(this.mesh, this.dofMap.family.ofDegree(degree));
  }

  element(block: number): Element {
    return this.dofMap.element(block);
  }

  /** The nodes of one cell, in local order. */
  nodesOf(cell: number): Int32Array {
    return this.dofMap.nodesOf(cell);
  }
}

export const aSpace = must('a Space', (value) => value instanceof Space, "make one with new Space(mesh, 'P1')");
