import type { Field } from '../fem/field.js';
import type { ViewOptions } from './options.js';
import { onDomain, Quantity } from './quantity.js';
import { rangeOf } from './range.js';

/**
 * The ends of the colour scale that a field would get on its own. The widest over a series fixes that series' scale.
 * A field with no finite value gives [Infinity, -Infinity].
 */
export function valueRange(field: Field, options: ViewOptions): [number, number] {
  const range = rangeOf(new Quantity(onDomain(field, options.domain), options.component, options.scale));
  return [options.logScale && range.max > 0 ? range.logStart : range.min, range.max];
}
