import { fileName } from '../../core/protocol/commands.js';
import type { ServerStart, ToWindow } from '../../core/protocol/messages.js';
import { decode, encode } from '../../core/protocol/wire.js';
import type { Host, Listener } from './host.js';

function connect(listener: Listener): void {
  const socket = new WebSocket(new URL('session', location.href.replace(/^http/, 'ws')));
  let opened = false;
  socket.binaryType = 'arraybuffer';
  socket.onopen = () => {
    opened = true;
    listener.connected((message) => socket.send(encode(message)));
  };
  socket.onmessage = ({ data }) => listener.message(decode(new Uint8Array(data)) as ToWindow);
  socket.onclose = () => {
    if (opened) listener.lost();
    setTimeout(() => connect(listener), 1000);
  };
}

export function browserHost(): Host {
  let transfers = '';
  let unsaved = false;
  const separator = () => (transfers.startsWith('/') ? '/' : '\\');
  const pathIn = (batch: string, name: string) => [transfers, batch, name].join(separator());
  const addressOf = (path: string) => `files/${path.split(separator()).slice(-2).map(encodeURIComponent).join('/')}`;
  const isTemporary = (path: string) => path.startsWith(transfers);
  return {
    async start(listener) {
      const start = (await (await fetch('start')).json()) as ServerStart;
      transfers = start.transfers;
      window.addEventListener('beforeunload', (event) => unsaved && event.preventDefault());
      connect(listener);
      listener.notice({ type: 'launch', launch: start.launch });
    },
    pathsOf(files) {
      const batch = crypto.randomUUID();
      const upload = async (file: File) => {
        const path = pathIn(batch, file.name);
        const response = await fetch(addressOf(path), { method: 'PUT', body: file }).catch(() => undefined);
        if (!response?.ok) throw new Error(`${file.name} could not be sent to the workbench; is it a folder?`);
        return path;
      };
      return Promise.all(files.map(upload));
    },
    exportTarget: async (suggestion) => pathIn(crypto.randomUUID(), fileName(suggestion)),
    deliver(paths) {
      for (const path of paths.filter(isTemporary)) {
        Object.assign(document.createElement('a'), { href: addressOf(path), download: fileName(path) }).click();
      }
    },
    isTemporary,
    copy: (text) => navigator.clipboard.writeText(text),
    report(state) {
      unsaved = state.unsaved.length > 0;
    },
  };
}
