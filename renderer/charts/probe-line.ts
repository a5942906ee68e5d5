// The probe's line, and what is said of it.
import type { Line, Profile } from '../../core/protocol/probe-requests.js';
import type { Contents } from '../../core/protocol/subject.js';
import type { Vec3 } from '../../core/view/options.js';
import { brief, within } from '../format.js';

/** Enough for an end that is typed as it is shown to count as on its face. */
const END_DIGITS = 5;

/** The line starts as the diagonal of the mesh's box. */
export const lineOf = (line: Line | null, { min, max }: Contents): Line => line ?? { from: min, to: max };

/** With so many digits of `span`, and without the rounding errors that stand for zero. */
export const coordinate = (x: number, span: number, digits: number): string =>
  within(Math.abs(x) < 1e-9 * span ? 0 : x, span, digits);

/** A coordinate of a point on a line of that length. A typed one, which has fewer digits than a dragged one, stays whole. */
export function onLine(x: number, length: number): string {
  const typed = length > 0 ? within(x, length, 8) : brief(x, 15);
  return Number(typed) === x && Math.abs(x) > 1e-12 * length ? typed : coordinate(x, length, END_DIGITS);
}

const COURSES = { straight: 'Straight', surface: 'Along the surface', curve: 'Along the curve' };

/** Which points a profile is of, in a sentence or two. */
export function describeProfile(profile: Profile, axes: readonly string[]): string {
  const { course, points, distances, values, deformed, offSlice } = profile;
  const length = distances[distances.length - 1];
  const text = (point: Vec3): string => {
    const numbers = axes.map((_, axis) => onLine(point[axis], length)).join(', ');
    return axes.length > 1 ? `(${numbers})` : numbers;
  };
  if (length === 0) return `Both ends are at ${text(points[0])}.`;
  const ends = `from ${text(points[0])} to ${text(points[points.length - 1])}`;
  if (!values.some(Number.isFinite)) return `There are no values on the line ${ends}.`;
  return [
    `${COURSES[course]} ${ends}${deformed ? ' in the undeformed body' : ''}.`,
    ...(offSlice ? ['It is not on the slice above.'] : []),
  ].join(' ');
}

/** A row for each point; in a gap, one without a value. */
export function profileTable({ distances, values, points }: Profile, name: string, axes: readonly string[]) {
  const rows = points.map((point, i) => [
    distances[i],
    Number.isFinite(values[i]) ? values[i] : undefined,
    ...point.slice(0, axes.length),
  ]);
  return { header: ['distance', name, ...axes], rows };
}
