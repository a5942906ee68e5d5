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
export class Survey {
  private readonly known: { bounds?: Box; neighbours?: Int32Array; skin?: Skin; surface?: Survey; locator?: Locator } =
    {};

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
  get surface(): Survey {
    this.known.surface ??= new Survey(skinMesh(this.mesh, this.neighbours));
    return this.known.surface;
  }

  /** It also finds points that lie a little beside the mesh. */
  get locator(): Locator {
    this.known.locator ??= new Locator(this.mesh, REACH);
    return this.known.locator;
  }
}

/** The surveys of whoever draws again and again: a window's session, or a series. Each goes with its mesh. */
export class Surveys {
  private readonly byMesh = new WeakMap<Mesh, Survey>();

  of(mesh: Mesh): Survey {
    const survey = this.byMesh.get(mesh) ?? new Survey(mesh);
    this.byMesh.set(mesh, survey);
    return survey;
  }
}
