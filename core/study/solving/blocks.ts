/** The vectors and matrices of a whole Model, put together from those of its unknowns. */

import { assembleMatrix, assembleVector, type Term } from '../../fem/assembly/assemble.js';
import type { Field } from '../../fem/field.js';
import { joinValues, splitValues } from '../../fem/form.js';
import type { Space } from '../../fem/space.js';
import type { Csr } from '../../kernels/csr.js';
import { allocate } from '../../kernels/memory.js';
import { blockMatrix, transpose } from '../../linalg/sparse.js';
import type { Structure } from '../../model/structure.js';

/** The fields of all unknowns, as views of one vector. */
export interface State {
  readonly values: Float64Array;
  readonly spaces: readonly Space[];
  readonly fields: readonly Field[];
}

/** A single field is its own state. Several are copied. */
export function stateOf(given: readonly Field[]): State {
  const spaces = given.map(({ space }) => space);
  const values = joinValues(given, spaces, 'the guess');
  return { values, spaces, fields: given.length > 1 ? splitValues(values, spaces) : given };
}

export function blockVector(spaces: readonly Space[], termsOf: (row: number, space: Space) => Term[]): Float64Array {
  const vector = allocate(
    Float64Array,
    spaces.reduce((sum, { size }) => sum + size, 0),
  );
  for (const [row, { space, values }] of splitValues(vector, spaces).entries())
    assembleVector(termsOf(row, space), space, values);
  return vector;
}

/** Blocks that the structure says are 0, or the transposes of others, are not assembled. */
export function blocksOf(
  spaces: readonly Space[],
  { couples, symmetric }: Structure,
  termsOf: (row: number, column: number) => Term[],
): Csr {
  const assemble = (row: number, column: number): Csr =>
    assembleMatrix(termsOf(row, column), spaces[row], spaces[column]);
  if (spaces.length === 1) return assemble(0, 0);
  const blocks = couples.map((line, row) =>
    line.map((coupled, column) => (coupled && !(symmetric && column > row) ? assemble(row, column) : undefined)),
  );
  const mirrored = (block: Csr | undefined): Csr | undefined => (symmetric && block ? transpose(block) : undefined);
  return blockMatrix(blocks.map((line, row) => line.map((block, column) => block ?? mirrored(blocks[column][row]))));
}
