// Numbers and messages as the window shows them.
import { digitsAmong, digitsWithin } from '../core/view/numbers.js';

export const count = (value: number): string => value.toLocaleString('en-US');

export const scientific = (value: number, digits = 3): string =>
  value.toExponential(digits).replace(/e([+-])(\d)$/, 'e$10$2');

/** With at most `digits` significant digits, and an exponent only where that is shorter. */
export function brief(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** A value out of a range of width `span`, with the digits that tell it from its neighbours there. */
export const within = (value: number, span: number, digits = 4): string =>
  brief(value, digitsWithin(value, span, digits));

/** One value of a series, such as a time, with the digits that tell it from the others. */
export const among = (values: readonly number[], index: number): string =>
  brief(values[index], digitsAmong(values, index));

/** A message of the core as a sentence. One that starts with a file's name keeps its spelling. */
export const sentence = (text: string): string =>
  text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/([^.?!])$/, '$1.');

/** Without the folders of the file that a message starts with. */
export const withoutFolders = (message: string): string => message.replace(/^(?:\/|[A-Z]:\\)[^:]*[\\/](?=[^:]*:)/, '');

export const sentencesOf = (text: string): string[] => text.split(/(?<=\.) (?=[A-Z])/);
