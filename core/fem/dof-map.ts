/**
 * The global numbers of an element's nodes: two cells give a node the same number if they share the entity that it sits
 * on. Assembly reads them block by block, and asks for the element of each block.
 */

import { type CellKind, entitiesOf } from '../element/cells.js';
import type { Element, Family } from '../element/element.js';
import { lagrange, lagrangeFamily } from '../element/lagrange.js';
import { allocate } from '../kernels/memory.js';
import type { Mesh } from '../mesh/mesh.js';
import { glueNodes, type Numbering, numberBrokenNodes, numberNodes } from '../mesh/numbering.js';

export class DofMap {
  readonly nodeCount: number;
  /** Per block of the mesh, the nodes of each cell in local order. */
  readonly cellNodes: readonly Int32Array[];

  constructor(
    private readonly mesh: Mesh,
    readonly family: Family,
    { nodeCount, cellNodes }: Numbering = numberFamily(mesh, family),
  ) {
    this.nodeCount = nodeCount;
    this.cellNodes = cellNodes;
  }

  /** The nodes that give the cells their shape. */
  static ofGeometry(mesh: Mesh): DofMap {
    const { order, cellNodes, coordinates } = mesh.geometry;
    return new DofMap(mesh, lagrangeFamily(order), { cellNodes, nodeCount: coordinates.length / mesh.worldDimension });
  }

  /** The hat functions, numbered like the vertices. */
  static ofVertices(mesh: Mesh): DofMap {
    const cellNodes = mesh.blocks.map((block) => block.vertices);
    return new DofMap(mesh, lagrangeFamily(1), { cellNodes, nodeCount: mesh.vertexCount });
  }

  element(block: number): Element {
    return this.family.element(this.mesh.blocks[block].kind);
  }

  /** The nodes of one cell, in local order. */
  nodesOf(cell: number): Int32Array {
    const block = this.mesh.blockOf(cell);
    const { size } = this.element(block);
    const first = (cell - this.mesh.blockStarts[block]) * size;
    return this.cellNodes[block].subarray(first, first + size);
  }

  /** Whether the two have their very arrays in common, as P1 and a straight geometry do. */
  sharesNumbers(other: DofMap): boolean {
    return this.cellNodes[0] === other.cellNodes[0];
  }
}

/**
 * The mesh can number the points of a lattice of any degree, and in doing so it settles which cells share an entity and
 * which way round each sees it. So the nodes take the numbers of a lattice that has as many points on their entities.
 */
function numberFamily(mesh: Mesh, family: Family): Numbering {
  const elements = mesh.blocks.map(({ kind }) => family.element(kind));
  const degree = latticeDegree(elements, family);
  const lattice = family.broken ? numberBrokenNodes(mesh, degree) : glueNodes(mesh, degree, numberNodes(mesh, degree));
  const fillsLattice = elements.every(({ cell, size }) => size === lagrange(cell.kind, degree).size);
  return fillsLattice ? lattice : withoutBareEntities(lattice, degree, elements);
}

/** The least degree whose lattice has a point for each node, on every entity that has nodes. */
function latticeDegree(elements: readonly Element[], { name, degree: least }: Family): number {
  const fits = (element: Element, degree: number): boolean =>
    entitiesOf(element.cell).every((entity) =>
      [0, lagrange(element.cell.kind, degree).countOn(entity)].includes(element.countOn(entity)),
    );
  // A tetrahedron has its first inner point at degree 4.
  for (let degree = least; degree <= least + 4; degree++) {
    if (elements.every((element) => fits(element, degree))) return degree;
  }
  throw new Error(`the nodes of ${name} fit no lattice`);
}

/** Drops the points on entities that have no nodes, and numbers the others as the cells first meet them. */
function withoutBareEntities(lattice: Numbering, degree: number, elements: readonly Element[]): Numbering {
  const numbers = allocate(Int32Array, lattice.nodeCount).fill(-1);
  let nodeCount = 0;
  const cellNodes = elements.map((element, block) => {
    const flags = (entity: CellKind): boolean[] =>
      new Array(lagrange(element.cell.kind, degree).countOn(entity)).fill(element.countOn(entity) > 0);
    const isNode = entitiesOf(element.cell).flatMap(flags);
    return lattice.cellNodes[block]
      .filter((_, at) => isNode[at % isNode.length])
      .map((point) => {
        if (numbers[point] < 0) numbers[point] = nodeCount++;
        return numbers[point];
      });
  });
  return { nodeCount, cellNodes };
}
