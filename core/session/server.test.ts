import { once } from 'node:events';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { scratchFolder } from '../../tests/support/paths.js';
import { decode, encode } from '../protocol/wire.js';
import { startServer } from './server.js';

// Vitest fails the run for an unhandled rejection, which is what would end a real server.
async function serve() {
  vi.stubEnv('RESIDUA_SETTINGS', scratchFolder());
  const server = await startServer({ files: [] }, 0);
  onTestFinished(() => server.close());
  return async () => {
    const socket = new WebSocket(`${server.url.replace('http', 'ws')}session`, { origin: new URL(server.url).origin });
    await once(socket, 'open');
    return socket;
  };
}

async function ask(socket: WebSocket, method: unknown, question: unknown) {
  socket.send(encode({ id: 7, method, question }));
  return decode((await once(socket, 'message'))[0]);
}

const WELCOMED = { id: 7, answer: { folder: process.cwd() } };
const array = (length: unknown) => ({ $array: 'Uint8Array', length, offset: 0 });

it.each([
  ['null', encode(null)],
  ['text', 'null'],
  ['nothing', new Uint8Array()],
  ['a header that is cut off', Uint8Array.of(255, 255, 255, 255)],
  ['arrays that overlap', encode([new Uint8Array(100), array(100)])],
  ['an array with no length', encode([array({ length: 0 })])],
])('closes only the connection that sends %s', async (_, bytes) => {
  const connect = await serve();
  const [sender, other] = [await connect(), await connect()];
  sender.send(bytes);
  expect((await once(sender, 'close'))[0]).toBe(1007);
  expect(await ask(other, 'welcome', null)).toMatchObject(WELCOMED);
});

it('answers any request, whatever it holds', async () => {
  const socket = await (await serve())();
  // No text among the values is the name of a file that could be written.
  const leaf = fc.constantFrom(null, true, 0, -1, Number.NaN, '', [], {});
  const names =
    'path folder mesh kind source subject frame quantity options draft text run command end rows header page workspace tabs';
  const record = (value) => fc.dictionary(fc.constantFrom(...names.split(' ')), value, { maxKeys: 12 });
  const methods =
    'remember list open close check inspect claim keep steer follow cancel scene probe trace pickedLine profile range exportData toString';
  const request = fc.asyncProperty(
    fc.oneof(fc.constantFrom(...methods.split(' ')), leaf),
    fc.oneof(leaf, record(fc.oneof(leaf, record(leaf)))),
    async (method, question) => {
      expect(await ask(socket, method, question)).toMatchObject({ id: 7 });
    },
  );
  await fc.assert(request, { seed: 1, numRuns: 600 });
  expect(await ask(socket, 'welcome', null)).toMatchObject(WELCOMED);
});
