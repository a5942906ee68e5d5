/** From the text of a line to a value of its key's type. */
import { InputError, type Place } from '../base/errors.js';
import { type Parameter, unquoteValue } from '../formats/dat.js';
import { plainWord } from '../formats/dat-key.js';
import { parseReal, quote } from '../formats/text.js';
import { constantEntries } from '../formula/evaluate.js';
import type { Formula } from '../formula/tree.js';
import type { Key } from '../physics/key.js';
import { readNames } from './part-names.js';

const BOOLEANS = /^(?:(true|t|yes|y|on|1)|false|f|no|n|nil|off|0)$/i;

/** A value's place, as long as the value. */
export const placeOfValue = ({ value, place }: Parameter): Place => ({ ...place, length: value.length });

type Parse = (parameter: Parameter) => Formula;

/** A constant formula. ALBERTA reads the first word only, so its files may have remarks after a number. */
function readNumber(key: Key, parameter: Parameter, parse: Parse, wrong: (expected: string) => InputError): number {
  const remark = /^(\S+)\s+(?:#|\/\/|!|\(?\p{L}{2})/u.exec(parameter.value);
  let values = [parseReal(remark?.[1] ?? '')];
  try {
    if (values[0] === undefined) values = constantEntries(parse(parameter));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw wrong(/^[-+]?\d+,\d/.test(parameter.value) ? 'a number with a point, not a decimal comma' : 'a number');
  }
  const [value] = values;
  const [least, most] = key.range ?? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  if (value === undefined || values.length > 1) throw wrong('one number');
  if (key.type === 'integer' && !Number.isInteger(value)) throw wrong('a whole number');
  if (key.positive && value <= 0) throw wrong('a number above 0');
  if (value < least || value > most)
    throw wrong(most >= 1e9 && value < least ? `at least ${least}` : `${least} to ${most}`);
  return value;
}

/** `parse` puts the definitions in, since a number may be any constant formula. */
export function readValue(key: Key, parameter: Parameter, parse: Parse): unknown {
  const { value } = parameter;
  const wrong = (expected: string): InputError =>
    new InputError(`found ${quote(value)} for "${key.name}"; expected ${expected}`, placeOfValue(parameter));
  const [word] = value.split(/\s+/);
  switch (key.type) {
    case 'text':
      return unquoteValue(value);
    case 'names':
      return readNames(value);
    case 'reals':
      return value.split(/\s+/).map((item) => readNumber(key, { ...parameter, value: item }, parse, wrong));
    case 'boolean': {
      const match = BOOLEANS.exec(word);
      if (match === null) throw wrong('true or false');
      return match[1] !== undefined;
    }
    case 'choice': {
      const choices = key.choices ?? [];
      const named = (name: string): boolean => plainWord(name) === plainWord(word);
      const choice = choices.find(
        ({ code, name, aliases = [] }) =>
          [name, ...aliases].some(named) || (code !== undefined && code === parseReal(word)),
      );
      if (choice !== undefined) return choice.name;
      throw wrong(
        `one of ${choices.map(({ code, name }) => (code === undefined ? name : `${code} (${name})`)).join(', ')}`,
      );
    }
    default:
      return readNumber(key, parameter, parse, wrong);
  }
}
