// The WebSocket to the server.
import { SERVER_ENDED, type ToWindow } from '../../core/protocol/messages.js';
import { decode, encode } from '../../core/protocol/wire.js';
import type { Listener } from './host.js';

/** Milliseconds between attempts, and for which a lost connection counts as a mere interruption. */
const [RETRY, PATIENCE] = [500, 5000];

/** Whether another server has taken this one's port: it does not know the secret in the page's address. */
const isReplaced = (): Promise<boolean> =>
  fetch('start', { signal: AbortSignal.timeout(2000) }).then(
    ({ status }) => status === 403,
    () => false,
  );

/** Connects to the server, and again whenever the connection is lost. */
export function stayConnected(listener: Listener): void {
  let patience: ReturnType<typeof setTimeout> | undefined;
  const wait = () => {
    patience = setTimeout(() => listener.lost('unreachable'), PATIENCE);
  };
  const attempt = () => {
    const socket = new WebSocket(new URL('session', location.href.replace(/^http/, 'ws')));
    let opened = false;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      opened = true;
      clearTimeout(patience);
      listener.connected((message) => socket.send(encode(message)));
    };
    socket.onmessage = ({ data }) => listener.message(decode(new Uint8Array(data)) as ToWindow);
    socket.onclose = async ({ code }) => {
      if (opened) {
        listener.lost('interrupted');
        wait();
      }
      if (code === SERVER_ENDED || (!opened && (await isReplaced()))) {
        clearTimeout(patience);
        listener.lost('ended');
      } else setTimeout(attempt, RETRY);
    };
  };
  wait();
  attempt();
}
