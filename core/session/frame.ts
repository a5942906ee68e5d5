// One frame of a source, and how it is described to the window.
import type { Field } from '../fem/field.js';
import { tensorEntries } from '../fem/space.js';
import { isVelocity } from '../formats/rheolef/velocity.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Contents, FieldInfo } from '../protocol/subject.js';
import { worldAxes } from '../view/scene/placements.js';

/** A mesh with its fields: a file, a record of a branch, or a step of a run. */
export interface Frame {
  readonly mesh: Mesh;
  /** A field is made when it is first asked for. */
  readonly fields: ReadonlyMap<string, () => Field>;
}

export function describeField(name: string, field: Field): FieldInfo {
  const { space } = field;
  const components = {
    scalar: () => [],
    vector: () => Array.from({ length: space.components }, (_, i) => String(i)),
    tensor: () => tensorEntries(space.mesh).map((entry) => entry.join('')),
  };
  const { approximation, valued } = space;
  return { name, approximation, valued, components: components[valued](), velocity: isVelocity(field) };
}

export function describeMesh(mesh: Mesh, fields: readonly FieldInfo[] = []): Contents {
  const { dimension, worldDimension, coordinates } = mesh;
  const min: [number, number, number] = [0, 0, 0];
  const max: [number, number, number] = [0, 0, 0];
  for (let axis = 0; axis < worldDimension; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = axis; i < coordinates.length; i += worldDimension) {
      if (coordinates[i] < low) low = coordinates[i];
      if (coordinates[i] > high) high = coordinates[i];
    }
    [min[axis], max[axis]] = [low, high];
  }
  const parts = mesh.parts.map(({ name, tag, dimension }) => ({ name, tag, dimension }));
  const counts = { cells: mesh.cellCount, vertices: mesh.vertexCount };
  const axes = worldAxes(mesh).map(({ label }) => label);
  return {
    meshName: mesh.name.replace(/\[.*/, ''),
    dimension,
    worldDimension,
    axes,
    ...counts,
    min,
    max,
    parts,
    fields,
  };
}

export function describeFrame({ mesh, fields }: Frame): Contents {
  return describeMesh(
    mesh,
    [...fields].map(([name, field]) => describeField(name, field())),
  );
}
