import { aString, misuse, must } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { type LagrangeElement, lagrange } from '../element/lagrange.js';
import { Domain } from '../mesh/domain.js';
import { Mesh } from '../mesh/mesh.js';
import { glueNodes, numberBrokenNodes, numberNodes } from '../mesh/numbering.js';
import { submesh } from '../mesh/submesh.js';

/** What a function's values are. Tensors are symmetric. */
export type Valued = 'scalar' | 'vector' | 'tensor';

/** Row and column of each stored component of a symmetric tensor. An axisymmetric mesh adds the hoop entry. */
export function tensorEntries(mesh: Mesh): readonly (readonly [number, number])[] {
  const n = mesh.worldDimension;
  const entries: [number, number][] = [];
  for (let column = 0; column < n; column++) for (let row = 0; row <= column; row++) entries.push([row, column]);
  return mesh.coordinateSystem === 'cartesian' ? entries : [...entries, [2, 2]];
}

function parseApproximation(name: string): { degree: number; continuous: boolean } {
  const match = /^P(\d+)(d?)$/.exec(name);
  if (match === null)
    throw new InputError(`unknown approximation "${name}"; expected P0, P1, P2, ... or P1d, P2d, ...`);
  const degree = Number(match[1]);
  if (degree > LIMITS.degree) throw new InputError(`the degree of ${name} is above the limit of ${LIMITS.degree}`);
  return { degree, continuous: degree > 0 && match[2] === '' };
}

const aRegion = must(
  'a Mesh or a domain',
  (value) => value instanceof Mesh || value instanceof Domain,
  'take it from readMesh, forest.mesh or mesh.domain(name)',
);

/** Lagrange finite elements on a mesh or on one of its domains. DOF `node * components + component` is a value. */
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

  /** `valued` may be a number: a vector with that many components, whatever the mesh's dimension. */
  constructor(where: Mesh | Domain, approximation: string, valued: Valued | number = 'scalar') {
    aRegion(where, "Space's first argument");
    aString(approximation, "Space's approximation");
    const mesh = where instanceof Domain ? submesh(where) : where;
    const { degree, continuous } = parseApproximation(approximation);
    const counts = { scalar: 1, vector: mesh.worldDimension, tensor: tensorEntries(mesh).length };
    const components = typeof valued === 'string' ? counts[valued] : valued;
    if (!Number.isInteger(components) || components < 1) {
      throw misuse("Space's third argument", 'scalar, vector, tensor or a number of components', valued);
    }
    const expected = mesh.blocks.reduce((sum, { kind }, b) => {
      const { size, cell } = lagrange(kind, degree);
      const perCell = continuous ? degree ** cell.dimension * cell.measure : size;
      return sum + (mesh.blockStarts[b + 1] - mesh.blockStarts[b]) * perCell * components;
    }, 0);
    if (expected > LIMITS.dofs) {
      const size = expected.toPrecision(2);
      throw new InputError(`${approximation} on this mesh would have about ${size} DOFs; the limit is ${LIMITS.dofs}`);
    }
    const numbering = continuous ? glueNodes(mesh, degree, numberNodes(mesh, degree)) : numberBrokenNodes(mesh, degree);
    this.mesh = mesh;
    this.approximation = `P${degree}${continuous || degree === 0 ? '' : 'd'}`;
    this.degree = degree;
    this.continuous = continuous;
    this.valued = typeof valued === 'number' ? 'vector' : valued;
    this.components = components;
    this.nodeCount = numbering.nodeCount;
    this.size = numbering.nodeCount * components;
    this.cellNodes = numbering.cellNodes;
  }

  /** A space with the same kind of values on another mesh or with another approximation. */
  like(mesh: Mesh, approximation = this.approximation): Space {
    return new Space(mesh, approximation, this.valued === 'vector' ? this.components : this.valued);
  }

  element(block: number): LagrangeElement {
    return lagrange(this.mesh.blocks[block].kind, this.degree);
  }

  /** The nodes of one cell, in local order. */
  nodesOf(cell: number): Int32Array {
    const block = this.mesh.blockOf(cell);
    const { size } = this.element(block);
    const first = (cell - this.mesh.blockStarts[block]) * size;
    return this.cellNodes[block].subarray(first, first + size);
  }
}

export const aSpace = must('a Space', (value) => value instanceof Space, "make one with new Space(mesh, 'P1')");
