/**
 * Scan conversion: which samples of a grid lie in a triangle, in a polygon or near a segment (Foley, van Dam, Feiner
 * and Hughes, "Computer Graphics: Principles and Practice", 1990, on filling polygons).
 *
 * Sample i of a row or column lies at i + 1/2, and belongs to the interval from a to b if a <= i + 1/2 < b, that is if
 *
 *   ceil(a - 1/2) <= i < ceil(b - 1/2).
 *
 * Since the interval is half open, a sample on a common edge belongs to exactly one of two shapes.
 */
import type { Rectangle } from '../geometry/projection.js';

/** Receives the samples from `start` up to `end` of a row. Sample (x, y) lies at the point (x + 0.5, y + 0.5). */
export type ScanSpan = (y: number, start: number, end: number) => void;

/** A quantity that is linear over a triangle: `start + x * dx + y * dy` at the sample (x, y). */
export class Slope {
  start = 0;
  dx = 0;
  dy = 0;
}

/** Visits the samples inside triangles. Two triangles with a common edge share no sample and miss none. */
export class TriangleScan {
  private readonly x = new Float64Array(3);
  private readonly y = new Float64Array(3);
  private area = 0;

  /** `window` is in whole samples. */
  constructor(private readonly window: Rectangle) {}

  /** Takes the triangle whose x and y start at `a`, `b` and `c` of `points`. False if it surely covers no sample. */
  load(points: ArrayLike<number>, a: number, b: number, c: number, magnification: number): boolean {
    const { x, y, window } = this;
    y[0] = points[a + 1] * magnification;
    y[1] = points[b + 1] * magnification;
    y[2] = points[c + 1] * magnification;
    if (Math.max(y[0], y[1], y[2]) < window.top || Math.min(y[0], y[1], y[2]) > window.bottom) return false;
    x[0] = points[a] * magnification;
    x[1] = points[b] * magnification;
    x[2] = points[c] * magnification;
    this.area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    return Math.abs(this.area) > 0;
  }

  interpolate(slope: Slope, a: number, b: number, c: number): void {
    const { x, y, area } = this;
    // Cramer's rule for the gradient of the plane through the three values. `area` is twice the signed area.
    slope.dx = ((b - a) * (y[2] - y[0]) - (c - a) * (y[1] - y[0])) / area;
    slope.dy = ((c - a) * (x[1] - x[0]) - (b - a) * (x[2] - x[0])) / area;
    slope.start = a + slope.dx * (0.5 - x[0]) + slope.dy * (0.5 - y[0]);
  }

  spans(span: ScanSpan): void {
    const { x, y, window } = this;
    const top = y[0] <= y[1] ? (y[0] <= y[2] ? 0 : 2) : y[1] <= y[2] ? 1 : 2;
    const bottom = y[(top + 1) % 3] > y[(top + 2) % 3] ? (top + 1) % 3 : (top + 2) % 3;
    const middle = 3 - top - bottom;
    const last = Math.min(window.bottom, Math.ceil(y[bottom] - 0.5));
    for (let row = Math.max(window.top, Math.ceil(y[top] - 0.5)); row < last; row++) {
      const height = row + 0.5;
      const from = height < y[middle] ? top : middle;
      const to = height < y[middle] ? middle : bottom;
      // Each edge is followed from its upper end, so both of its triangles compute the very same crossing.
      const long = x[top] + ((height - y[top]) * (x[bottom] - x[top])) / (y[bottom] - y[top]);
      const short = x[from] + ((height - y[from]) * (x[to] - x[from])) / (y[to] - y[from]);
      const start = Math.max(window.left, Math.ceil(Math.min(long, short) - 0.5));
      const end = Math.min(window.right, Math.ceil(Math.max(long, short) - 0.5));
      if (start < end) span(row, start, end);
    }
  }
}

/** Visits the samples inside closed polygons, given as x and y in turn, by the non-zero winding rule. */
export function scanPolygons(
  loops: readonly (readonly number[])[],
  magnification: number,
  window: Rectangle,
  span: ScanSpan,
): void {
  const rows = new Map<number, { x: number; turn: number }[]>();
  for (const loop of loops) {
    for (let i = 0; i < loop.length; i += 2) {
      const j = (i + 2) % loop.length;
      const [x0, y0, x1, y1] = [loop[i], loop[i + 1], loop[j], loop[j + 1]].map((x) => x * magnification);
      const last = Math.min(window.bottom, Math.ceil(Math.max(y0, y1) - 0.5));
      for (let row = Math.max(window.top, Math.ceil(Math.min(y0, y1) - 0.5)); row < last; row++) {
        const crossings = rows.get(row) ?? [];
        crossings.push({ x: x0 + ((row + 0.5 - y0) * (x1 - x0)) / (y1 - y0), turn: Math.sign(y1 - y0) });
        rows.set(row, crossings);
      }
    }
  }
  for (const [row, crossings] of rows) {
    let winding = 0;
    for (const [i, { x, turn }] of crossings.sort((a, b) => a.x - b.x).entries()) {
      winding += turn;
      if (winding === 0) continue;
      span(row, Math.max(window.left, Math.ceil(x - 0.5)), Math.min(window.right, Math.ceil(crossings[i + 1].x - 0.5)));
    }
  }
}

/** Visits the samples within `radius` of a segment, with the share of the way at which each is nearest to it. */
export function scanSegment(
  x0: number,
  y0: number,
  x1: number,
  y1: number,
  radius: number,
  window: Rectangle,
  visit: (x: number, y: number, share: number) => void,
): void {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const inverse = 1 / (dx * dx + dy * dy || 1);
  const last = Math.min(window.bottom, Math.ceil(Math.max(y0, y1) + radius - 0.5));
  for (let row = Math.max(window.top, Math.ceil(Math.min(y0, y1) - radius - 0.5)); row < last; row++) {
    const y = row + 0.5 - y0;
    // Only the part of the segment within `radius` of this row can be near one of its samples.
    const from = dy === 0 ? 0 : dx * Math.max(0, Math.min(1, (y - radius) / dy));
    const to = dy === 0 ? dx : dx * Math.max(0, Math.min(1, (y + radius) / dy));
    const end = Math.min(window.right, Math.ceil(x0 + Math.max(from, to) + radius - 0.5));
    for (
      let column = Math.max(window.left, Math.ceil(x0 + Math.min(from, to) - radius - 0.5));
      column < end;
      column++
    ) {
      const x = column + 0.5 - x0;
      const share = Math.max(0, Math.min(1, (x * dx + y * dy) * inverse));
      if ((x - share * dx) ** 2 + (y - share * dy) ** 2 <= radius * radius) visit(column, row, share);
    }
  }
}
