/** The conditions of a file that has a fault, since changing one of them in the window may be the cure. */
import type { Parameter } from '../formats/dat.js';
import { splitKey } from '../formats/dat-key.js';
import type { Mesh } from '../mesh/mesh.js';
import { resolveBoundaries } from './boundaries.js';
import { conditionTable } from './condition-table.js';
import { joinedAsAsked } from './joints.js';
import { CONDITIONS } from './keys/conditions.js';
import { findKey, isDefinable } from './keys/spelling.js';
import { findPart, readNames, resolveList, writeNames } from './part-names.js';
import { ProblemFile } from './problem-file.js';
import type { ConditionTable } from './types.js';

/** As far as they are on the mesh. */
export function conditionsAlone(parameters: readonly Parameter[], mesh: Mesh): ConditionTable | undefined {
  const onMesh = parameters.flatMap((parameter) => {
    const [key, { part, defines }] = [findKey(parameter.key), splitKey(parameter.key)];
    if (defines !== undefined) return isDefinable(defines) ? [parameter] : [];
    if (part !== undefined) return key?.part && findPart(mesh, part, key.part) !== undefined ? [parameter] : [];
    if (key?.name !== CONDITIONS.list.name || parameter.value === '') return [parameter];
    const found = resolveList(mesh, readNames(parameter.value)).filter((word) => word.part !== undefined);
    return [{ ...parameter, value: writeNames(found.map(({ name }) => name)) }];
  });
  try {
    const file = new ProblemFile(onMesh, () => {}, true);
    const joined = joinedAsAsked(file, mesh);
    return conditionTable(file, resolveBoundaries(file, joined), joined);
  } catch {
    return undefined;
  }
}
