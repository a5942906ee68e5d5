import type { Field } from '../fem/field.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Size, ViewOptions } from './options.js';
import type { Scene } from './scene.js';

/** The picture of a field, or of a bare mesh with its named parts. `topography` is the field that the options name. */
export function buildScene(subject: Field | Mesh, options: ViewOptions, size: Size, topography?: Field): Scene {
  throw new Error(`buildScene is not written yet (${[subject, options, size, topography].length} arguments)`);
}
