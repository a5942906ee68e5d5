// Turns an error into plain data that a window can show.
import { explainFailure, InputError } from '../base/errors.js';
import { MissingMeshError } from '../formats/index.js';
import type { Fault } from '../protocol/problem-check.js';

export function toFault(error: unknown): Fault {
  if (error instanceof InputError) {
    const { message, reason, place } = error;
    return { message, reason, place, missingMesh: error instanceof MissingMeshError ? error.meshName : undefined };
  }
  const message = explainFailure(error);
  return { message, reason: message };
}
