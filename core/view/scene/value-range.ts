// The range of the values that a picture would show, without making the picture.
import type { Field } from '../../fem/field.js';
import { geometryOf } from '../geometry/mesh-geometry.js';
import { onDomain, Quantity } from '../geometry/quantity.js';
import { rangeOf } from '../geometry/range.js';
import type { Size, ViewOptions } from '../options.js';
import { type Extremes, NO_VALUES } from './extremes.js';
import { rangeInView } from './field-scene.js';

/** The extremes of what is drawn of a field. With the `size` of its picture, `visibleRange` is obeyed. */
export function valueRange(field: Field, options: ViewOptions, size?: Size): Extremes {
  const quantity = new Quantity(onDomain(field, options.domain), options.component, options.scale);
  const range = (size && rangeInView(geometryOf(quantity.mesh), quantity, options, size)) ?? rangeOf(quantity);
  const { min, max, logStart } = range;
  return { min, max, logStart: max > 0 ? logStart : NO_VALUES.logStart };
}
