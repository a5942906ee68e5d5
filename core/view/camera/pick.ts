// Finds the triangle or segment of a Scene that lies under a pixel.
import type { Projection } from '../geometry/projection.js';
import { clamp, perAxis } from '../geometry/vectors.js';
import type { Layer } from '../layers/layer.js';
import type { Pick, Scene } from '../scene/scene.js';
import { valueAt } from '../scene/theme.js';

/** How far from a line the pointer may be, in pixels. */
const LINE_REACH = 7;

interface Hit {
  readonly layer: Layer;
  readonly piece: number;
  readonly vertices: readonly number[];
  readonly weights: readonly number[];
  readonly depth: number;
}

/** The barycentric coordinates of a pixel in a triangle, whose corners start at `a`, `b` and `c` in `s`. */
export function weightsIn(s: Float64Array, a: number, b: number, c: number, x: number, y: number): number[] {
  const area = (p: number, q: number): number => (s[p] - x) * (s[q + 1] - y) - (s[p + 1] - y) * (s[q] - x);
  const total = area(b, c) + area(c, a) + area(a, b);
  return [area(b, c) / total, area(c, a) / total, area(a, b) / total];
}

type TriangleVisitor = (screen: Float64Array, a: number, b: number, c: number, layer: Layer, piece: number) => void;

/** Finds what lies under the pointer. It keeps the projected vertices, so make a new one when the camera moves. */
export class Picker {
  private readonly projected = new Map<Layer, Float64Array>();

  constructor(
    readonly scene: Scene,
    readonly projection: Projection,
  ) {}

  private screen(layer: Layer): Float64Array {
    const screen = this.projected.get(layer) ?? this.projection.layerToScreen(this.scene, layer.positions);
    this.projected.set(layer, screen);
    return screen;
  }

  /** Visits the triangles that can be picked and that reach between two columns of pixels. */
  forTriangles(left: number, right: number, visit: TriangleVisitor): void {
    for (const layer of this.scene.surfaces.filter(({ cells }) => cells !== undefined)) {
      const s = this.screen(layer);
      const { triangles } = layer;
      for (let at = 0; at < triangles.length; at += 3) {
        const a = 3 * triangles[at];
        const b = 3 * triangles[at + 1];
        const c = 3 * triangles[at + 2];
        if ((s[a] < left && s[b] < left && s[c] < left) || (s[a] > right && s[b] > right && s[c] > right)) continue;
        visit(s, a, b, c, layer, at / 3);
      }
    }
  }

  private nearestTriangle(x: number, y: number): Hit | undefined {
    let hit: Hit | undefined;
    this.forTriangles(x - 1e-6, x + 1e-6, (s, a, b, c, layer, piece) => {
      const weights = weightsIn(s, a, b, c, x, y);
      if (!weights.every((weight) => weight >= -1e-6)) return;
      const depth = weights[0] * s[a + 2] + weights[1] * s[b + 2] + weights[2] * s[c + 2];
      if (hit === undefined || depth >= hit.depth)
        hit = { layer, piece, vertices: [a / 3, b / 3, c / 3], weights, depth };
    });
    return hit;
  }

  private nearestSegment(x: number, y: number, hiddenBelow: number, reach: number): Hit | undefined {
    const graph = this.scene.kind === 'curve';
    let hit: Hit | undefined;
    let nearest = graph ? Infinity : reach;
    for (const layer of this.scene.lines.filter(({ cells }) => cells !== undefined)) {
      const s = this.screen(layer);
      const { segments } = layer;
      for (let at = 0; at < segments.length; at += 2) {
        const a = 3 * segments[at];
        const b = 3 * segments[at + 1];
        const [dx, dy] = [s[b] - s[a], s[b + 1] - s[a + 1]];
        // On a graph, the pointer's x alone chooses the point.
        const along = graph ? (x - s[a]) / dx : ((x - s[a]) * dx + (y - s[a + 1]) * dy) / (dx * dx + dy * dy);
        if (graph && reach < Infinity && !(along >= 0 && along <= 1)) continue;
        const share = clamp(along || 0, 0, 1);
        const distance = Math.hypot((graph ? 1e6 : 1) * (s[a] + share * dx - x), s[a + 1] + share * dy - y);
        const depth = s[a + 2] + share * (s[b + 2] - s[a + 2]);
        if (distance >= nearest || depth < hiddenBelow) continue;
        nearest = distance;
        hit = { layer, piece: at / 2, vertices: [a / 3, b / 3], weights: [1 - share, share], depth };
      }
    }
    return hit;
  }

  at(x: number, y: number): Pick | null {
    const surface = this.nearestTriangle(x, y);
    const hiddenBelow = (surface?.depth ?? -Infinity) - 3 * LINE_REACH;
    return this.pickOf(this.nearestSegment(x, y, hiddenBelow, LINE_REACH) ?? surface);
  }

  /** As `at`, but blind to lines. */
  onSurface(x: number, y: number): Pick | null {
    return this.pickOf(this.nearestTriangle(x, y));
  }

  /** The nearest point of any line, however far. */
  nearestOnLine(x: number, y: number): Pick | null {
    return this.pickOf(this.nearestSegment(x, y, -Infinity, Infinity));
  }

  private pickOf(hit: Hit | undefined): Pick | null {
    if (hit === undefined) return null;
    const { origin, unit, scale, parts } = this.scene;
    const { positions, levels, cells, part, paint } = hit.layer;
    const mean = (value: (vertex: number) => number): number =>
      hit.vertices.reduce((sum, vertex, i) => sum + hit.weights[i] * value(vertex), 0);
    return {
      point: perAxis((c) => origin[c] + unit * mean((vertex) => positions[3 * vertex + c])),
      cell: cells?.[hit.piece] ?? -1,
      value:
        paint === 'missing'
          ? Number.NaN
          : scale &&
            levels &&
            valueAt(
              scale,
              mean((vertex) => levels[vertex]),
            ),
      part: part === undefined ? undefined : parts[part],
    };
  }
}
