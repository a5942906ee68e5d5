import type { Projection } from './projection.js';
import type { Layer, Pick, Scene } from './scene.js';
import { valueAt } from './theme.js';
import { clamp, perAxis } from './vectors.js';

/** How far from a line the pointer may be, in pixels. */
const LINE_REACH = 7;

interface Hit {
  readonly layer: Layer;
  readonly piece: number;
  readonly vertices: readonly number[];
  readonly weights: readonly number[];
  readonly depth: number;
}

/** Finds what lies under the pointer. It keeps the projected vertices, so make a new one when the camera moves. */
export class Picker {
  private readonly projected = new Map<Layer, Float64Array>();

  constructor(
    private readonly scene: Scene,
    private readonly projection: Projection,
  ) {}

  private screen(layer: Layer): Float64Array {
    const screen = this.projected.get(layer) ?? this.projection.layerToScreen(this.scene, layer.positions);
    this.projected.set(layer, screen);
    return screen;
  }

  private nearestTriangle(x: number, y: number): Hit | undefined {
    let hit: Hit | undefined;
    for (const layer of this.scene.surfaces.filter(({ cells }) => cells !== undefined)) {
      const s = this.screen(layer);
      const { triangles } = layer;
      for (let at = 0; at < triangles.length; at += 3) {
        const a = 3 * triangles[at];
        const b = 3 * triangles[at + 1];
        const c = 3 * triangles[at + 2];
        if ((s[a] < x && s[b] < x && s[c] < x) || (s[a] > x && s[b] > x && s[c] > x)) continue;
        const area = (p: number, q: number): number => (s[p] - x) * (s[q + 1] - y) - (s[p + 1] - y) * (s[q] - x);
        const total = area(b, c) + area(c, a) + area(a, b);
        const weights = [area(b, c) / total, area(c, a) / total, area(a, b) / total];
        if (!weights.every((weight) => weight >= -1e-6)) continue;
        const depth = weights[0] * s[a + 2] + weights[1] * s[b + 2] + weights[2] * s[c + 2];
        if (hit === undefined || depth >= hit.depth)
          hit = { layer, piece: at / 3, vertices: [a / 3, b / 3, c / 3], weights, depth };
      }
    }
    return hit;
  }

  private nearestSegment(x: number, y: number, hiddenBelow: number): Hit | undefined {
    const graph = this.scene.kind === 'curve';
    let hit: Hit | undefined;
    let nearest = graph ? Infinity : LINE_REACH;
    for (const layer of this.scene.lines.filter(({ cells }) => cells !== undefined)) {
      const s = this.screen(layer);
      const { segments } = layer;
      for (let at = 0; at < segments.length; at += 2) {
        const a = 3 * segments[at];
        const b = 3 * segments[at + 1];
        const [dx, dy] = [s[b] - s[a], s[b + 1] - s[a + 1]];
        // On a graph, the pointer's x alone chooses the point.
        const along = graph ? (x - s[a]) / dx : ((x - s[a]) * dx + (y - s[a + 1]) * dy) / (dx * dx + dy * dy);
        if (graph && !(along >= 0 && along <= 1)) continue;
        const share = clamp(along || 0, 0, 1);
        const distance = Math.hypot(s[a] + share * dx - x, s[a + 1] + share * dy - y);
        const depth = s[a + 2] + share * (s[b + 2] - s[a + 2]);
        if (distance >= nearest || depth < hiddenBelow) continue;
        nearest = distance;
        hit = { layer, piece: at / 2, vertices: [a / 3, b / 3], weights: [1 - share, share], depth };
      }
    }
    return hit;
  }

  at(x: number, y: number): Pick | null {
    const { origin, unit, scale, parts } = this.scene;
    const surface = this.nearestTriangle(x, y);
    const hit = this.nearestSegment(x, y, (surface?.depth ?? -Infinity) - 3 * LINE_REACH) ?? surface;
    if (hit === undefined) return null;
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
