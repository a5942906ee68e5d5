// A file does not say what its vectors mean. A line before the field can, since every reader passes over such lines.
import type { Field } from '../../fem/field.js';

export const VELOCITY_LINE = '#!velocity';

const velocities = new WeakSet<Field>();

/** Whether a field is a flow, which arrows show, and not a displacement. */
export const isVelocity = (field: Field): boolean => velocities.has(field);

/** Notes that a field is a flow, if it is a vector. */
export function asVelocity(field: Field): Field {
  if (field.space.valued === 'vector') velocities.add(field);
  return field;
}
