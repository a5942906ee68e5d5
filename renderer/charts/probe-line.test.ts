import { describe, expect, it } from 'vitest';
import type { Profile } from '../../core/protocol/probe-requests.js';
import { describeProfile, onLine, profileTable } from './probe-line.js';

const profile: Profile = {
  course: 'straight',
  distances: Float64Array.of(0, 1, 2),
  points: [500034.25, 500035.25, 500036.25].map((z) => [z, 1e-17, 0]),
  values: Float64Array.of(7, Number.NaN, 9),
  deformed: false,
  offSlice: false,
};

describe('what is said of a probe', () => {
  it('takes the digits of its ends from its length, and keeps typed ones whole', () => {
    const texts = [500034 + 1 / 3, 0.1234567891, 0.999998, 2e-11, 1e-17].map((x) => onLine(x, 2));
    expect(texts).toEqual(['500034.3333', '0.12346', '0.999998', '2e-11', '0']);
  });

  it.each<[Partial<Profile>, string]>([
    [{}, 'Straight from (500034.25, 0) to (500036.25, 0).'],
    [
      { course: 'surface', deformed: true },
      'Along the surface from (500034.25, 0) to (500036.25, 0) in the undeformed',
    ],
    [{ offSlice: true }, 'not on the slice'],
    [{ values: profile.values.map(() => Number.NaN) }, 'no values on the line'],
  ])('names its points: %#', (changes, text) => {
    expect(describeProfile({ ...profile, ...changes }, ['z', 'r'])).toContain(text);
  });

  it('lists every point in a table, with no value in a gap', () => {
    const { header, rows } = profileTable(profile, '|u|', ['z', 'r']);
    expect([header, rows[1]]).toEqual([
      ['distance', '|u|', 'z', 'r'],
      [1, undefined, 500035.25, 1e-17],
    ]);
  });
});
