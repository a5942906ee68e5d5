/** Random problems whose solutions, goals and energies are known without finite elements. */
import fc from 'fast-check';

/** A factor of a solution: its formula in the name `s`, its values and its slopes. */
interface Factor {
  text(s: string): string;
  value(s: number): number;
  slope(s: number): number;
}

const peak = (centre: number, width: number): Factor => ({
  text: (s) => `exp(-((${s} - ${centre}) / ${width})^2)`,
  value: (s) => Math.exp(-(((s - centre) / width) ** 2)),
  slope: (s) => (-2 * (s - centre) * Math.exp(-(((s - centre) / width) ** 2))) / width ** 2,
});

const front = (centre: number, width: number): Factor => ({
  text: (s) => `(1.5 + tanh((${s} - ${centre}) / ${width}))`,
  value: (s) => 1.5 + Math.tanh((s - centre) / width),
  slope: (s) => Math.cosh((s - centre) / width) ** -2 / width,
});

const wave = (centre: number, width: number): Factor => ({
  text: (s) => `cos((${s} - ${centre}) / ${width})`,
  value: (s) => Math.cos((s - centre) / width),
  slope: (s) => -Math.sin((s - centre) / width) / width,
});

/** Simpson's rule, with many points to the narrowest feature. */
function integral(f: (s: number) => number, from = 0, to = 1): number {
  const [count, step] = [40_000, (to - from) / 40_000];
  let sum = f(from) + f(to);
  for (let i = 1; i < count; i++) sum += (i % 2 === 1 ? 4 : 2) * f(from + i * step);
  return (sum * step) / 3;
}

const product = (values: readonly number[]): number => values.reduce((a, b) => a * b, 1);

/** A problem in lengths X1, X2, X3 of order 1, and for u and the diffusion of order 1. */
export interface Known {
  readonly mesh: 'interval' | 'square' | 'cube' | 'lshape';
  readonly dimension: number;
  readonly exact: string;
  readonly diffusion?: string;
  /** The source is 0. */
  readonly harmonic?: true;
  /** The integral of diffusion |grad u|^2. */
  readonly energy: number;
  /** An integrand in U, or else a point; none asks for the guaranteed bound. */
  readonly goal?: { readonly integrand?: string; readonly point?: readonly number[]; readonly value: number };
}

const AXES = ['X1', 'X2', 'X3'];
/** Evenly spread, which fast-check's doubles are not. */
const between = (low: number, high: number): fc.Arbitrary<number> =>
  fc.noBias(fc.integer({ min: 0, max: 9973 })).map((n) => Number((low + ((high - low) * n) / 9973).toPrecision(5)));
const powerOfTen = (low: number, high: number): fc.Arbitrary<number> =>
  between(low, high).map((power) => Number((10 ** power).toPrecision(4)));
const places = fc.tuple(between(0.15, 0.85), between(0.15, 0.85), between(0.15, 0.85));

/** A product of one factor for each axis. Half of the sensors and points are on the feature. */
const separable = fc
  .record({
    dimension: fc.constantFrom(1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3),
    kind: fc.constantFrom('peak', 'peak', 'layer', 'wave'),
    centre: places,
    width: powerOfTen(-2.5, -0.7),
    wanted: fc.constantFrom('bound', 'bound', 'bound', 'mean', 'square', 'point', 'sensor', 'threshold'),
    place: places,
    close: fc.boolean(),
    radius: powerOfTen(-2.3, -1),
    level: between(0.1, 0.9),
  })
  .map(({ dimension, kind, centre, width: drawn, wanted, place, close, radius, level }): Known => {
    const width = dimension === 3 ? 0.1 + drawn : drawn;
    const factors = AXES.slice(0, dimension).map((_, axis) => {
      if (kind === 'peak') return peak(centre[axis], width);
      return kind === 'layer' && axis === 0 ? front(centre[axis], 2 * width) : wave(centre[axis], 0.05 + 2 * width);
    });
    const [squares, slopes] = (['value', 'slope'] as const).map((of) =>
      factors.map((f) => integral((s) => f[of](s) ** 2)),
    );
    const point = factors.map((_, axis) => (close ? centre[axis] + (place[axis] - 0.5) * width : place[axis]));
    const inSensor = point.map((x, axis) => `abs(${AXES[axis]} - ${x}) < ${radius}`);
    const reach = width * Math.sqrt(-Math.log(level));
    const ball = [0, 2 * reach, Math.PI * reach ** 2, (4 / 3) * Math.PI * reach ** 3][dimension];
    const goals = {
      bound: undefined,
      mean: { integrand: 'U', value: product(factors.map((f) => integral(f.value))) },
      square: { integrand: 'U^2', value: product(squares) },
      point: { point, value: product(factors.map((f, axis) => f.value(point[axis]))) },
      sensor: {
        integrand: inSensor.reduce((rest, test) => `if(${test}, ${rest}, 0)`, 'U'),
        value: product(
          factors.map((f, axis) =>
            integral(f.value, Math.max(0, point[axis] - radius), Math.min(1, point[axis] + radius)),
          ),
        ),
      },
      threshold: kind === 'peak' && reach < 0.15 ? { integrand: `if(U > ${level}, 1, 0)`, value: ball } : undefined,
    };
    return {
      mesh: (['interval', 'square', 'cube'] as const)[dimension - 1],
      dimension,
      exact: factors.map((f, axis) => f.text(AXES[axis])).join(' * '),
      energy: slopes.reduce((sum, slope, axis) => sum + (slope / squares[axis]) * product(squares), 0),
      goal: goals[wanted],
    };
  });

