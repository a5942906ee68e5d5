/**
 * Merges many small polygons into the outline of their union. The boundary of a sum of polygons is the sum of their
 * boundaries, in which an edge that is run through in both directions cancels. As many of the remaining edges leave
 * each point as reach it, so a walk along them always closes.
 */
import { type Corner, simplify } from './polygons.js';

/** Points are joined on a grid of this many steps per pixel. */
const GRID = 64;
const ROW = 2 ** 21;
const POINTS = 2 ** 26;

/** Edges between points of the page, to be joined into few long paths. */
export class EdgeSet {
  private readonly numbers = new Map<number, number>();
  private readonly keys: number[] = [];
  /** For points a < b: how many more edges run from a to b than back. */
  private readonly edges = new Map<number, number>();

  private number(corner: Corner): number {
    const key = Math.round(Math.max(0, corner[0]) * GRID) * ROW + Math.round(Math.max(0, corner[1]) * GRID);
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.keys.length);
    return this.keys.push(key) - 1;
  }

  /** Adds to the filled region. Edges that two polygons share cancel, if all polygons turn the same way. */
  addPolygon(corners: readonly Corner[]): void {
    if (corners.length < 3) return;
    let from = this.number(corners[corners.length - 1]);
    for (const corner of corners) {
      const to = this.number(corner);
      const edge = Math.min(from, to) * POINTS + Math.max(from, to);
      const count = (this.edges.get(edge) ?? 0) + Math.sign(to - from);
      if (count === 0) this.edges.delete(edge);
      else this.edges.set(edge, count);
      from = to;
    }
  }

  addSegment(corners: readonly Corner[]): void {
    if (corners.length < 2) return;
    const [from, to] = corners.map((corner) => this.number(corner));
    if (from !== to) this.edges.set(Math.min(from, to) * POINTS + Math.max(from, to), 1);
  }

  /** Walks every edge once, forwards only or either way. Paths are x and y in turn. */
  private walk(directed: boolean): number[][] {
    const onward = new Map<number, number[]>();
    const link = (from: number, to: number): void => {
      if (onward.get(from)?.push(to) === undefined) onward.set(from, [to]);
    };
    for (const [edge, count] of this.edges) {
      const [a, b] = [Math.floor(edge / POINTS), edge % POINTS];
      for (let i = 0; i < Math.abs(count); i++) link(count > 0 ? a : b, count > 0 ? b : a);
      if (!directed) link(b, a);
    }
    const paths: number[][] = [];
    const ends = directed ? [] : [...onward].filter(([, others]) => others.length === 1);
    for (const [start, others] of [...ends, ...onward]) {
      while (others.length > 0) {
        const path: number[] = [];
        for (let point: number | undefined = start; point !== undefined; ) {
          path.push(Math.floor(this.keys[point] / ROW) / GRID, (this.keys[point] % ROW) / GRID);
          const next: number | undefined =
            directed && point === start && path.length > 2 ? undefined : onward.get(point)?.pop();
          const back = directed || next === undefined ? undefined : onward.get(next);
          back?.splice(back.indexOf(point), 1);
          point = next;
        }
        paths.push(path);
      }
    }
    return paths;
  }

  /** The closed outlines of the polygons' union, less the slits where a corner met another polygon's edge. */
  loops(): number[][] {
    const hasArea = (loop: readonly number[]): boolean => {
      let [area, length] = [0, 0];
      for (let i = 2; i < loop.length; i += 2) {
        area += (loop[i - 2] - loop[0]) * (loop[i + 1] - loop[1]) - (loop[i] - loop[0]) * (loop[i - 1] - loop[1]);
        length += Math.hypot(loop[i] - loop[i - 2], loop[i + 1] - loop[i - 1]);
      }
      return Math.abs(area) > length / GRID;
    };
    return this.walk(true)
      .filter(hasArea)
      .map((loop) => simplify(loop).slice(0, -2))
      .filter((loop) => loop.length > 2);
  }

  polylines(): number[][] {
    return this.walk(false).map(simplify);
  }
}
