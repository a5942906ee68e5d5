import { LayerBuilder } from './layers.js';
import type { Lines, Paint, Surface } from './scene.js';
import { bandOf, LEVEL_SLACK } from './theme.js';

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
  const bands = { stops: [-Infinity, ...levels, Infinity] };
  const band = Uint16Array.from(values, (level) => bandOf(bands, level));
  const crossing = (from: number, to: number, level: number): number => {
    const share = Math.min(1, Math.max(0, (level - LEVEL_SLACK - values[from]) / (values[to] - values[from])));
    const along = (c: number): number =>
      positions[3 * from + c] + share * (positions[3 * to + c] - positions[3 * from + c]);
    return layer.vertex(along(0), along(1), along(2), level);
  };
  for (let at = 0; at < triangles.length; at += 3) {
    if (band[triangles[at]] === band[triangles[at + 1]] && band[triangles[at]] === band[triangles[at + 2]]) continue;
    const [low, middle, high] = [triangles[at], triangles[at + 1], triangles[at + 2]].sort((a, b) => band[a] - band[b]);
    for (let line = band[low]; line < band[high]; line++) {
      const other = line < band[middle] ? crossing(low, middle, levels[line]) : crossing(middle, high, levels[line]);
      layer.add(0, crossing(low, high, levels[line]), other);
    }
  }
  return layer.lines(width, opacity);
}
