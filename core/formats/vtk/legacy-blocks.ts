// Sorts the cells of a legacy VTK file into blocks of one kind.
import { InputError, type Warn, withPlace } from '../../base/errors.js';
import { CELLS, type CellKind } from '../../element/cells.js';
import type { NodeBlock } from '../imported.js';
import { type Layout, layoutOf, TRIANGLE_WITH_CENTRE } from './layouts.js';
import type { CellList } from './legacy-cells.js';
import type { LegacySections } from './legacy-sections.js';

/** All cells of one kind and order. A node that a cell lacks is -1. */
export interface LegacyBlock extends NodeBlock {
  readonly order: number;
  /** For each cell, its number in the file and its line. */
  readonly rows: Int32Array;
  readonly lines: Int32Array;
}

/** The cells of a file by kind, in the order of `CELLS`. */
export function collectBlocks({ lists, version }: LegacySections, file: string, warn: Warn): LegacyBlock[] {
  if (lists.some(({ types }) => types === undefined)) throw new InputError('the file has no CELL_TYPES', { file });
  const layouts = new Map<number, Layout>();
  const forEachRow = (visit: (layout: Layout, list: CellList, index: number, row: number) => void): void => {
    let row = 0;
    for (const list of lists) {
      const { types = [], starts, lines } = list;
      for (let i = 0; i < types.length; i++) {
        const count = starts[i + 1] - starts[i];
        const key = 256 * count + types[i];
        const layout = layouts.get(key) ?? layoutOf(types[i], count, version >= 5);
        if (typeof layout === 'string') throw new InputError(layout, { file, line: lines[i] || undefined });
        layouts.set(key, layout);
        visit(layout, list, i, row++);
      }
    }
  };
  const counts = new Map<Layout, number>();
  forEachRow((layout) => counts.set(layout, (counts.get(layout) ?? 0) + layout.repeats));
  if (lists.some(({ types }) => types?.includes(TRIANGLE_WITH_CENTRE))) {
    warn(
      withPlace('triangles of seven points are read as quadratic ones, without the point at their centre', { file }),
    );
  }
  const targets = new Map<Layout, LegacyBlock & { filled: number }>();
  for (const { kind, order, places } of counts.keys()) {
    const alike = [...counts].filter(([other]) => other.kind === kind && other.order === order);
    if (targets.has(alike[0][0])) continue;
    const count = alike.reduce((sum, [, cells]) => sum + cells, 0);
    const [nodes, rows, lines] = [places.length, 1, 1].map((each) => new Int32Array(count * each));
    const block = { kind, order, nodes, rows, lines, filled: 0 };
    for (const [layout] of alike) targets.set(layout, block);
  }
  forEachRow((layout, { starts, points, lines }, i, row) => {
    const block = targets.get(layout) as LegacyBlock & { filled: number };
    const { places, repeats } = layout;
    for (let step = 0; step < repeats; step++) {
      const cell = block.filled++;
      block.rows[cell] = row;
      block.lines[cell] = lines[i];
      for (let k = 0; k < places.length; k++) {
        block.nodes[cell * places.length + k] = places[k] < 0 ? -1 : points[starts[i] + step + places[k]];
      }
    }
  });
  const rank = (kind: CellKind): number => Object.keys(CELLS).indexOf(kind);
  return [...new Set(targets.values())].filter(({ filled }) => filled > 0).sort((a, b) => rank(a.kind) - rank(b.kind));
}
