// Problems in other units.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { projectPath } from './paths.js';

/** The units of length, of the coefficient in the flux, and of the solution. */
export interface Units {
  readonly L: number;
  readonly K: number;
  readonly S: number;
}

export const PLAIN: Units = { L: 1, K: 1, S: 1 };

const power = fc.integer({ min: -20, max: 20 }).map((exponent) => Number(`1e${exponent}`));

/** Checks a property in two extreme sets of units, and in some that are drawn with a seed made from `name`. */
export function inAnyUnits(name: string, holds: (units: Units) => void | Promise<void>): Promise<void> {
  const examples: [Units][] = [[{ L: 1e-20, K: 1e-20, S: 1e-20 }], [{ L: 1e20, K: 1e20, S: 1e20 }]];
  const seed = [...name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  const property = fc.asyncProperty(fc.record({ L: power, K: power, S: power }), async (units) => holds(units));
  return fc.assert(property, {
    seed,
    examples,
    numRuns: 4,
    endOnFailure: true,
    includeErrorInReport: true,
  });
}

/** The lists agree to a share of the second one's largest entry. */
export function expectSame(found: ArrayLike<number>, wanted: ArrayLike<number>, share: number, what = ''): void {
  expect(found.length, what).toBe(wanted.length);
  const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const gap = largest(Array.from(found, (value, i) => value - wanted[i]));
  expect(gap / largest(Array.from(wanted)), what).toBeLessThan(share);
}

/** Writes a mesh of examples/meshes, `factor` times as large, into a folder. Returns its path. */
export function writeScaled(name: string, factor: number, folder: string): string {
  const text = readFileSync(projectPath('examples', 'meshes', `${name}.amc`), 'utf8')
    .replace(/(?<=vertex coordinates:)[^a-z]*/, (rows) => rows.replace(/\S+/g, (x) => String(Number(x) * factor)))
    .replace(/(?<=^wall transformations:)[^a-z]*/m, (rows) => rows.replace(/(?<=^(1 0|0 1)) 1$/gm, ` ${factor}`));
  const path = join(folder, `${name}.amc`);
  writeFileSync(path, text);
  return path;
}
