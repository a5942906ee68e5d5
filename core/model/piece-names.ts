/** What messages call the connected pieces of a mesh. */
import { pointText } from '../base/numbers.js';
import { mapPoint } from '../mesh/geometry.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Pieces } from '../mesh/pieces.js';

const MOST_NAMED = 5;

/** A list for a message. */
export function someOf(items: readonly string[]): string {
  const more = items.length > MOST_NAMED + 1 ? [`${items.length - MOST_NAMED} more`] : [];
  const shown = [...(more.length > 0 ? items.slice(0, MOST_NAMED) : items), ...more];
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** For each piece, its regions and a point in it. */
export function nameOfPieces(mesh: Mesh, { count, labels }: Pieces): string[] {
  const regions = Array.from({ length: count }, () => new Set<string>());
  for (const { name, dimension, members } of mesh.parts) {
    if (dimension === mesh.dimension) for (const cell of members) regions[labels[cell]]?.add(`"${name}"`);
  }
  const firsts = new Int32Array(count);
  for (let cell = labels.length - 1; cell >= 0; cell--) if (labels[cell] >= 0) firsts[labels[cell]] = cell;
  return regions.map((names, piece) => {
    const place = pointText(mapPoint(mesh, firsts[piece], mesh.referenceCell(firsts[piece]).centre));
    return `${names.size === 0 ? 'the piece' : `region ${someOf([...names])}`} at ${place}`;
  });
}
