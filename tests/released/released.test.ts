// Holds today's build to what each release did. README.md says what is promised, and how to freeze a release.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { projectPath } from '../support/paths.js';
import { breaks } from './digest.js';
import { PARTS, Project } from './observe.js';

const here = projectPath('tests', 'released');
const releases = readdirSync(here, { withFileTypes: true }).filter((entry) => entry.isDirectory());

const scratch = mkdtempSync(join(tmpdir(), 'residua-released-'));
afterAll(() => rmSync(scratch, { recursive: true }));

describe.concurrent.each(releases.map(({ name }) => name))('what worked with the release %s', (release) => {
  const read = (name: string) => JSON.parse(readFileSync(join(here, release, name), 'utf8'));
  const expected = read('expected.json');
  const corrections: Record<string, Record<string, string>> = read('corrections.json');
  const project = () => new Project(mkdtempSync(join(scratch, release)), join(here, release), projectPath());

  it.each(PARTS)('gives the same results: %s', async (part) => {
    const found = breaks(await project().observe(part), expected[part]);
    const corrected = Object.keys(corrections[part] ?? {});
    expect(found.filter((line) => !corrected.some((place) => line.startsWith(place)))).toEqual([]);
    // A correction that excuses nothing would hide the next break there.
    expect(corrected.filter((place) => !found.some((line) => line.startsWith(place)))).toEqual([]);
  });

  it('fits the published types', async () => {
    expect(await project().typeErrors()).toBe('');
  });

  it('is served on the same routes, with the stored preferences', async () => {
    expect(breaks(await project().serve(), expected.serve)).toEqual([]);
  });
});

describe('the comparison', () => {
  const was = { steps: [{ estimate: 0.25 }], output: 'P1\n0.5 1e-17\n' };

  it('allows rounding and new keys', () => {
    expect(breaks({ steps: [{ estimate: 0.25 + 1e-9, more: 1 }], output: 'P1\n0.5000000001 0\n' }, was)).toEqual([]);
  });

  it.each([
    { steps: [{ estimate: 0.250001 }] },
    { steps: [{ estimate: null }] },
    { steps: [{ eta: 0.25 }] },
    { steps: [{ estimate: 0.25 }, { estimate: 0.1 }] },
    { output: 'P2\n0.5 0\n' },
    { output: 'P1\n-0.5 0\n' },
    { output: 'P1\n0.5\n' },
  ])('finds the break in %j', (change) => {
    expect(breaks({ ...was, ...change }, was)).toHaveLength(1);
  });
});
