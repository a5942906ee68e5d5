/** What a problem's data does in time: where it breaks, and where it needs short steps. */
import type { Pace, Stops } from '../../adapt/schedule.js';
import { InputError, type Place, withPlace } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import type { Range } from '../../formula/ranges.js';
import { generate } from '../../formula/tensor.js';
import { usesName } from '../../formula/tree.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Context } from '../../problem/context.js';
import { KEYS } from '../../problem/keys.js';
import { findPart } from '../../problem/regions.js';
import { type Break, breaksOf, mergeBreaks } from './breaks.js';
import { type Box, Course, TimeEnvironment } from './expansion.js';
import { Movement } from './moving.js';
import { countEarly, type Period } from './period.js';
import { Signal, type Skew } from './signal.js';

/** A part of a datum that depends on time. */
interface Part {
  readonly key: string;
  readonly place: Place;
  readonly course: Course;
  /** It is all of the datum, or of one of its entries. */
  readonly whole: boolean;
}

const NO_DATA = ['initial value', 'level set'];

/** The box round a named part of a mesh, or round all of it. */
function boxRound(mesh: Mesh, name: string | undefined, kind: 'region' | 'boundary'): Box {
  const { coordinates, worldDimension: n, dimension } = mesh;
  const part = name === undefined ? undefined : findPart(mesh, name, kind);
  const vertices =
    part && part.dimension >= dimension - 1
      ? [...part.members].flatMap((i) => [...(kind === 'region' ? mesh.cellVertices(i) : mesh.sideVertices(i))])
      : generate(mesh.vertexCount, (vertex) => vertex);
  return generate(n, (axis): Range => {
    let [low, high] = [Infinity, -Infinity];
    for (const vertex of vertices) {
      low = Math.min(low, coordinates[n * vertex + axis]);
      high = Math.max(high, coordinates[n * vertex + axis]);
    }
    return low <= high ? [low, high] : [0, 0];
  });
}

function* partsInTime({ settings, equation, forest }: Context): Generator<Part> {
  for (const { name: key, type, part: kind } of KEYS) {
    for (const { formula, part, place } of type === 'formula' && !NO_DATA.includes(key) ? settings.pieces(key) : []) {
      if (!usesName(formula, 't')) continue;
      const env = new TimeEnvironment(boxRound(forest.mesh, part, kind === 'region' ? kind : 'boundary'));
      const items = env.expand(formula, equation.shape);
      const varying = [...env.signalsIn(items), ...env.movingIn(items)].filter(({ op }) => op !== 'constant');
      for (const scalar of varying)
        yield { key, place, course: new Course(env, scalar), whole: items.includes(scalar) };
    }
  }
}

/** A pole of a mere part, or of a coefficient, may do no harm. */
function checkPole({ warn }: Context, { key, place, whole }: Part, time: number | undefined): void {
  if (time === undefined) return;
  const fault = `the ${key} grows without bound near time ${short(time, 6)}`;
  if (whole && /source|value/.test(key)) throw new InputError(`${fault}, so the solution blows up there`, place);
  warn(withPlace(`${whole ? '' : 'a part of '}${fault}, so the solution may be wrong from there on`, place));
}

export class Timeline implements Stops {
  readonly end: number;
  private readonly breaks: readonly Break[];
  /** The times of the breaks that leave the solution rough. */
  private readonly shocks: readonly number[];
  private readonly limits: (Signal | Movement)[] = [];

  constructor(context: Context, period: Period) {
    this.end = period.end;
    const giveUp = ({ key, place }: Part): void => {
      const message = `the ${key} changes too often for the time steps to follow it, so the solution may be wrong`;
      context.warn(withPlace(message, place));
    };
    const parts: Part[] = [];
    const found: Break[][] = [];
    for (const part of period.end > period.start ? partsInTime(context) : []) {
      const own = part.course.axes.length > 0 ? [] : breaksOf(part.course, period);
      if (own === undefined) giveUp(part);
      else parts.push(part);
      // A kink in a Dirichlet value acts as a jump in the source does.
      found.push((own ?? []).map((each) => (part.key === 'dirichlet value' ? { ...each, jumps: true } : each)));
    }
    this.breaks = mergeBreaks(found.flat()).map((each) => ({
      ...each,
      time: [period.start, period.end].find((time) => each.before <= time && time <= each.after) ?? each.time,
    }));
    this.shocks = this.breaks.flatMap(({ jumps, time }) => (jumps && time > period.start ? [time] : []));
    const starts = [period.start, ...this.breaks.map(({ after }) => after)];
    const segments = starts
      .map((from, i): Range => [from, this.breaks[i]?.before ?? period.end])
      .filter(([from, to]) => from < to);
    for (const part of parts) {
      const limit = (part.course.axes.length > 0 ? Movement : Signal).of(part.course, period, segments);
      if (limit) this.limits.push(limit);
      else giveUp(part);
      if (limit instanceof Signal) checkPole(context, part, limit.pole);
    }
  }

  /** Where to take the data for its limit from one side of a time. */
  beside(time: number, side: 'before' | 'after'): number {
    const near = this.breaks[countEarly(this.breaks, ({ after }) => after < time)];
    return near !== undefined && near.before <= time ? near[side] : time;
  }

  /** The first break after a time, or else the end. */
  nextStop(time: number): number {
    return this.breaks[countEarly(this.breaks, (each) => each.time <= time)]?.time ?? this.end;
  }

  /** The last jump after the start and up to a time. */
  lastJump(time: number): number {
    return this.shocks[countEarly(this.shocks, (shock) => shock <= time) - 1] ?? -Infinity;
  }

  /** A pace for one pass through the run. */
  pace(skew: Skew): Pace {
    const paces = this.limits.map((limit) => limit.pace(skew));
    return (from, most, timestep) => paces.reduce((longest, pace) => pace(from, longest, timestep), most);
  }
}
