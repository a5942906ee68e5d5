// A file does not say what its vectors mean. A line before the field can, since every reader passes over such lines.
import { Field } from '../../fem/field.js';

export const VELOCITY_LINE = '#!velocity';

class Velocity extends Field {}

/** Whether a field is a flow, which arrows show, and not a displacement. */
export const isVelocity = (field: Field): boolean => field instanceof Velocity;

/** A vector field as a flow, with the same values. Any other field stays as it is. */
export const asVelocity = (field: Field): Field =>
  field.space.valued === 'vector' ? new Velocity(field.space, field.values) : field;
