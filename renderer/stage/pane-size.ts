// The size of the pictures on the screen and in print.
import { clamp } from '../../core/view/geometry/vectors.js';
import type { Size } from '../../core/view/options.js';

const LONGER_SIDE = 1600;

/** The size that all pictures on the stage have now; undefined if there is none. */
export function paneSize(): Size | undefined {
  const pane = document.querySelector('.panes .viewport');
  return pane?.clientWidth && pane.clientHeight ? { width: pane.clientWidth, height: pane.clientHeight } : undefined;
}

/** A size for print in the shape of a pane, in round figures. */
export function printSize({ width, height }: Size = { width: 4, height: 3 }): Size {
  const side = (share: number) => 20 * Math.round((LONGER_SIDE / 20) * clamp(share, 0.25, 1));
  return { width: side(width / height), height: side(height / width) };
}
