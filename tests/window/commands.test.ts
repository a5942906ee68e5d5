import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { residua } from '../support/cli.js';
import { projectPath, scratchFolder } from '../support/paths.js';
import { Desk, startServe } from './launch.js';

describe('residua serve', () => {
  const desk = new Desk();
  let server: Awaited<ReturnType<typeof startServe>>;
  beforeAll(async () => {
    server = await startServe(desk);
  });
  afterAll(async () => {
    await server.stop();
    await desk.clear();
  });

  async function status(path: string, headers: Record<string, string> = {}): Promise<number | undefined> {
    const [response] = (await once(get(server.url, { path, headers }), 'response')) as [IncomingMessage];
    return response.resume().statusCode;
  }

  it('answers only at its secret address, for its own host and origin', async () => {
    const { hostname, pathname, origin } = new URL(server.url);
    expect([hostname, pathname]).toEqual(['127.0.0.1', expect.stringMatching(/^\/[0-9a-f]{32}\/$/)]);
    expect(await status(pathname, { origin })).toBe(200);
    expect(await status(pathname, { host: 'localhost:9000' })).toBe(200);
    expect(await status('/')).toBe(403);
    expect(await status(`/${'0'.repeat(32)}/`)).toBe(403);
    expect(await status(pathname, { host: 'elsewhere.invalid' })).toBe(403);
    expect(await status(pathname, { origin: 'http://elsewhere.invalid' })).toBe(403);
    expect(await status(`${pathname}../cli.cjs`)).toBe(404);
  });

  it('gives a session only to its own page', async () => {
    const connects = async (address: string, origin: string) => {
      const socket = new WebSocket(address.replace('http', 'ws'), { origin });
      return once(socket, 'open').then(
        () => socket.close() ?? true,
        () => false,
      );
    };
    const { origin } = new URL(server.url);
    expect(await connects(`${server.url}session`, origin)).toBe(true);
    expect(await connects(`${server.url}session`, 'http://elsewhere.invalid')).toBe(false);
    expect(await connects(`${origin}/session`, origin)).toBe(false);
  });

  it('names a port that is taken or is no port', async () => {
    const taken = await residua(['serve', '--port', new URL(server.url).port]);
    expect([taken.status, taken.stderr]).toEqual([2, expect.stringContaining('in use')]);
    expect((await residua(['serve', '--port', '70000'])).stderr).toContain('up to 65535, found "70000"');
  });
});

describe('residua without a window', () => {
  const withoutElectron = () => ({ DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: scratchFolder() });

  it('says why, solves in the terminal and names serve', async () => {
    const problem = join(scratchFolder(), 'small.dat');
    writeFileSync(problem, `macro file name: ${projectPath('examples', 'meshes', 'square.amc')}\n`);
    const env = { ...withoutElectron(), npm_lifecycle_event: 'start' };
    const { status, stdout, stderr } = await residua([problem, '--solve'], { env });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/estimate/i)]);
    expect(stderr).toMatch(/Electron binary is not installed.*npm start -- serve/s);
  });

  it('fails when there is nothing to do without one', async () => {
    const { status, stderr } = await residua([], { env: { ...withoutElectron(), npm_lifecycle_event: undefined } });
    expect([status, stderr]).toEqual([1, expect.stringContaining('residua serve')]);
  });

  it('refuses an unknown option and a missing file', async () => {
    for (const word of ['--slove', 'slove']) {
      const { status, stderr } = await residua([word]);
      expect([status, stderr]).toEqual([2, expect.stringContaining(word)]);
    }
  });
});
