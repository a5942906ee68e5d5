import { InputError } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { carry } from '../mesh/forest/carry.js';
import { trees } from '../mesh/forest/leaves.js';
import { Field } from './field.js';
import type { Space } from './space.js';

/**
 * Carries a field to another mesh of the same forest, earlier or later. The function stays the same where the mesh was
 * refined, and is interpolated at the nodes where it was coarsened.
 */
export function transfer(field: Field, to: Space): Field {
  const { space: from } = field;
  const [source, target] = [trees.get(from.mesh), trees.get(to.mesh)];
  if (source === undefined || target?.macroTypes !== source.macroTypes) {
    throw new InputError('a field can only be transferred between meshes that one forest has handed out');
  }
  if (from.components !== to.components) {
    throw new InputError(`a field with ${from.components} components cannot move to a space with ${to.components}`);
  }
  const result = new Field(to, allocate(Float64Array, to.size));
  carry(
    { tree: source, degree: from.degree, cellNodes: from.cellNodes[0], values: field.values },
    { tree: target, degree: to.degree, cellNodes: to.cellNodes[0], values: result.values },
    to.components,
  );
  return result;
}
