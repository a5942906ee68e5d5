// The way into the view: from a field or a mesh, and options, to a Scene.
import { InputError } from '../../base/errors.js';
import type { Field } from '../../fem/field.js';
import { Mesh } from '../../mesh/mesh.js';
import { submesh } from '../../mesh/submesh.js';
import { geometryOf } from '../geometry/mesh-geometry.js';
import { onDomain } from '../geometry/quantity.js';
import type { Size, ViewOptions } from '../options.js';
import { fieldScene } from './field-scene.js';
import { meshScene } from './mesh-scene.js';
import type { Scene } from './scene.js';

function requireCells(mesh: Mesh): void {
  if (mesh.cellCount > 0 && mesh.dimension > 0) return;
  const found = mesh.cellCount === 0 ? 'no elements' : 'only points';
  throw new InputError(`the mesh ${mesh.name} has ${found}; a picture needs edges, faces or volumes`);
}

/**
 * The picture of a field, or of a bare mesh with its named parts. `topography` is the field that the options name.
 */
export function buildScene(subject: Field | Mesh, options: ViewOptions, size: Size, topography?: Field): Scene {
  const { domain, title, labels, theme, camera } = options;
  const drawn =
    subject instanceof Mesh ? (domain === null ? subject : submesh(subject.domain(domain))) : onDomain(subject, domain);
  const geometry = geometryOf(drawn instanceof Mesh ? drawn : drawn.space.mesh);
  requireCells(geometry.mesh);
  // A window that is not laid out yet has no size.
  const room = { width: Math.max(16, size.width), height: Math.max(16, size.height) };
  const content =
    drawn instanceof Mesh ? meshScene(geometry, options, room) : fieldScene(geometry, drawn, options, room, topography);
  return { ...content, title: title ?? '', labels, stereo: options.stereo && content.kind === 'space', theme, camera };
}
