// The checks that readers make on a mesh: no flat cell, and no third cell on a side.
import { InputError, type Place } from '../base/errors.js';
import { CELLS } from '../element/cells.js';
import type { Mesh } from '../mesh/mesh.js';
import { BranchingError } from '../mesh/neighbours.js';
import { cellOrientations, FLAT } from '../mesh/orientation.js';

/** Where a cell was found, and what the file calls it. */
export type DescribeCell = (cell: number) => Place & { readonly label: string };

const MEASURES = ['', 'length', 'area', 'volume'];

export function refuseFlatCells(mesh: Mesh, describe: DescribeCell): void {
  const refuse = (cell: number, fault: string): never => {
    const { label, ...place } = describe(cell);
    throw new InputError(`${label} is flat: ${fault}`, place);
  };
  for (const [b, { kind, vertices }] of mesh.blocks.entries()) {
    const width = CELLS[kind].vertices.length;
    for (let at = 0; at < vertices.length; at += width) {
      for (let i = at + 1; i < at + width; i++) {
        for (let j = at; j < i; j++) {
          if (vertices[i] === vertices[j]) refuse(mesh.blockStarts[b] + at / width, 'it names one vertex twice');
        }
      }
    }
  }
  const flat = cellOrientations(mesh).findIndex((orientation) => !(Math.abs(orientation) > FLAT));
  if (flat >= 0) refuse(flat, `its ${MEASURES[mesh.dimension]} is zero`);
}

export function refuseBranching(mesh: Mesh, describe: DescribeCell): void {
  try {
    void mesh.neighbours;
  } catch (error) {
    if (!(error instanceof BranchingError)) throw error;
    const { label, ...place } = describe(error.cell);
    throw new InputError(`the mesh branches: ${label} is the third on one side, and at most two may share it`, place);
  }
}
