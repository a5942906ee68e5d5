// Joins many short lines into pieces that are fast to write.

const ROWS_PER_PIECE = 4096;

/** The lines `row(0)` to `row(count - 1)`, in pieces large enough to write fast and small enough to stream. */
export function* formatRows(count: number, row: (index: number) => string): Generator<string> {
  for (let first = 0; first < count; first += ROWS_PER_PIECE) {
    let text = '';
    for (let i = first; i < Math.min(count, first + ROWS_PER_PIECE); i++) text += `${row(i)}\n`;
    yield text;
  }
}

/** `count` numbers from `values[from]` on, separated by spaces. */
export function joinNumbers(values: ArrayLike<number>, from: number, count: number, format: (value: number) => string) {
  let text = '';
  for (let i = 0; i < count; i++) text += (i > 0 ? ' ' : '') + format(values[from + i]);
  return text;
}
