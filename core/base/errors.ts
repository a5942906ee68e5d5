/** Where in the user's input something was found. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** How many characters, from `column` on, are at fault. */
  readonly length?: number;
}

/** Receives messages that the user should see but that stop nothing. */
export type Warn = (message: string) => void;

/** Prefixes a message with `file:line:column: `, as far as those are known. */
export function withPlace(message: string, { file, line, column }: Place): string {
  if (file === undefined && line === undefined) return column === undefined ? message : `column ${column}: ${message}`;
  const parts = [file ?? 'line', line, line === undefined ? undefined : column];
  return `${parts.filter((part) => part !== undefined).join(':')}: ${message}`;
}

/** A file, formula, option or argument is wrong. The command line exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    /** The cause, without the place. */
    readonly reason: string,
    readonly place: Place = {},
  ) {
    super(withPlace(reason, place));
  }
}

/** The input was understood but the computation failed. The command line exits with status 1. */
export class ComputationError extends Error {
  override readonly name = 'ComputationError';
}

/** What to tell a user of anything that was thrown. */
export function explainFailure(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  const noMemory = !(error instanceof InputError) && /allocation failed|bad_alloc|^out of memory$/i.test(text);
  return noMemory ? 'there is not enough memory for this' : text;
}

/** The result of `work`, or undefined if its computation fails. */
export function ifComputable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
}
