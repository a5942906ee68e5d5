import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { manifest } from '../scripts/lib/project.mjs';
import { cliPath, residua, runProgram } from './support/cli.js';
import { scratchFolder } from './support/paths.js';

describe('residua', () => {
  it('prints its version and its commands', async () => {
    expect((await residua(['--version'])).stdout).toBe(`residua ${manifest.version}\n`);
    expect((await residua(['--help'])).stdout).toMatch(/residua serve.*residua solve.*residua field.*residua branch/s);
  });

  it.each([['solve', 'absent.dat'], ['sovle'], ['constructor'], ['--unknown']])(
    'refuses %s with status 2 and no stack',
    async (...args) => {
      const { status, stdout, stderr } = await residua(args);
      expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
      expect(stderr).toContain(args.at(-1));
      expect(stderr).not.toMatch(/^\s+at /m);
    },
  );
});

describe.runIf(process.platform === 'linux')('residua in a shell', () => {
  const shell = (script: string) =>
    runProgram('bash', ['-c', script, process.execPath, cliPath], { cwd: scratchFolder() });

  it.each(['field', 'branch'])('is %s through a link of that name', async (name) => {
    const link = join(scratchFolder(), name);
    symlinkSync(cliPath, link);
    const [linked, direct] = await Promise.all([runProgram(link, ['-help']), residua([name, '-help'])]);
    expect(linked).toEqual(direct);
    expect(linked.stdout + linked.stderr).not.toContain('residua serve [FILE');
  });

  it('ends quietly when its reader has gone', async () => {
    const result = await shell('exec 3> >(true); wait $!; "$0" "$1" --help >&3');
    expect(result).toMatchObject({ status: 0, stderr: '' });
  });

  it('fails on a full disk', async () => {
    const result = await shell('"$0" "$1" --help > /dev/full');
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('the disk is full') });
  });

  it('fails when only the start of its output fits', async () => {
    const result = await shell('printf "%1000s" > out; ulimit -f 1; "$0" "$1" --help >> out');
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot write the standard output') });
  });
});
