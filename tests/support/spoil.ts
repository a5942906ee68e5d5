import fc from 'fast-check';
import { expect } from 'vitest';
import { configure, kernels } from '../../core/kernels/kernels.js';

type Call = [name: string, argument: object];

/** Real arguments of some calls of the addon, recorded on their way in. */
export function recordCalls(names: readonly string[], work: () => void): Call[] {
  configure({ backend: 'native' });
  const addon = kernels();
  const originals = Object.fromEntries(names.map((name) => [name, addon[name]]));
  const calls: Call[] = [];
  for (const name of names) {
    addon[name] = (argument) => {
      calls.push([name, structuredClone(argument)]);
      return originals[name](argument);
    };
  }
  try {
    work();
  } finally {
    Object.assign(addon, originals);
  }
  expect(new Set(calls.map(([name]) => name))).toEqual(new Set(names));
  return calls;
}

const slots = (owner) =>
  Object.entries(owner).flatMap(([key, value]) => [
    [owner, key],
    ...(typeof value === 'object' && !ArrayBuffer.isView(value) ? slots(value) : []),
  ]);

function spoil(value, way, number, position) {
  if (way === 0) return [undefined, null, 'text', [], {}, new Float32Array(3), new Int32Array()][position % 7];
  if (!ArrayBuffer.isView(value)) return number;
  if (way === 1 || value.length === 0) return value.slice(0, position % (value.length + 1));
  return value.slice().fill(number, position % value.length, (position % value.length) + 1);
}

/** Repeats the calls with one part spoilt each time, and counts the refusals. A crash ends the test run. */
export function countRefusals(calls: readonly Call[], runs: number): number {
  const numbers = fc.constantFrom(-1, 0, 1, 2, 3, 7, 63, 255, 1000, 2 ** 31 - 1, -(2 ** 31), 0.5, Number.NaN);
  let refused = 0;
  const check = (call, slot, way, number, position) => {
    const [name, argument] = structuredClone(calls[call % calls.length]);
    const all = slots(argument);
    const [owner, key] = all[slot % all.length];
    owner[key] = spoil(owner[key], way, number, position);
    try {
      kernels()[name](argument);
    } catch (error) {
      expect(['TypeError', 'RangeError']).toContain(error.name);
      refused++;
    }
  };
  const index = fc.noBias(fc.nat());
  fc.assert(fc.property(index, index, fc.nat(3), numbers, index, check), { seed: 7, numRuns: runs });
  return refused;
}
