import { CellFunction } from './cell-function.js';
import type { Mesh } from './mesh.js';

const LEAF_CELLS = 8;

/** Six numbers per cell: its lowest and highest coordinates, widened by `margin` times its size. */
function cellBoxes(mesh: Mesh, margin: number): Float64Array {
  const boxes = new Float64Array(6 * mesh.cellCount);
  const map = CellFunction.geometry(mesh);
  const { base, differences, components } = map;
  for (let cell = 0, at = 0; cell < mesh.cellCount; cell++, at += 6) {
    map.load(cell);
    let size = 0;
    for (let c = 0; c < components; c++) {
      let low = 0;
      let high = 0;
      for (let i = 1; i < map.nodeCount; i++) {
        low = Math.min(low, differences[i * components + c]);
        high = Math.max(high, differences[i * components + c]);
      }
      boxes[at + c] = base[c] + low;
      boxes[at + 3 + c] = base[c] + high;
      size = Math.max(size, high - low);
    }
    for (let c = 0; c < components; c++) {
      const pad = margin * size + 4 * Number.EPSILON * Math.abs(base[c]);
      boxes[at + c] -= pad;
      boxes[at + 3 + c] += pad;
    }
  }
  return boxes;
}

/** A hierarchy of bounding boxes. It halves space rather than counts, which needs no sorting and suits graded meshes. */
export class CellTree {
  private readonly cells: Int32Array;
  /** Six numbers per node, in depth-first order. */
  private readonly boxes: number[] = [];
  /** Three per node: the node after its subtree, and for a leaf its range in `cells`. */
  private readonly links: number[] = [];

  constructor(mesh: Mesh, margin: number) {
    this.cells = new Int32Array(mesh.cellCount);
    for (let cell = 0; cell < mesh.cellCount; cell++) this.cells[cell] = cell;
    if (mesh.cellCount > 0) this.split(cellBoxes(mesh, margin), 0, mesh.cellCount);
  }

  private split(cellBox: Float64Array, start: number, end: number): void {
    const { cells, boxes, links } = this;
    const node = links.length / 3;
    boxes.push(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
    links.push(0, start, end);
    const include = (source: ArrayLike<number>, at: number): void => {
      for (let c = 0; c < 3; c++) {
        boxes[6 * node + c] = Math.min(boxes[6 * node + c], source[at + c]);
        boxes[6 * node + 3 + c] = Math.max(boxes[6 * node + 3 + c], source[at + 3 + c]);
      }
    };
    if (end - start <= LEAF_CELLS) {
      for (let i = start; i < end; i++) include(cellBox, 6 * cells[i]);
    } else {
      const middle = this.partition(cellBox, start, end);
      links[3 * node + 2] = start;
      this.split(cellBox, start, middle);
      const second = links.length / 3;
      this.split(cellBox, middle, end);
      include(boxes, 6 * (node + 1));
      include(boxes, 6 * second);
    }
    links[3 * node] = links.length / 3;
  }

  /** Parts the cells across the widest spread of a sample of their centres. */
  private partition(cellBox: Float64Array, start: number, end: number): number {
    const { cells } = this;
    const stride = Math.ceil((end - start) / 16);
    let axis = 0;
    let widest = -1;
    let pivot = 0;
    for (let c = 0; c < 3; c++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i += stride) {
        const centre = cellBox[6 * cells[i] + c] + cellBox[6 * cells[i] + 3 + c];
        low = Math.min(low, centre);
        high = Math.max(high, centre);
      }
      if (high - low > widest) [axis, widest, pivot] = [c, high - low, (low + high) / 2];
    }
    let middle = start;
    for (let i = start; i < end; i++) {
      const cell = cells[i];
      if (cellBox[6 * cell + axis] + cellBox[6 * cell + 3 + axis] < pivot) {
        cells[i] = cells[middle];
        cells[middle++] = cell;
      }
    }
    return middle === start || middle === end ? (start + end) >> 1 : middle;
  }

  /** Offers the cells that may hold a point until `accept` takes one. */
  search(x: number, y: number, z: number, accept: (cell: number) => boolean): void {
    const { cells, boxes, links } = this;
    for (let node = 0; 3 * node < links.length; ) {
      const at = 6 * node;
      const inside =
        x >= boxes[at] &&
        x <= boxes[at + 3] &&
        y >= boxes[at + 1] &&
        y <= boxes[at + 4] &&
        z >= boxes[at + 2] &&
        z <= boxes[at + 5];
      if (inside) for (let i = links[3 * node + 1]; i < links[3 * node + 2]; i++) if (accept(cells[i])) return;
      node = inside ? node + 1 : links[3 * node];
    }
  }
}
