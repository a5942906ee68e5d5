/** Carrying a field from one mesh of a forest to another. */
import { InputError } from '../base/errors.js';
import { allocate } from '../kernels/memory.js';
import { carry } from '../mesh/forest/carry.js';
import { Field } from './field.js';
import type { Space } from './space.js';

/**
 * Carries a field to another mesh of the same forest, earlier or later. The function stays the same where the mesh was
 * refined, and is interpolated at the nodes where it was coarsened. A copy that `mesh.with` has made of the same cells
 * is a mesh of that forest too. Values belong to their cells, so where vertices have moved, the function moves along.
 */
export function transfer(field: Field, to: Space): Field {
  const { space: from } = field;
  const [source, target] = [from.mesh.ancestry, to.mesh.ancestry];
  if (source === undefined || target?.family !== source.family) {
    throw new InputError('a field can only be transferred between meshes that one forest has handed out');
  }
  if (from.components !== to.components) {
    throw new InputError(`a field with ${from.components} components cannot move to a space with ${to.components}`);
  }
  const result = new Field(to, allocate(Float64Array, to.size));
  carry(
    { tree: source.tree, degree: from.degree, cellNodes: from.cellNodes[0], values: field.values },
    { tree: target.tree, degree: to.degree, cellNodes: to.cellNodes[0], values: result.values },
    to.components,
  );
  return result;
}
