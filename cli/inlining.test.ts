import { execFileSync } from 'node:child_process';
import { cachedDataVersionTag } from 'node:v8';
import { expect, it } from 'vitest';
import { INLINING, limitInlining } from './inlining.js';

it('lowers a limit that this V8 still has', () => {
  const options = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' });
  const usual = new RegExp(`default: ${INLINING.flag}=(\\d+)`).exec(options)?.[1];
  expect(Number(usual)).toBeGreaterThan(INLINING.limit);
  // The tag is a hash of V8's version and of the flags in force.
  const before = cachedDataVersionTag();
  limitInlining();
  expect(cachedDataVersionTag()).not.toBe(before);
});
