import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SMALL, viewOf } from '../../../tests/support/pictures.js';
import { fieldOf, gradedCorner, gridMesh, warped, withBoundaries } from '../../../tests/support/shapes.js';
import type { Field } from '../../fem/field.js';
import type { Mesh } from '../../mesh/mesh.js';
import { submesh } from '../../mesh/submesh.js';
import { describeMesh } from '../../session/frame.js';
import { Picker } from '../camera/pick.js';
import { type Pixel, stretchesOf, strokeEnds } from '../camera/sight.js';
import { layOut } from '../figure/figure.js';
import { norm, normalised, vec3 } from '../geometry/vectors.js';
import type { Vec3 } from '../options.js';
import { buildScene } from '../scene/build.js';
import { distanceBetween } from './nearest.js';
import { type Line, Prober, type Profile, valueName } from './probe.js';

/** One for all tests, so that an answer kept for too long would show. */
const prober = new Prober();

const { PI, cos, sin } = Math;
const linear = (x: number, y: number, z: number): number => 1 + 2 * x + 3 * y + 5 * z;
const linearOn = (mesh: Mesh): Field => fieldOf(mesh, `P${mesh.geometry.order}`, linear);
const close = (numbers: readonly number[], digits: number) => numbers.map((x) => expect.closeTo(x, digits));

/** A picture, and what a user does with it. */
function pictureOf(field: Field, flags = '', topography?: Field) {
  const options = viewOf(flags);
  const scene = buildScene(field, options, SMALL, topography);
  const { projection, clip } = layOut(scene, options.camera, SMALL);
  const picker = new Picker(scene, projection);
  const pixelOf = (point: Vec3) => projection.toScreen(point).slice(0, 2) as unknown as Pixel;
  return {
    scene,
    pixelOf,
    drag(from: Pixel, to: Pixel): Line | undefined {
      const picks = strokeEnds(picker, clip, from, to);
      return picks && prober.pickedLine(field, options, picks);
    },
    hover(pixel: Pixel) {
      const pick = picker.at(...pixel);
      return pick && prober.probe(field, options, pick);
    },
    profile: (line: Line | undefined) =>
      prober.lineProfile(field, options, line?.from ?? [9, 9, 9], line?.to ?? [9, 9, 9]),
    drawn: (line: Line | undefined) =>
      line ? stretchesOf(picker, clip, prober.lineTrace(field, options, line, topography)) : [],
  };
}

const profileOf = (field: Field, from: number[], to: number[], flags = ''): Profile =>
  prober.lineProfile(field, viewOf(flags), vec3(from), vec3(to));

/** The distances at which values begin and end. */
const rims = ({ distances, values }: Profile): number[] =>
  [...distances].filter((_, i) => Number.isFinite(values[i]) && !Number.isFinite(values[i - 1] + values[i + 1]));

function expectLinear({ points, values, distances }: Profile): void {
  expect(values.length).toBeGreaterThan(500);
  expect(Math.max(...points.map((point, i) => Math.abs(values[i] - linear(...point))))).toBeLessThan(1e-4);
  const steps = points.slice(1).map((point, i) => distanceBetween(point, points[i]));
  expect(steps.reduce((a, b) => a + b) / distances[distances.length - 1]).toBeCloseTo(1, 2);
}

const square = withBoundaries(gridMesh('triangle', 4), (x, y) => (x === 0 || y === 0 ? 'corner' : 'rest'));
const cube = withBoundaries(gridMesh('tetrahedron', 3), (_x, _y, z) => (z === 1 ? 'top' : 'rest'));
const slanted = warped(cube, 1, (x, y, z) => [0.8 * x + 0.31 * y, 0.9 * y - 0.27 * z + 0.1 * x, z + 0.23 * x]);
/** Half a pipe with radii 1 and 2, on the side of positive y. */
const pipe = (order: number, kind: 'tetrahedron' | 'hexahedron' = 'tetrahedron', steps = 6) =>
  warped(gridMesh(kind, steps), order, (x, y, z) => [(1 + y) * cos(PI * x), (1 + y) * sin(PI * x), 2 * z]);
/** Its seams are not joined. */
const torus = warped(gridMesh('triangle', 16), 2, (x, y) => {
  const radius = 2 + cos(2 * PI * y) / 2;
  return [radius * cos(2 * PI * x), radius * sin(2 * PI * x), sin(2 * PI * y) / 2];
});
const sphere = warped(submesh(gridMesh('tetrahedron', 4).domain('boundary')), 2, (x, y, z) => [
  ...normalised([x - 0.5, y - 0.5, z - 0.5]),
]);
const bent = fieldOf(square, 'P2', (x, y) => [y * y, x * x * x], 'vector');

