// The program of the utility process that answers the window.
import { makeBackend } from '../core/session/backend.js';
import { Session } from '../core/session/session.js';

const [scratch] = process.argv.slice(2);
const backend = makeBackend(scratch, { fleeting: process.env.RESIDUA_OWN_WINDOW !== undefined });

process.parentPort.on('message', ({ ports: [port] }) => {
  const session = new Session(backend, (message) => port.postMessage(message));
  port.on('message', ({ data }) => void session.receive(data));
  port.on('close', () => void session.end());
  port.start();
});
