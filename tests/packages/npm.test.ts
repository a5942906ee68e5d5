import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { toolPath } from '../../scripts/lib/project.mjs';
import { projectPath } from '../support/paths.js';
import { expectFieldCommand, sampleFolder, solveWith, succeed } from './installed.js';

const outside = mkdtempSync(join(tmpdir(), 'residua-packages-'));
afterAll(() => rmSync(outside, { recursive: true, force: true }));

const commandIn = (project: string) => join(project, 'node_modules', '.bin', 'residua');

/** Makes a user's project that depends on Residua. */
async function install(project: string, ...args: string[]): Promise<void> {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args], { cwd: project });
}

const libraryUser = `import { expr, integrate, interpolate, readMesh, Space } from 'residua';

const omega = await readMesh('square.geo');
const uh = interpolate(new Space(omega, 'P2'), expr\`x^2 + y\`);
const total: number = integrate(omega, expr\`\${uh}\`, { order: 2 });
console.log(total);

// @ts-expect-error This is no error if the package has no types.
export const wrong = () => new Space(42);
`;

function itWorksIn(project: string): void {
  it('solves on the addon', async () => {
    expect((await solveWith(commandIn(project))).backend).toBe('native');
  });

  it('has the field command', () => expectFieldCommand(commandIn(project)));

  it('has a typed library that runs on the addon', async () => {
    writeFileSync(join(project, 'user.ts'), libraryUser);
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
    await succeed(process.execPath, [toolPath('typescript', 'tsc'), ...options, 'user.ts'], { cwd: project });
    const { stdout, stderr } = await succeed(process.execPath, [join(project, 'user.js')], { cwd: sampleFolder() });
    expect(Number(stdout)).toBeCloseTo(5 / 6, 12);
    expect(stderr).toBe(''); // the JavaScript kernels would have announced themselves
  });

  it('serves the workbench', async () => {
    const server = spawn(commandIn(project), ['serve', '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void server.kill());
    let url: string | undefined;
    for await (const line of createInterface(server.stdout)) {
      url = /http:\/\/\S+/.exec(line)?.[0];
      if (url !== undefined) break;
    }
    expect(await (await fetch(url ?? 'no address was printed')).text()).toContain('<script');
  });

  it('leaves Electron out', () => {
    expect(existsSync(join(project, 'node_modules', 'electron'))).toBe(false);
  });
}

describe('the tarball', () => {
  const project = join(outside, 'from tarball é');
  let tarball: string;
  beforeAll(async () => {
    await succeed('npm', ['pack', '--pack-destination', outside]);
    tarball = join(outside, readdirSync(outside).find((name) => name.endsWith('.tgz')) ?? '');
    await install(project, tarball);
  });

  itWorksIn(project);

  describe('with install scripts off', () => {
    const project = join(outside, 'no-scripts');
    const installed = join(project, 'node_modules', 'residua');
    const binaries = join(installed, 'build', 'addon');
    beforeAll(() => install(project, '--ignore-scripts', tarball));

    it('solves on each variant of the addon that it brings', async () => {
      for (const variant of process.arch === 'x64' ? ['avx512', 'avx2', 'portable'] : ['portable']) {
        expect((await solveWith(commandIn(project))).backend).toBe('native');
        rmSync(join(binaries, `residua-${variant}.node`));
      }
    });

    it('works without an addon for this system, says so, and compiles one when it can', async () => {
      writeFileSync(join(binaries, 'probe.node'), 'a binary for another system');
      const withoutCompiler = { cwd: installed, env: { PATH: '' } };
      const { stderr } = await succeed(process.execPath, ['scripts/install.mjs'], withoutCompiler);
      expect(stderr).toMatch(/needs cmake, g\+\+.*slower JavaScript kernels/s);
      expect(await solveWith(commandIn(project))).toEqual({ backend: 'js', stderr: expect.stringMatching(/slower/) });

      await succeed('npm', ['rebuild', 'residua'], { cwd: project });
      expect((await solveWith(commandIn(project))).backend).toBe('native');
    });
  });
});

describe('the last commit, installed through git', () => {
  const project = join(outside, 'from-git');
  beforeAll(async () => {
    const commit = (await succeed('git', ['rev-parse', 'HEAD'])).stdout.trim();
    await install(project, `git+${pathToFileURL(projectPath())}#${commit}`);
  });

  itWorksIn(project);
});
