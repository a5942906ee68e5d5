/**
 * Moves new vertices onto a Model's curves. Each step of x <- x - f(x) grad f / |grad f|^2 is Newton's for the level set
 * f along its gradient, so the point reached is near the closest one.
 */
import { pointFunction } from '../formula/evaluate.js';
import { formula } from '../formula/parse.js';
import { type Formula, faultIn, list } from '../formula/tree.js';
import type { CurveProjection } from '../mesh/forest/forest.js';
import type { Body } from './model.js';
import { partOf } from './placement.js';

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

export const projectionsOf = ({ mesh, curves, curvedDegree }: Body): CurveProjection[] =>
  curves.map(({ levelSet, part }) => ({
    parts: part === undefined ? undefined : [partOf(mesh, part).name],
    order: curvedDegree,
    onto: projector(levelSet, mesh.worldDimension),
  }));
