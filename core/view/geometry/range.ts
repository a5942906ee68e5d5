// The least and the greatest value of a quantity, also between its nodes.
import type { Quantity } from './quantity.js';
import { cellLattice } from './simplices.js';

/** Whether two ends differ by rounding only. */
export const alike = (min: number, max: number): boolean => max - min <= 1e-13 * Math.max(Math.abs(min), Math.abs(max));

/** The extremes of the finite values that were added. */
export class ValueRange {
  min = Infinity;
  max = -Infinity;
  missing = false;
  private leastPositive = Infinity;

  /** Where a logarithmic scale begins. Values that pass through zero get at least three decades. */
  get logStart(): number {
    return this.min > 0 ? this.min : Math.min(this.leastPositive, this.max / 1000);
  }

  /** But for rounding. */
  get constant(): boolean {
    return this.min <= this.max && alike(this.min, this.max);
  }

  add(value: number): void {
    if (!Number.isFinite(value)) {
      this.missing = true;
      return;
    }
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (value > 0 && value < this.leastPositive) this.leastPositive = value;
  }
}

/** Samples spent on finding extremes between the nodes. Meshes too fine for that have none worth seeing. */
const RANGE_SAMPLES = 60_000;

export function rangeOf(quantity: Quantity): ValueRange {
  const range = new ValueRange();
  const { mesh, field } = quantity;
  const { nodeCount, degree } = field.space;
  for (let node = 0; node < nodeCount; node++) range.add(quantity.atNode(node));
  const pieces = Math.min(24 * degree, Math.floor((RANGE_SAMPLES / mesh.cellCount) ** (1 / mesh.dimension)) - 1);
  if (quantity.linear || pieces <= degree) return range;
  const between = new ValueRange();
  for (const [b, { kind }] of mesh.blocks.entries()) {
    const points = cellLattice(kind, pieces);
    for (let cell = mesh.blockStarts[b]; cell < mesh.blockStarts[b + 1]; cell++) {
      quantity.load(cell);
      for (let i = 0; i < points.length; i += 3) between.add(quantity.at(points[i], points[i + 1], points[i + 2]));
    }
  }
  // An overshoot too slight to see would only turn a legend's 0 into -0.0003.
  const slight = 0.004 * (range.max - range.min);
  if (between.min < range.min - slight) range.add(between.min);
  if (between.max > range.max + slight) range.add(between.max);
  return range;
}
