import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { inBytes, LIMITS } from '../core/base/limits.js';
import { cliPath, runProgram } from './support/cli.js';
import { fieldText, folderWith } from './support/formats.js';
import { projectPath } from './support/paths.js';

describe('a small file that unpacks to 3 GB', () => {
  const zeros = Array<Buffer>(300).fill(gzipSync('0\n'.repeat(5e6)));
  const start = gzipSync(`branch\n1 1 -1\nt u\n#t 0\n#u\n${fieldText('P1', [0])}`);
  const files = {
    'a.gz': Buffer.concat([start, ...zeros]),
    'a.dat': 'macro file name: a.gz\n',
    'peak.cjs': "process.on('exit', () => console.log(process.resourceUsage().maxRSS));",
  };

  it.each(['branch a.gz -toc', 'field a.gz -max', 'solve a.dat'])('is refused within 500 MB by %s', async (command) => {
    const args = ['-r', './peak.cjs', cliPath, ...command.split(' ')];
    const { status, stdout, stderr } = await runProgram(process.execPath, args, { cwd: folderWith(files) });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/a.gz: the gzip data unpacks to over 50 times/)]);
    expect(1024 * Number(/\d+\n$/.exec(stdout))).toBeLessThan(500e6);
  });
});

it('the manual states every limit', () => {
  const page = readFileSync(projectPath('docs', 'limits.md'), 'utf8');
  const spelt = (key: string, limit: number): string =>
    key.endsWith('Bytes') ? inBytes(limit) : limit >= 1e6 ? `${limit / 1e6} million` : limit.toLocaleString('en-US');
  const missing = Object.entries(LIMITS).filter(([key, limit]) => !page.includes(`| ${spelt(key, limit)} `));
  expect(missing).toEqual([]);
});
