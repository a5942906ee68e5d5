/** Keys that several classes share. */
import { type CoefficientKey, coefficient } from './key.js';
import type { Typed } from './physics.js';

export const EXACT_SOLUTION = coefficient(
  'exact solution',
  'Data that is not given is derived from it, and true errors are reported.',
  {
    purpose: 'exact',
    label: 'Exact solution',
    symbol: 'u',
  },
);

/** The right-hand side, under the name that it has in a class. */
export const sourceKey = (label: string): CoefficientKey =>
  coefficient('source', 'f; derived, or else 0.', { purpose: 'load', nonlinear: true, label, symbol: 'f' });

export const REACTION = coefficient('reaction', 'c.', {
  default: '0',
  nonlinear: true,
  label: 'Reaction',
  symbol: 'c',
  optional: true,
});

export const reactionLatex = ({ has, spelled }: Typed): string =>
  has(REACTION) ? ` + ${spelled(REACTION, 'c', /^[\d.]{1,5}$/)}\\,u` : '';

export const ABOVE_ZERO = { when: (value: number) => value > 0, expected: 'a number above 0' };

/** A vector as it is typed, from its entries. */
export const vectorText = (dimension: number, entry: (axis: number) => string | number): string =>
  `[${Array.from({ length: dimension }, (_, axis) => entry(axis)).join(', ')}]`;
