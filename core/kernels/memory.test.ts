import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { boxMesh } from '../../tests/support/meshes.js';
import { macroLeaves } from '../mesh/forest/corners.js';
import { Forest } from '../mesh/forest/forest.js';
import { loadAddon } from './addon.js';
import { configure, kernels } from './kernels.js';
import { allocate } from './memory.js';

/** The megabytes for which this process has asked Linux for huge pages. */
function advised(): number {
  const mappings = readFileSync('/proc/self/smaps', 'utf8').matchAll(/^Size: +(\d+) kB.*?^VmFlags:(.*?)$/gms);
  return [...mappings].reduce((sum, [, size, flags]) => sum + (flags.includes(' hg') ? Number(size) / 1024 : 0), 0);
}

it.runIf(existsSync('/sys/kernel/mm/transparent_hugepage'))('asks for huge pages until they prove slow', () => {
  configure({ backend: 'native', threads: 2 });
  const refine = (seconds: number) => {
    loadAddon().setSlowPage({ seconds });
    const [before, forest] = [advised(), new Forest(boxMesh(2))];
    forest.refineAll(20);
    return { mesh: forest.mesh, megabytes: advised() - before };
  };
  // With a bound of 0 every page is slow, and no more than the first three stay advised.
  const [slow, fast] = [refine(0), refine(Number.POSITIVE_INFINITY)];
  expect(slow.megabytes).toBeLessThanOrEqual(6);
  // The cells, neighbours, coordinates and parents of the result alone take 72 MB.
  expect(fast.megabytes).toBeGreaterThan(72);
  const bytes = ({ mesh: { neighbours: array } }) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  expect(bytes(fast).equals(bytes(slow))).toBe(true);
});

it.each(['native', 'js'])('allocates zeroed arrays of any length with the %s kernels', (backend) => {
  configure({ backend });
  for (const length of [0, 2 ** 18 - 1, 2 ** 18, 1_000_003]) {
    const array = allocate(Float64Array, length);
    expect([array.constructor, array.length, array.some((x) => x !== 0)]).toEqual([Float64Array, length, false]);
    expect(array.buffer.byteLength > array.byteLength).toBe(backend === 'native' && length >= 2 ** 18);
  }
});

// A sanitizer's build, which RESIDUA_ADDON names, takes its work arrays from the heap.
it.runIf(process.platform === 'linux' && !process.env.RESIDUA_ADDON)('keeps work memory from call to call', () => {
  configure({ backend: 'native', threads: 2 });
  loadAddon().setSlowPage({ seconds: 0 });
  // This fills 32 MB, or 8000 small pages, and gives up before it has made any array for JavaScript.
  const task = { leaves: macroLeaves(boxMesh(2)), glued: new Int32Array(), marks: Int8Array.of(30, 30) };
  const faults = (): number => {
    const before = process.resourceUsage().minorPageFault;
    expect(kernels().bisect({ ...task, expected: 1e6, limit: 1e6 })).toBe('too many leaves');
    return process.resourceUsage().minorPageFault - before;
  };
  faults();
  expect(Math.min(faults(), faults(), faults())).toBeLessThan(800);
});
