import { InputError } from './errors.js';
import { didYouMean } from './nearest.js';

/** Refuses an option that a function does not have, which JavaScript would pass over in silence. */
export function checkOptionNames(options: object, names: string): void {
  const known = names.split(' ');
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`unknown option "${unknown}"${didYouMean(unknown, known) || `; expected ${known.join(', ')}`}`);
}
