// The spaces of the fields in one file, and the order in which the file lists their nodes.
import { Space, type Valued } from '../../fem/space.js';
import type { Mesh } from '../../mesh/mesh.js';
import { fileOrder } from './node-order.js';

/**
 * Belongs to whoever reads or writes a series. Its records mostly repeat a space, whose nodes are then numbered once.
 * A series may also have a mesh per record, so nothing here keeps a mesh alive.
 */
export class FileSpaces {
  private readonly spaces = new WeakMap<Mesh, Map<string, Space>>();
  private readonly orders = new WeakMap<Space, Int32Array>();

  /** The same object for the same arguments. */
  on(mesh: Mesh, approximation: string, valued: Valued | number): Space {
    const known = this.spaces.get(mesh) ?? new Map<string, Space>();
    const key = `${approximation} ${valued}`;
    const space = known.get(key) ?? new Space(mesh, approximation, valued);
    this.spaces.set(mesh, known.set(key, space));
    return space;
  }

  /** As `fileOrder`. */
  orderOf(space: Space): Int32Array {
    const order = this.orders.get(space) ?? fileOrder(space);
    this.orders.set(space, order);
    return order;
  }
}
