import { type Bridge, PORT_CHANNEL } from '../../core/protocol/bridge.js';
import type { Host } from './host.js';

export function desktopHost(desktop: Bridge): Host {
  return {
    desktop,
    start(listener) {
      let port: MessagePort | undefined;
      window.addEventListener('message', ({ source, data, ports: [next] }) => {
        if (source !== window || data !== PORT_CHANNEL) return;
        if (port !== undefined) listener.lost();
        port = next;
        next.onmessage = (event) => listener.message(event.data);
        listener.connected((message) => next.postMessage(message));
      });
      desktop.onNotice(listener.notice);
      return desktop.ready();
    },
    async pathsOf(files) {
      return files.map((file) => {
        const path = desktop.pathOf(file);
        if (path === '') throw new Error(`${file.name} is not on the disk; save it first, then drop it`);
        return path;
      });
    },
    exportTarget: (suggestion) => desktop.chooseTarget(suggestion),
    deliver() {},
    isTemporary: () => false,
    copy: (text) => desktop.copy(text),
    report: (state) => void desktop.report(state),
  };
}
