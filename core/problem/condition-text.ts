/** The table of conditions in words. It knows no meshes, so the window can use it too. */
import { hasVector, type Physics } from '../physics/physics.js';
import type { ConditionRow } from './types.js';

export const UNNAMED = 'sides without a name';

/** What a row imposes, as an equation. */
export function conditionText({ kind, unknown, value, robinFactor }: ConditionRow, physics: Physics): string {
  if (value === null) return kind === 'periodic' ? 'joined to the wall across' : 'no condition';
  const given = value.startsWith('from the ') ? value : `= ${value}`;
  if (kind === 'dirichlet') return `${unknown} ${given}`;
  const flux = hasVector(physics) ? 'traction' : 'flux';
  if (robinFactor === undefined) return `${flux} ${given}`;
  return `${flux} + ${/^[\w.]+$/.test(robinFactor) ? robinFactor : `(${robinFactor})`} ${unknown} ${given}`;
}

/** A line for each row, in columns. */
export function conditionLines(rows: readonly ConditionRow[], physics: Physics): string[] {
  const shorten = (text: string): string => (text.length > 60 ? `${text.slice(0, 57)}...` : text);
  // A name comes from a mesh file, and must not steer the terminal.
  const cells = rows.map((row) => [
    (row.part ?? UNNAMED).replace(/\p{Cc}/gu, '?'),
    row.kind,
    shorten(conditionText(row, physics)),
  ]);
  const widths = [0, 1, 2].map((column) => cells.reduce((most, line) => Math.max(most, line[column].length), 0));
  return cells.map((line, i) =>
    `  ${line.map((text, column) => text.padEnd(widths[column])).join('  ')}  ${rows[i].byDefault ? '(by default)' : ''}`.trimEnd(),
  );
}
