import { InputError } from '../base/errors.js';
import { pointFunction } from '../formula/evaluate.js';
import { formula } from '../formula/parse.js';
import { type Formula, faultIn, list } from '../formula/tree.js';
import type { Projection } from '../mesh/forest/forest.js';
import type { Mesh } from '../mesh/mesh.js';
import { findPart, requirePart } from './regions.js';
import type { Settings } from './settings.js';

/** Moves points onto the zero set by Newton's method along the gradient. */
function projector(levelSet: Formula, dimension: number): (points: Float64Array) => void {
  const slopes = Array.from({ length: dimension }, (_, axis) => formula`grad(${levelSet})[${axis}]`);
  if (pointFunction(levelSet, dimension)([0, 0, 0]).length !== 1)
    throw faultIn(levelSet, 'a level set must be a scalar');
  const evaluate = pointFunction(list([levelSet, ...slopes]), dimension);
  return (points) => {
    for (let at = 0; at < points.length; at += dimension) {
      const point = points.subarray(at, at + dimension);
      const start = [...point];
      let [step, previous] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
      const size = (): number => Math.hypot(...point);
      for (let tries = 0; tries < 100 && step > 1e-15 * size() && (tries < 20 || step < previous); tries++) {
        const [value, ...slope] = evaluate(point);
        const length = Math.hypot(...slope);
        [previous, step] = [step, Math.abs(value / length)];
        for (let i = 0; i < dimension; i++) point[i] -= (value / length) * (slope[i] / length);
      }
      if (!(step <= 1e-9 * (size() + Math.hypot(...start)))) {
        throw faultIn(levelSet, `no zero of the level set was found from the point (${start.join(', ')})`);
      }
    }
  };
}

/** What the `level set` keys ask of the forest. */
export function projectionsOf(settings: Settings, mesh: Mesh): Projection[] {
  const order = settings.number('parametric degree');
  const pieces = settings.pieces('level set');
  if (pieces.length === 0 && order > 1 && mesh.geometry.order === 1) {
    throw new InputError(
      'curved elements need a "level set" that says where the boundary or surface lies',
      settings.place('parametric degree'),
    );
  }
  return pieces.map((piece) => {
    requirePart(mesh, piece, 'boundary');
    const parts = piece.part === undefined ? undefined : [findPart(mesh, piece.part, 'boundary')?.name as string];
    return { parts, order, onto: projector(piece.formula, mesh.worldDimension) };
  });
}
