// Draws the line probe over a picture.
import type { Pixel, Stretch } from '../../core/view/camera/sight.js';
import type { Mark } from '../../core/view/figure/marks.js';
import type { Rectangle } from '../../core/view/geometry/projection.js';
import type { Theme } from '../../core/view/options.js';
import { THEMES } from '../../core/view/scene/theme.js';
import { drawMarks } from './marks.js';
import { disc } from './plane-handle.js';

/** In pixels. */
const DASHES = [4, 6];
const HEAD = 9;

/** An arrowhead whose tip is the last of the pixels, or a dot if they all but coincide. */
function head(pixels: readonly Pixel[], halo: number): number[] {
  const [x, y] = pixels[pixels.length - 1];
  const behind = pixels.findLast(([u, v]) => Math.hypot(u - x, v - y) > HEAD / 2);
  if (behind === undefined) return disc(x, y, 3.5 + halo);
  const angle = Math.atan2(y - behind[1], x - behind[0]);
  const corner = (radius: number, turn: number) => [
    x + radius * Math.cos(angle + turn),
    y + radius * Math.sin(angle + turn),
  ];
  const wing = (turn: number) => corner(HEAD + 2 + 1.5 * halo, Math.PI + turn * (0.42 + 0.08 * halo));
  return [...corner(1.5 + 2 * halo, 0), ...wing(1), ...wing(-1)];
}

/** The probe's line, from a dot to an arrowhead, and dashed where it is not on the surface that is seen. */
export function drawProbeLine(
  context: CanvasRenderingContext2D,
  stretches: readonly Stretch[],
  clip: Rectangle,
  theme: Theme,
): void {
  if (stretches.length === 0) return;
  context.save();
  context.beginPath();
  context.rect(clip.left - 2, clip.top - 2, clip.right - clip.left + 4, clip.bottom - clip.top + 4);
  context.clip();
  for (const halo of [1.2, 0]) {
    const colour = THEMES[theme][halo > 0 ? 'paper' : 'accent'];
    const fill = (points: number[]): Mark => ({ kind: 'fill', points, colour });
    for (const { pixels, hidden } of stretches) {
      context.setLineDash(hidden ? DASHES : []);
      // A lone point is a dot only if it is given twice.
      const points = [pixels[0], ...pixels].flat();
      drawMarks(context, [{ kind: 'line', points, width: (hidden ? 1.5 : 2) + 2 * halo, colour }]);
    }
    context.setLineDash([]);
    const all = stretches.flatMap(({ pixels }) => pixels);
    drawMarks(context, [fill(disc(...all[0], 3.5 + halo)), fill(head(all, halo))]);
  }
  context.restore();
}