describe('the line that is drawn', () => {
  const wave = fieldOf(square, 'P2', (x, y) => 1 + x * x + y);
  const ground = fieldOf(gridMesh('quadrangle', 2), 'P1', (x) => 3 - x);

  it.each<[string, Field, string, Field?]>([
    ['a flat picture', wave, ''],
    ['a zoomed one', wave, '-zoom 40 -center 0.3 0.6'],
    ['an elevation', wave, '-elevation -tilt 70 -scale 0.5'],
    ['a logarithmic one', wave, '-elevation -tilt 70 -log'],
    ['one on a topography', wave, '-elevation -tilt 80', ground],
    ['a deformed body', bent, '-true-scale -scale 0.4'],
    ['one with a colour range', bent, '-umin 0 -umax 0.7'],
    ['a slice of a flat mesh', wave, '-cut -normal 1 2 -origin 0.5 0.4'],
    ['a 1D mesh', fieldOf(gridMesh('edge', 5), 'P2', (x) => x * x), ''],
    ['a boundary', wave, '-domain corner'],
    ['a slanted face', linearOn(slanted), '-azimuth 5 -tilt 5 -zoom 3'],
    [
      'a slice of a solid',
      linearOn(pipe(2, 'hexahedron', 2)),
      '-cut -normal 0.1 0.1 1 -origin 0 1 1 -tilt 80 -zoom 2.5 -center 0 1.6 1',
    ],
    ['a face as a domain', linearOn(cube), '-domain top -tilt 60'],
    ['a bore', linearOn(pipe(2)), '-azimuth 0 -tilt 0 -zoom 3.5'],
    ['the outside of a pipe', linearOn(pipe(1, 'hexahedron')), '-azimuth 180 -tilt 0 -zoom 2'],
    ['a sphere', linearOn(sphere), ''],
  ])('lies on the points that are plotted, in %s', (_, field, flags, topography) => {
    const picture = pictureOf(field, flags, topography);
    const line = picture.drag([140, 150], [220, 115]);
    const { points, values } = picture.profile(line);
    const stretches = picture.drawn(line);
    expect(stretches.map(({ pixels, hidden }) => [pixels.length, hidden])).toEqual([[values.length, false]]);
    const length = distanceBetween(points[0], points[512]);
    expect(length).toBeGreaterThan(0);
    for (let i = 16; i < values.length; i += 32) {
      const under = picture.hover(stretches[0].pixels[i]);
      expect(distanceBetween(vec3(under?.point ?? [9]), points[i]) / length).toBeLessThan(0.01);
      expect(Math.abs((under?.value ?? Number.NaN) - values[i])).toBeLessThan(0.006);
    }
  });

  it('begins and ends under the pointer on a deformed body', () => {
    const picture = pictureOf(bent, '-true-scale');
    const line = picture.drag(
      picture.pixelOf([0.25 + 0.25, 0.5 + 0.25 ** 3, 0]),
      picture.pixelOf([0.5 + 0.5625, 0.875, 0]),
    );
    expect(line).toEqual({ from: close([0.25, 0.5, 0], 2), to: close([0.5, 0.75, 0], 2) });
    expect(picture.profile(line).deformed).toBe(true);
  });

  it('is drawn in to the body, and is none beside it', () => {
    const picture = pictureOf(linearOn(square));
    const line = picture.drag(picture.pixelOf([-0.2, 0.1, 0]), picture.pixelOf([1.3, 0.85, 0]));
    expect(line).toEqual({ from: close([0, 0.2, 0], 5), to: close([1, 0.7, 0], 5) });
    expect(picture.drag([1, 1], [300, 2])).toBeUndefined();
  });

  it('stays on the front of a round body that is crossed from side to side', () => {
    const picture = pictureOf(linearOn(sphere));
    const [, y] = picture.pixelOf([0, 0, 0]);
    expect(picture.drawn(picture.drag([0, y - 5], [399, y - 5])).map(({ hidden }) => hidden)).toEqual([false]);
  });

  it('is dashed inside a solid and where the body is cut away, and has the gaps of the plot', () => {
    const hidden = (field: Field, flags: string, from: Vec3, to: Vec3) =>
      pictureOf(field, flags)
        .drawn({ from, to })
        .map((stretch) => stretch.hidden);
    expect(hidden(linearOn(cube), '', [0.5, 0.5, 1], [0.5, 0.5, 0])).toEqual([false, true]);
    expect(hidden(linearOn(square), '-clip', [0, 0.3, 0], [1, 0.3, 0])).toEqual([false, true]);
    const holed = linearOn(gridMesh('triangle', 3, (x, y) => x !== 0.5 || y !== 0.5));
    expect(hidden(holed, '', [0, 0.5, 0], [1, 0.5, 0])).toEqual([false, false]);
  });
});

