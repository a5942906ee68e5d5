// What pictures and probes need to know about a mesh, whatever the field and the options.
import { Locator } from '../../mesh/locate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { meshBounds } from './bounds.js';
import { visibleNeighbours } from './sides.js';
import { type Skin, skinMesh, skinOf } from './skin.js';
import type { Box } from './vectors.js';

/** In cell sizes: how far beside the mesh a probe's point may lie and still be found. */
const REACH = 0.1;

/** Each member costs a pass over the mesh, and is worked out when it is first asked for. */
export class MeshGeometry {
  private readonly known: {
    bounds?: Box;
    neighbours?: Int32Array;
    skin?: Skin;
    surface?: MeshGeometry;
    locator?: Locator;
  } = {};

  constructor(readonly mesh: Mesh) {}

  get bounds(): Box {
    this.known.bounds ??= meshBounds(this.mesh);
    return this.known.bounds;
  }

  /** As the eye sees them: periodic walls are boundaries. */
  get neighbours(): Int32Array {
    this.known.neighbours ??= visibleNeighbours(this.mesh);
    return this.known.neighbours;
  }

  /** Of a solid. */
  get skin(): Skin {
    this.known.skin ??= skinOf(this.mesh, this.neighbours);
    return this.known.skin;
  }

  /** Of a solid: its skin as a mesh, for a probe to follow. */
  get surface(): MeshGeometry {
    this.known.surface ??= new MeshGeometry(skinMesh(this.mesh, this.neighbours));
    return this.known.surface;
  }

  /** It also finds points that lie a little beside the mesh. */
  get locator(): Locator {
    this.known.locator ??= new Locator(this.mesh, REACH);
    return this.known.locator;
  }
}

const newGeometry = (mesh: Mesh): MeshGeometry => new MeshGeometry(mesh);

/** It is kept with its mesh, for the next picture or probe. */
export const geometryOf = (mesh: Mesh): MeshGeometry => mesh.derived(newGeometry);
