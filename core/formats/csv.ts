// Writes tables as comma-separated values.
import { formatExactly } from './text.js';

type Cell = string | number | boolean | undefined | null;

function formatCell(cell: Cell): string {
  if (cell === undefined || cell === null) return '';
  if (typeof cell === 'number') return formatExactly(cell);
  // A spreadsheet runs a cell that starts with one of these as a formula; the apostrophe keeps it text.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(String(cell)) ? `'${cell}` : String(cell);
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A table as comma-separated values (RFC 4180). Numbers keep all their digits; a missing cell is left empty. */
export function formatCsv(header: readonly string[], rows: Iterable<readonly Cell[]>): string {
  return [header, ...rows].map((row) => `${row.map(formatCell).join(',')}\r\n`).join('');
}