describe('typed ends', () => {
  it.each(['', '-cut', '-cut -normal 0 1 -origin 0 0.2', '-clip', '-elevation'])('mean the same with "%s"', (flags) => {
    const profile = profileOf(linearOn(square), [0, 0.2], [1, 0.2], flags);
    expectLinear(profile);
    expect([profile.values[0], profile.values[512]]).toEqual(close([1.6, 3.6], 12));
    expect(profile.offSlice).toBe(flags === '-cut');
    const drawn = pictureOf(linearOn(square), flags).drawn({ from: [0, 0.2, 0], to: [1, 0.2, 0] });
    expect(drawn.length === 0).toBe(profile.offSlice);
  });

  it('may be rounded to five digits and still lie on a slanted face', () => {
    const picture = pictureOf(linearOn(slanted), '-azimuth 5 -tilt 5 -zoom 3');
    const pixel = fc.tuple(fc.integer({ min: 130, max: 230 }), fc.integer({ min: 110, max: 170 }));
    const check = (start: Pixel, end: Pixel): void => {
      fc.pre(Math.hypot(start[0] - end[0], start[1] - end[1]) > 5);
      const { from, to } = picture.drag(start, end) as Line;
      const decimals = 4 - Math.floor(Math.log10(distanceBetween(from, to)));
      const typed = [from, to].map((point) => vec3(point.map((x) => Number(x.toFixed(decimals)))));
      const profile = picture.profile({ from: typed[0], to: typed[1] });
      expectLinear(profile);
      expect(profile.course).toBe('straight');
    };
    fc.assert(fc.property(pixel, pixel, check), { seed: 13, numRuns: 15 });
  });

  it('stay where they are just inside a boundary, and find nothing just outside', () => {
    const layer = fieldOf(square, 'P1', (_, y) => 1e6 * y);
    expect(profileOf(layer, [0, 2e-6], [1, 2e-6]).values[256]).toBeCloseTo(2, 9);
    expect(profileOf(layer, [0, -1e-3], [1, -1e-3]).values.some(Number.isFinite)).toBe(false);
  });

  it('may coincide, or be forty levels deep', () => {
    expect([...profileOf(linearOn(square), [0.5, 0.5], [0.5, 0.5]).values]).toEqual(close([3.5], 12));
    expect(profileOf(linearOn(sphere), [0, 0, 1], [0, 0, 1]).values).toHaveLength(1);
    const h = 2 ** -40;
    const deep = profileOf(linearOn(gradedCorner(42)), [-h, -h / 2], [h, -h / 2]);
    expect(rims(deep).map((distance) => distance / h)).toEqual(close([0, 1], 5));
  });
});

describe('gaps', () => {
  it.each(['triangle', 'hexahedron'] as const)('narrower than a step are found, and so are walls, with %ss', (kind) => {
    const thin = (keep: (x: number) => boolean) => {
      const stops = [0, 0.3, 0.6001, 0.6002, 0.8, 1];
      const mesh = gridMesh(kind, 5, keep);
      const field = linearOn(warped(mesh, 1, (x, y, z) => [stops[Math.round(5 * x)], y, z].slice(0, mesh.dimension)));
      return rims(profileOf(field, [0, 0.33, 0.41], [1, 0.33, 0.41]));
    };
    expect(thin((x) => x !== 0.5)).toEqual(close([0, 0.6001, 0.6002, 1], 5));
    expect(thin((x) => x === 0.5)).toEqual(close([0.6001, 0.6002], 5));
  });

  it('open where a line through a pipe crosses its bore', () => {
    const profile = profileOf(linearOn(pipe(3)), [-1.5, 0.6, 1], [1.5, 0.6, 1]);
    expect(rims(profile)).toEqual(close([0, 0.7, 2.3, 3], 3));
  });

  it('stay open on a surface with a hole', () => {
    const holed = gridMesh('triangle', 5, (x, y) => x !== 0.5 || y !== 0.5);
    const plate = linearOn(warped(holed, 1, (x, y) => [0.6 * x, y, 0.8 * x]));
    expect(rims(profileOf(plate, [0, 0.45, 0], [0.6, 0.45, 0.8]))).toEqual(close([0, 0.4, 0.6, 1], 9));
  });
});

