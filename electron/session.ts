// The program of the utility process that answers the window.
import { Session } from '../core/protocol/session.js';

const [scratch] = process.argv.slice(2);

process.parentPort.on('message', ({ ports: [port] }) => {
  const session = new Session(scratch, (message) => port.postMessage(message));
  port.on('message', ({ data }) => void session.receive(data));
  port.on('close', () => void session.end());
  port.start();
});
