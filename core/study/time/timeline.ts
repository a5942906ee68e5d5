/** What a problem's data does in time: where it breaks, and where it needs short steps. */
import type { Pace, Stops } from '../../adapt/schedule.js';
import { InputError, type Place } from '../../base/errors.js';
import { short } from '../../base/numbers.js';
import type { Range } from '../../formula/ranges.js';
import { generate } from '../../formula/tensor.js';
import { usesName } from '../../formula/tree.js';
import type { Mesh } from '../../mesh/mesh.js';
import { type Coefficient, type Model, OUTER } from '../../model/model.js';
import { partOf } from '../../model/placement.js';
import type { Monitor } from '../monitor.js';
import { type Break, breaksOf, mergeBreaks } from './breaks.js';
import { Course, type RangeBox, TimeEnvironment } from './expansion.js';
import { Movement } from './moving.js';
import { countEarly, type Period } from './period.js';
import { Signal, type Skew } from './signal.js';

/** A term of a coefficient that depends on time. */
interface Varying {
  readonly coefficient: Coefficient;
  readonly place: Place;
  readonly course: Course;
  /** It is all of the coefficient, or of one of its entries. */
  readonly whole: boolean;
}

/** The box round a part of a mesh, or round all of it. */
function boxRound(mesh: Mesh, index = OUTER): RangeBox {
  const { coordinates, worldDimension: n, dimension } = mesh;
  const part = index === OUTER ? undefined : partOf(mesh, index);
  const vertices =
    part && part.dimension >= dimension - 1
      ? [...part.members].flatMap((i) => [
          ...(part.dimension === dimension ? mesh.cellVertices(i) : mesh.sideVertices(i)),
        ])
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

function* varyingIn({ coefficients, unknowns }: Model, mesh: Mesh): Generator<Varying> {
  for (const coefficient of coefficients.filter(({ purpose }) => purpose !== 'initial')) {
    for (const { formula, part, place } of coefficient.values) {
      if (!usesName(formula, 't')) continue;
      const env = new TimeEnvironment(boxRound(mesh, part));
      const items = env.expand(formula, unknowns[0].shape);
      const varying = [...env.signalsIn(items), ...env.movingIn(items)].filter(({ op }) => op !== 'constant');
      for (const scalar of varying)
        yield { coefficient, place, course: new Course(env, scalar), whole: items.includes(scalar) };
    }
  }
}

/** A pole of a mere term, or of a factor, may do no harm. */
function checkPole(monitor: Monitor, { coefficient, place, whole }: Varying, time: number | undefined): void {
  if (time === undefined) return;
  const { name, purpose } = coefficient;
  const fault = `the ${name} grows without bound near time ${short(time, 6)}`;
  if (whole && (purpose === 'load' || purpose === 'fixed'))
    throw new InputError(`${fault}, so the solution blows up there`, place);
  monitor.warn(`${whole ? '' : 'a part of '}${fault}, so the solution may be wrong from there on`, place);
}

export class Timeline implements Stops {
  readonly end: number;
  private readonly breaks: readonly Break[];
  /** The times of the breaks that leave the solution rough. */
  private readonly shocks: readonly number[];
  private readonly limits: (Signal | Movement)[] = [];

  constructor(model: Model, mesh: Mesh, period: Period, monitor: Monitor) {
    this.end = period.end;
    const giveUp = ({ coefficient, place }: Varying): void =>
      monitor.warn(
        `the ${coefficient.name} changes too often for the time steps to follow it, so the solution may be wrong`,
        place,
      );
    const parts: Varying[] = [];
    const found: Break[][] = [];
    for (const part of period.end > period.start ? varyingIn(model, mesh) : []) {
      const own = part.course.axes.length > 0 ? [] : breaksOf(part.course, period);
      if (own === undefined) giveUp(part);
      else parts.push(part);
      // A kink in a Dirichlet value acts as a jump in the source does.
      found.push((own ?? []).map((each) => (part.coefficient.purpose === 'fixed' ? { ...each, jumps: true } : each)));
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
      if (limit instanceof Signal) checkPole(monitor, part, limit.pole);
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
