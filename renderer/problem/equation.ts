// The equation as its physics module writes it, with just the terms that the problem has.
import type { Key } from '../../core/physics/key.js';
import type { Physics } from '../../core/physics/physics.js';
import type { Values } from '../../core/problem/values.js';
import { isDerived } from './catalogue.js';
import { latexOf } from './mathematics.js';

/** Short data stands in the equation, and longer data by its symbol. */
export function equationOf(values: Values, physics: Physics, surface: boolean): string {
  const byParts = ({ name }: Key) => values.linesOf(name).some(({ part, value }) => part && value);
  const has = (key: Key) => {
    const neutral = key.default ?? '0';
    return byParts(key) || (values.get(key.name) ?? neutral) !== neutral;
  };
  const spelled = (key: Key, symbol: string, short: RegExp) => {
    const text = values.get(key.name) ?? '';
    return (!byParts(key) && short.test(text) && latexOf(text)) || symbol;
  };
  const [{ source: key }] = physics.unknowns;
  const isLoaded = key && (has(key) || (isDerived(values) && !values.get(key.name)));
  return physics.latex({ has, spelled, surface, source: isLoaded ? spelled(key, key.symbol, /^[^[]{1,14}$/) : '0' });
}
