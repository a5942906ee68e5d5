// The workbench over HTTP and a WebSocket. Its user may read and write files, so only the loopback interface is
// served, every address starts with a secret, and requests that another site's page makes are refused.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, createWriteStream, existsSync, mkdirSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type WebSocket, WebSocketServer } from 'ws';
import { InputError } from '../base/errors.js';
import type { Launch } from '../protocol/launch.js';
import { SERVER_ENDED, type ServerStart, type ToSession } from '../protocol/messages.js';
import { decode, encode } from '../protocol/wire.js';
import { makeBackend, type SessionBackend } from './backend.js';
import { makeScratchFolder, removeFolder } from './folders.js';
import { pageFile } from './page.js';
import { Session } from './session.js';

/** The part of the address after the secret, or undefined if the request is not the user's own. */
function admit({ headers: { host = '', origin }, url = '' }: IncomingMessage, token: string): string | undefined {
  // Any port will do, since a tunnel may end at another. A name of somebody else's that resolves to us will not.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(host)) return undefined;
  if (origin !== undefined && origin !== `http://${host}`) return undefined;
  const [expected, given] = [Buffer.from(`/${token}/`), Buffer.from(url.slice(0, token.length + 2))];
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
  return url.slice(expected.length).split('?')[0];
}

async function transfer(request: IncomingMessage, response: ServerResponse, path: string): Promise<void> {
  if (request.method === 'PUT') {
    mkdirSync(dirname(path), { recursive: true });
    await pipeline(request, createWriteStream(path));
    response.end();
  } else if (existsSync(path)) {
    response.writeHead(200, { 'content-type': 'application/octet-stream', 'content-disposition': 'attachment' });
    await pipeline(createReadStream(path), response);
  } else response.writeHead(404).end('No such file.\n');
}

async function respond(request: IncomingMessage, response: ServerResponse, route: string, start: ServerStart) {
  const [, kind, batch, encoded] = /^(files|uploads)\/([\w-]+)\/([^/]+)$/.exec(route) ?? [];
  const name = decodeURIComponent(encoded ?? '');
  if (batch !== undefined && !/[\\/]|^\.+$/.test(name)) {
    await transfer(request, response, join(kind === 'files' ? start.transfers : start.uploads, batch, name));
  } else if (route === 'start') {
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(start));
  } else {
    const file = await pageFile(route, `ws://${request.headers.host}`);
    response.writeHead(file ? 200 : 404, file?.headers).end(file?.body ?? 'No such page.\n');
  }
}

function attend(socket: WebSocket, backend: SessionBackend): void {
  const session = new Session(backend, (message) => socket.send(encode(message)));
  const answer = async (bytes: Buffer) => session.receive(decode(bytes) as ToSession);
  // What is no request cannot be answered, and ends its own connection only.
  socket.on('message', (bytes: Buffer) => answer(bytes).catch(() => socket.close(1007)));
  socket.on('error', () => socket.terminate());
  socket.on('close', () => void session.end());
}

export async function startServer(launch: Launch, port: number): Promise<{ url: string; close(): Promise<void> }> {
  const server = createServer({ requestTimeout: 0 });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(({ code, message }: NodeJS.ErrnoException) => {
    const cause = code === 'EADDRINUSE' ? 'it is in use' : code === 'EACCES' ? 'permission denied' : message;
    throw new InputError(`cannot listen on port ${port}: ${cause}; choose another with --port`);
  });
  const token = randomBytes(16).toString('hex');
  const scratch = makeScratchFolder();
  const backend = makeBackend(scratch);
  const { runs, workspaces } = backend;
  const start = { launch, transfers: join(scratch, 'files'), uploads: workspaces.uploads, kept: workspaces.root };
  const sockets = new WebSocketServer({ noServer: true });
  server.on('request', (request, response) => {
    const route = admit(request, token);
    if (route === undefined) response.writeHead(403).end('Use the whole address that residua serve printed.\n');
    else respond(request, response, route, start).catch(() => response.destroy());
  });
  server.on('upgrade', (request, socket, head) => {
    if (admit(request, token) === 'session' && request.headers.origin !== undefined) {
      sockets.handleUpgrade(request, socket, head, (client) => attend(client, backend));
    } else socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      const closed = [...sockets.clients].map((client) => once(client, 'close'));
      // The pages are told that no waiting will bring this address back. One that does not answer is not waited for.
      for (const client of sockets.clients) client.close(SERVER_ENDED);
      const impatience = setTimeout(() => {
        for (const client of sockets.clients) client.terminate();
      }, 1000);
      server.close();
      server.closeAllConnections();
      await Promise.all(closed);
      clearTimeout(impatience);
      await Promise.all([runs.end(), workspaces.written()]);
      removeFolder(scratch);
      workspaces.tidy();
    },
  };
}