describe('curved faces and surfaces', () => {
  const onPipe = (radius: number, degrees: number) => [
    radius * cos((degrees * PI) / 180),
    radius * sin((degrees * PI) / 180),
    1,
  ];

  it.each([1, 2])('are followed at radius %d of a pipe', (radius) => {
    const profile = profileOf(linearOn(pipe(3)), onPipe(radius, 30), onPipe(radius, 120));
    expectLinear(profile);
    expect([profile.course, profile.distances.at(-1)]).toEqual(['surface', expect.closeTo((radius * PI) / 2, 3)]);
    for (const [x, y] of profile.points) expect(Math.hypot(x, y)).toBeCloseTo(radius, 3);
  });

  it('are left by a line through the wall, across a diameter, between two faces or within a cut', () => {
    const field = linearOn(pipe(2));
    const courses = [
      profileOf(field, onPipe(1, 60), onPipe(2, 90)),
      profileOf(field, onPipe(2, 0), onPipe(2, 180)),
      profileOf(linearOn(cube), [0, 0, 0], [1, 1, 1]),
      profileOf(linearOn(cube), [0.1, 0, 0.9], [0.9, 0.1, 1]),
      profileOf(field, onPipe(2, 60), onPipe(2, 120), '-cut -normal 0 0 1 -origin 0 0 1'),
    ].map(({ course }) => course);
    expect(new Set(courses)).toEqual(new Set(['straight']));
  });

  it('give a great circle between any two points of a sphere', () => {
    const field = linearOn(sphere);
    const unit = fc.integer({ min: -4, max: 4 });
    const direction = fc.tuple(unit, unit, unit).filter((vector) => norm(vector) > 0);
    const check = (first: Vec3, last: Vec3): void => {
      const [from, to] = [first, last].map(normalised);
      fc.pre(distanceBetween(from, to) > 0.01);
      const profile = profileOf(field, [...from], [...to]);
      expectLinear(profile);
      const angle = 2 * Math.asin(Math.min(1, distanceBetween(from, to) / 2));
      expect(Math.abs((profile.distances.at(-1) ?? 0) / angle - 1)).toBeLessThan(0.002);
    };
    const examples: [Vec3, Vec3][] = [
      [
        [1, 1, 1],
        [-1, -1, -1],
      ],
    ];
    fc.assert(fc.property(direction, direction, check), { seed: 13, numRuns: 20, examples });
  });

  it.each([
    [
      [2.5, 0, 0],
      [-2.5, 0, 0],
    ],
    [
      [0, 2, 0.5],
      [0, -2, 0.5],
    ],
    [
      [2, -1, 0.4],
      [2, 1, 0.4],
    ],
    [
      [-2.5, -2.5, -0.5],
      [2.5, 2.5, 0.5],
    ],
  ])('join %j and %j on a torus', (from, to) => {
    const profile = profileOf(linearOn(torus), from, to);
    expectLinear(profile);
    for (const [x, y, z] of profile.points) expect(Math.hypot(Math.hypot(x, y) - 2, z)).toBeCloseTo(0.5, 2);
  });

  it('keep to a slice of a surface', () => {
    const profile = profileOf(linearOn(sphere), [0.6, 0, 0.8], [0, 0.6, 0.8], '-cut -normal 0 0 1 -origin 0 0 0.8');
    expect(profile.distances.at(-1)).toBeCloseTo(0.3 * PI, 2);
  });

  it('lead round the corner of a boundary, and along the edge of a box', () => {
    const corner = profileOf(linearOn(square), [0.7, 0], [-0.2, 0.6], '-domain corner');
    expectLinear(corner);
    expect([corner.course, corner.distances.at(-1)]).toEqual(['curve', expect.closeTo(1.3, 12)]);
    for (const [y, z] of [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]) {
      expect(rims(profileOf(linearOn(cube), [0.1, y, z], [0.9, y, z], '-domain boundary'))).toEqual(close([0, 0.8], 9));
    }
  });
});

describe('names and values', () => {
  it.each(['-scale 1000 -comp 0', '-scale -2 -comp 1'])('are those of the legend with %s', (flags) => {
    const picture = pictureOf(bent, flags);
    const { values } = picture.profile({ from: [0, 0, 0], to: [1, 1, 0] });
    const { min, max } = picture.scene.scale ?? { min: 9, max: 9 };
    expect([Math.min(...values), Math.max(...values)].map((x) => x / (max - min))).toEqual(
      close([min / (max - min), max / (max - min)], 2),
    );
    expect(picture.hover(picture.pixelOf([0.5, 0.5, 0]))?.value).toBeCloseTo(values[256], 3);
  });

  it('tell a norm from a component, and a scaled value from the plain one', () => {
    const names = ['', '-comp 1', '-scale 1000'].map((flags) => valueName(bent, viewOf(flags), 'u'));
    expect(names).toEqual(['|u|', 'u[1]', '1000×|u|']);
  });

  it.each(['cartesian', 'rz', 'zr'] as const)('of %s coordinates are those of the axes', (coordinateSystem) => {
    const mesh = square.with({ coordinateSystem });
    const expected = [...(coordinateSystem === 'cartesian' ? 'xy' : coordinateSystem)];
    expect(describeMesh(mesh).axes).toEqual(expected);
    expect(pictureOf(linearOn(mesh)).scene.axes.map(({ label }) => label)).toEqual(expected);
  });
});
