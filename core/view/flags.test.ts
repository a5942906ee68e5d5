import fc from 'fast-check';
import { expect, it } from 'vitest';
import { viewOf } from '../../tests/support/pictures.js';
import { readViewFlag, viewToFlags } from './flags.js';
import { COLOUR_MAPS, DEFAULT_VIEW, type ViewOptions } from './options.js';

const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
const positive = fc.option(number.filter((x) => x > 0));
const vector = fc.tuple(number, number, number);
const [yes, maybe, text] = [fc.boolean(), fc.option(number), fc.option(fc.string())];

const views = fc.record<ViewOptions>(
  {
    colourMap: fc.constantFrom(...COLOUR_MAPS),
    blackAndWhite: yes,
    min: maybe,
    max: maybe,
    visibleRange: yes,
    logScale: yes,
    fill: yes,
    smooth: yes,
    isolines: yes,
    intervals: fc.integer({ min: 1, max: 1000 }),
    negativeIntervals: fc.nat(1000),
    scale: number,
    stretch: positive,
    exaggeration: maybe,
    longest: positive,
    trueScale: yes,
    elevation: yes,
    topography: text,
    component: text,
    domain: text,
    vectors: fc.constantFrom('deformation', 'arrows', 'norm'),
    cut: fc.constantFrom('none', 'slice', 'clip', 'cells'),
    origin: fc.option(vector),
    normal: vector,
    iso: yes,
    isoValue: maybe,
    volume: yes,
    stereo: yes,
    edges: fc.option(yes),
    subdivide: fc.option(fc.integer({ min: 1, max: 100 })),
    labels: yes,
    title: text,
    label: text,
    theme: fc.constantFrom('light', 'dark'),
    camera: fc.record(
      {
        centre: fc.option(vector),
        zoom: fc.double({ min: 0.1, max: 1e18, noNaN: true }),
        azimuth: number,
        tilt: number,
      },
      { noNullPrototype: true },
    ),
  },
  { noNullPrototype: true },
);

it('writes every view as flags that read back to it', () => {
  fc.assert(
    fc.property(views, (view) => {
      expect(viewOf(viewToFlags(view))).toEqual(view);
    }),
    { seed: 11, numRuns: 150 },
  );
});

it('writes only what differs', () => {
  expect(viewToFlags(DEFAULT_VIEW)).toEqual([]);
  expect(viewToFlags(viewOf('-iso -gray -fill -normal 0 -1'))).toEqual('-gray -normal 0 -1 0 -iso'.split(' '));
  expect(viewToFlags(DEFAULT_VIEW, viewOf('-elevation'))).toEqual(['-noelevation']);
});

it('takes optional numbers, and leaves file names', () => {
  expect(readViewFlag(['-iso', '-3e-2', 'u.field'], 0, DEFAULT_VIEW)).toMatchObject({
    view: { isoValue: -0.03 },
    next: 2,
  });
  expect(readViewFlag(['-iso', '2d.field'], 0, DEFAULT_VIEW)).toMatchObject({
    view: { iso: true, isoValue: null },
    next: 1,
  });
  expect(readViewFlag(['-max'], 0, DEFAULT_VIEW)).toBeUndefined();
});

it('names the flag, what it found and what it expected', () => {
  expect(() => viewOf('-n-iso 2.5')).toThrow('-n-iso: expected a whole number from 1 to 1000, found "2.5"');
  expect(() => viewOf('-origin')).toThrow('-origin: expected one to three numbers, found nothing');
  expect(() => viewOf('-scale 1e999')).toThrow('found "1e999"');
});