/** r^a sin(a phi) round a re-entrant corner. Its mean over a disc is its value at the centre. */
const corner = fc
  .record({
    wanted: fc.constantFrom('bound', 'point', 'point', 'sensor', 'energy'),
    distance: powerOfTen(-3.5, -0.4),
    angle: between(1, 3.7),
    share: between(0.1, 0.7),
  })
  .map(({ wanted, distance, angle, share }): Known => {
    const point = [Math.cos(angle), Math.sin(angle)].map((x) => distance * x);
    const [value, radius] = [distance ** (2 / 3) * Math.sin((2 * angle) / 3), share * distance];
    // Six eighths of the square, each out to its side.
    const energy = 2 * integral((phi) => Math.cos(phi) ** (-4 / 3), 0, Math.PI / 4);
    const disc = `(X1 - ${point[0]})^2 + (X2 - ${point[1]})^2 < ${radius}^2`;
    const goals = {
      bound: undefined,
      point: { point, value },
      sensor: { integrand: `if(${disc}, U, 0)`, value: Math.PI * radius ** 2 * value },
      energy: { integrand: 'L^2 * dot(grad(U), grad(U))', value: energy },
    };
    const exact = '(X1^2 + X2^2)^(1/3) * sin(2/3 * if(X2 < 0, atan2(X2, X1) + 2*pi, atan2(X2, X1)))';
    return { mesh: 'lshape', dimension: 2, exact, harmonic: true, energy, goal: goals[wanted] };
  });

/** A layer of another material that no side of the mesh follows. */
const laminate = fc
  .record({
    dimension: fc.constantFrom(1, 1, 2),
    wanted: fc.constantFrom('bound', 'mean', 'point'),
    start: between(0.15, 0.7),
    width: powerOfTen(-2, -0.7),
    contrast: powerOfTen(-3, 3),
    place: places,
  })
  .map(({ dimension, wanted, start, width, contrast, place }): Known => {
    const resistance = 1 - width + width / contrast;
    const u = (x: number): number => (x + (1 / contrast - 1) * Math.min(Math.max(x - start, 0), width)) / resistance;
    const mean = (0.5 + (1 / contrast - 1) * width * (1 - start - width / 2)) / resistance;
    const goals = {
      bound: undefined,
      mean: { integrand: 'U', value: mean },
      point: { point: place.slice(0, dimension), value: u(place[0]) },
    };
    return {
      mesh: dimension === 1 ? 'interval' : 'square',
      dimension,
      exact: `(X1 + ${1 / contrast - 1} * min(max(X1 - ${start}, 0), ${width})) / ${resistance}`,
      diffusion: `if(${start} < X1 < ${start} + ${width}, ${contrast}, 1)`,
      harmonic: true,
      energy: 1 / resistance,
      goal: goals[wanted],
    };
  });

const unit = fc.oneof(fc.constant(0), fc.integer({ min: -12, max: 12 })).map((power) => Number(`1e${power}`));

/** A problem with the units of its lengths, of u and of the diffusion, and how it is to be solved. */
export const knownAnswers = fc.noBias(
  fc.record({
    known: fc.oneof(
      { arbitrary: separable, weight: 6 },
      { arbitrary: corner, weight: 2 },
      { arbitrary: laminate, weight: 1 },
    ),
    units: fc.record({ L: unit, U: unit, A: unit }),
    degree: fc.constantFrom(1, 1, 2, 2, 3),
    refinements: fc.constantFrom(0, 0, 1, 2),
    relativeTolerance: powerOfTen(-2.5, -0.3),
  }),
);
