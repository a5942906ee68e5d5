// The host of a page that `residua serve` has served.
import { extensionOf, fileName } from '../../core/formats/file-names.js';
import type { ServerStart } from '../../core/protocol/messages.js';
import { type Host, liesIn } from './host.js';
import { stayConnected } from './socket.js';

const PAGE_KEY = 'residua page';

/** A page leaves its name only as it goes, so that a reload inherits it and a duplicated page does not. */
function inheritName(): string {
  try {
    const name = sessionStorage.getItem(PAGE_KEY) ?? crypto.randomUUID();
    sessionStorage.removeItem(PAGE_KEY);
    window.addEventListener('pagehide', () => sessionStorage.setItem(PAGE_KEY, name));
    return name;
  } catch {
    return crypto.randomUUID(); // Without storage, a reloaded page takes over the tabs that the last one has left.
  }
}

function download(href: string, name: string): void {
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

export function browserHost(): Host {
  let folders = { transfers: '', uploads: '', kept: '' };
  let unsaved = false;
  const separator = () => (folders.transfers.startsWith('/') ? '/' : '\\');
  const addressOf = (path: string) =>
    [
      path.startsWith(folders.uploads) ? 'uploads' : 'files',
      ...path.split(separator()).slice(-2).map(encodeURIComponent),
    ].join('/');
  const isTemporary = (path: string) => liesIn(path, Object.values(folders));
  return {
    page: inheritName(),
    async start(listener) {
      const { launch, ...rest } = (await (await fetch('start')).json()) as ServerStart;
      folders = rest;
      window.addEventListener('beforeunload', (event) => unsaved && event.preventDefault());
      stayConnected(listener);
      return launch;
    },
    pathsOf(files) {
      const batch = crypto.randomUUID();
      const upload = async (file: File) => {
        const path = [folders.uploads, batch, file.name].join(separator());
        const response = await fetch(addressOf(path), { method: 'PUT', body: file }).catch(() => undefined);
        if (!response?.ok) throw new Error(`${file.name} could not be sent to the workbench; is it a folder?`);
        return path;
      };
      return Promise.all(files.map(upload));
    },
    downloadPath(name) {
      // A downloaded problem goes on as the file of its tab, and so has to last as an upload does.
      const folder = extensionOf(name) === 'dat' ? folders.uploads : folders.transfers;
      return [folder, crypto.randomUUID(), fileName(name)].join(separator());
    },
    deliver(paths) {
      for (const path of paths.filter(isTemporary)) download(addressOf(path), fileName(path));
    },
    download: (name, text) => download(URL.createObjectURL(new Blob([text])), name),
    isTemporary,
    copy: (text) => navigator.clipboard.writeText(text),
    report(state) {
      unsaved = state.unsaved;
    },
  };
}
