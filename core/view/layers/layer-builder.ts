// Collects vertices and triangles or segments into the arrays of a layer.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Lines, Paint, Surface } from './layer.js';

function enlarged<T extends Float32Array | Uint32Array | Int32Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** A copy, unless the array is full: cloning a view of it would carry the whole buffer. */
function trimmed<T extends Float32Array | Uint32Array | Int32Array>(array: T, length: number): T {
  return length === array.length ? array : (array.slice(0, length) as T);
}

export interface Look {
  readonly paint?: Paint;
  readonly part?: number;
  /** Keep the vertices' levels, which a layer without paint always does. */
  readonly levels?: boolean;
  readonly pickable?: boolean;
}

/** Collects the vertices and the triangles or segments of one layer. */
export class LayerBuilder {
  vertexCount = 0;
  count = 0;
  /** See `Surface.seams`. */
  readonly seams: number[] = [];
  private positions = new Float32Array(0);
  private levels = new Float32Array(0);
  private normals: Float32Array | undefined;
  private indices = new Uint32Array(0);
  private cells = new Int32Array(0);

  constructor(
    /** Vertices per piece. */
    private readonly width: 2 | 3,
    readonly look: Look = {},
  ) {}

  get coloured(): boolean {
    return this.look.levels ?? this.look.paint === undefined;
  }

  /** Makes room for so many vertices and pieces in all. */
  reserve(vertices: number, pieces: number): void {
    if (vertices > this.levels.length) {
      this.positions = enlarged(this.positions, 3 * vertices);
      this.levels = enlarged(this.levels, vertices);
      this.normals &&= enlarged(this.normals, 3 * vertices);
    }
    if (pieces > this.cells.length) {
      if (this.count >= LIMITS.drawnPieces) {
        const remedy = 'zoom in, subdivide less or draw one domain';
        throw new InputError(`the picture needs more than ${LIMITS.drawnPieces} triangles or lines; ${remedy}`);
      }
      const room = Math.min(pieces, LIMITS.drawnPieces);
      this.indices = enlarged(this.indices, this.width * room);
      this.cells = enlarged(this.cells, room);
    }
  }

  vertex(x: number, y: number, z: number, level: number): number {
    const vertex = this.vertexCount++;
    if (vertex === this.levels.length) this.reserve(2 * vertex + 256, 0);
    const { positions } = this;
    positions[3 * vertex] = x;
    positions[3 * vertex + 1] = y;
    positions[3 * vertex + 2] = z;
    this.levels[vertex] = level;
    return vertex;
  }

  /** Once one vertex has a normal, all need one. */
  setNormal(vertex: number, x: number, y: number, z: number): void {
    this.normals ??= new Float32Array(this.positions.length);
    const length = Math.sqrt(x * x + y * y + z * z);
    this.normals[3 * vertex] = x / length || 0;
    this.normals[3 * vertex + 1] = y / length || 0;
    this.normals[3 * vertex + 2] = length > 0 ? z / length : 1;
  }

  add(cell: number, a: number, b: number, c = 0): void {
    if (this.count === this.cells.length) this.reserve(0, 2 * this.count + 256);
    const { indices, width } = this;
    const at = width * this.count;
    this.cells[this.count++] = cell;
    indices[at] = a;
    indices[at + 1] = b;
    if (width === 3) indices[at + 2] = c;
  }

  private common() {
    const { paint, part, pickable = true } = this.look;
    return {
      positions: trimmed(this.positions, 3 * this.vertexCount),
      levels: this.coloured ? trimmed(this.levels, this.vertexCount) : undefined,
      cells: pickable ? trimmed(this.cells, this.count) : undefined,
      paint,
      part,
    };
  }

  surface(): Surface {
    const normals = this.normals && trimmed(this.normals, 3 * this.vertexCount);
    return {
      ...this.common(),
      triangles: trimmed(this.indices, 3 * this.count),
      seams: Uint32Array.from(this.seams),
      normals,
    };
  }

  lines(width: number, opacity = 1): Lines {
    return { ...this.common(), segments: trimmed(this.indices, 2 * this.count), width, opacity };
  }
}
