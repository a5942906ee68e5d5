import { InputError } from '../base/errors.js';
import { MissingMeshError } from '../formats/index.js';
import type { Fault } from './messages.js';

export function toFault(error: unknown): Fault {
  if (error instanceof InputError) {
    const { message, reason, place } = error;
    return { message, reason, place, missingMesh: error instanceof MissingMeshError ? error.meshName : undefined };
  }
  const text = error instanceof Error ? error.message : String(error);
  const message = /allocation failed|bad_alloc/i.test(text) ? 'there is not enough memory for this' : text;
  return { message, reason: message };
}
