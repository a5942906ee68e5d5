/**
 * Isolines on a surface that is already tessellated. The level is linear on each triangle, so the line of level c is
 * one segment there. It crosses an edge from a to b at the share (c - level(a)) / (level(b) - level(a)). The lines
 * therefore follow the borders of the colour bands exactly.
 */
import { bandOf, LEVEL_SLACK, type Lines, type Paint, type Surface } from './layer.js';
import { LayerBuilder } from './layer-builder.js';

/** For each vertex, how many of the levels it has reached. */
function bandsOf(surface: Surface, levels: readonly number[]): Uint16Array {
  const bands = { stops: [-Infinity, ...levels, Infinity] };
  return Uint16Array.from(surface.levels ?? [], (level) => bandOf(bands, level));
}

/** Where a surface has the given levels, which ascend. Without paint, each line takes the colour of its level. */
export function isolinesOf(
  surface: Surface,
  levels: readonly number[],
  paint: Paint | undefined,
  width: number,
  opacity = 1,
): Lines {
  const { positions, triangles, levels: values = [] } = surface;
  const layer = new LayerBuilder(2, { paint, pickable: false });
  const band = bandsOf(surface, levels);
  const crossing = (from: number, to: number, level: number): number => {
    const share = Math.min(1, Math.max(0, (level - LEVEL_SLACK - values[from]) / (values[to] - values[from])));
    const along = (c: number): number =>
      positions[3 * from + c] + share * (positions[3 * to + c] - positions[3 * from + c]);
    return layer.vertex(along(0), along(1), along(2), level);
  };
  for (let at = 0; at < triangles.length; at += 3) {
    if (band[triangles[at]] === band[triangles[at + 1]] && band[triangles[at]] === band[triangles[at + 2]]) continue;
    // Every line crosses the edge from the lowest corner to the highest, and one of the two edges at the middle one.
    const [low, middle, high] = [triangles[at], triangles[at + 1], triangles[at + 2]].sort((a, b) => band[a] - band[b]);
    for (let line = band[low]; line < band[high]; line++) {
      const other = line < band[middle] ? crossing(low, middle, levels[line]) : crossing(middle, high, levels[line]);
      layer.add(0, crossing(low, high, levels[line]), other);
    }
  }
  return layer.lines(width, opacity);
}

/** Those of the levels for which `isolinesOf` draws a line. */
export function levelsMet(surface: Surface, levels: readonly number[]): number[] {
  const { triangles } = surface;
  const band = bandsOf(surface, levels);
  const met = new Uint8Array(levels.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [band[triangles[at]], band[triangles[at + 1]], band[triangles[at + 2]]];
    if (a !== b || a !== c) met.fill(1, Math.min(a, b, c), Math.max(a, b, c));
  }
  return levels.filter((_, line) => met[line]);
}
