// The host of a page in Electron.
import { type Bridge, PORT_CHANNEL } from '../../core/protocol/bridge.js';
import { type Host, liesIn } from './host.js';

export function desktopHost(desktop: Bridge): Host {
  let folders: string[] = [];
  return {
    desktop,
    page: 'window',
    async start(listener) {
      let port: MessagePort | undefined;
      window.addEventListener('message', ({ source, data, ports: [next] }) => {
        if (source !== window || data !== PORT_CHANNEL) return;
        if (port !== undefined) listener.lost('interrupted');
        port = next;
        next.onmessage = (event) => listener.message(event.data);
        listener.connected((message) => next.postMessage(message));
      });
      desktop.onNotice(listener.notice);
      folders = await desktop.ready();
      return undefined;
    },
    async pathsOf(files) {
      return files.map((file) => {
        const path = desktop.pathOf(file);
        if (path === '') throw new Error(`${file.name} is not on the disk; save it first, then drop it`);
        return path;
      });
    },
    deliver() {},
    isTemporary: (path) => liesIn(path, folders),
    copy: (text) => desktop.copy(text),
    report: (state) => void desktop.report(state),
  };
}
