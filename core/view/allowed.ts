/** Tells whether a number may be used. */
export interface Allowed {
  (value: number): boolean;
  /** Follows the word "expected" in a refusal. */
  readonly expected?: string;
}

export const allowing = (expected: string, test: (value: number) => boolean): Allowed =>
  Object.assign((value: number) => test(value), { expected });

export const wholeFrom = (low: number, high: number): Allowed =>
  allowing(`a whole number from ${low} to ${high}`, (x) => Number.isInteger(x) && x >= low && x <= high);

const positive = allowing('a positive number', (x) => x > 0);

/** The limits of the view's numbers, for the command line and the window alike. */
export const ALLOWED = {
  intervals: wholeFrom(1, 1000),
  negativeIntervals: wholeFrom(0, 1000),
  /** 0 stands for "as needed". */
  subdivide: wholeFrom(0, 100),
  zoom: positive,
  stretch: positive,
  longest: positive,
};
