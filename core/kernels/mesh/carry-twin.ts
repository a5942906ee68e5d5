/** The twin of native/src/mesh/carry.cpp. core/mesh/forest/carry.ts has the formulas. */
import type { Carriage, LocalMap } from '../mesh-tasks.js';
import { childType } from './rules.js';

function apply({ starts, columns, weights }: LocalMap, values: readonly number[]): number[] {
  return Array.from(starts.subarray(1), (end, row) => {
    let sum = 0;
    for (let k = starts[row]; k < end; k++) sum += weights[k] * values[columns[k]];
    return sum;
  });
}

function carryComponent({ from, to, components, maps, conversion }: Carriage, component: number): void {
  const { dimension: d, macroTypes, cuts: fromCuts } = from.tree;
  const toCuts = to.tree.cuts;
  const stored = new Uint8Array(to.values.length / components);
  // The next leaves of the two trees.
  let source = 0;
  let target = 0;

  const read = (): number[] => {
    const nodes = from.cellNodes.subarray(source * from.size, ++source * from.size);
    return Array.from(nodes, (node) => from.values[node * components + component]);
  };
  /** A node that several leaves share keeps the first value that is computed for it, unless one is copied there. */
  const write = (values: readonly number[], copied: boolean): void => {
    for (const [i, node] of to.cellNodes.subarray(target * to.size, ++target * to.size).entries()) {
      if (copied || !stored[node]) to.values[node * components + component] = values[i];
      if (!copied) stored[node] = 1;
    }
  };
  /** The interpolant on the source's next subtree of this level. */
  const gather = (level: number, type: number): number[] => {
    if (fromCuts[source + 1] <= level) return read();
    const children = [0, 1].flatMap(() => gather(level + 1, childType(d, type)));
    return apply(maps[4 * type + 2], children);
  };
  /** Hands a polynomial down to the leaves of the target's next subtree of this level. */
  const scatter = (values: number[], level: number, type: number): void => {
    if (toCuts[target + 1] <= level) write(conversion ? apply(conversion, values) : values, false);
    else for (const child of [0, 1]) scatter(apply(maps[4 * type + child], values), level + 1, childType(d, type));
  };

  for (let macro = -1; source < fromCuts.length - 1; ) {
    if (fromCuts[source] === 0) macro++;
    if (fromCuts[source + 1] === toCuts[target + 1] && conversion === undefined) {
      write(read(), true);
      continue;
    }
    // Both leaves start at one place, so the coarser of them is a cell of both trees.
    const level = Math.max(fromCuts[source], Math.min(fromCuts[source + 1], toCuts[target + 1]));
    const type = d === 3 ? (macroTypes[macro] + level) % 3 : 0;
    scatter(gather(level, type), level, type);
  }
}

export function carry(task: Carriage): void {
  for (let component = 0; component < task.components; component++) carryComponent(task, component);
}
