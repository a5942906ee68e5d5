// The few functions that the sandboxed page may call in the main process.
import * as electron from 'electron';
import { type Bridge, NOTICE_CHANNEL, PORT_CHANNEL } from '../core/protocol/bridge.js';

const { contextBridge, ipcRenderer, webUtils } = electron;

const bridge: Bridge = {
  ready: () => ipcRenderer.invoke('ready'),
  report: (state) => ipcRenderer.invoke('report', state),
  chooseFiles: (extensions) => ipcRenderer.invoke('chooseFiles', extensions),
  chooseTarget: (suggestion) => ipcRenderer.invoke('chooseTarget', suggestion),
  copy: (text) => ipcRenderer.invoke('copy', text),
  close: (agreed) => ipcRenderer.invoke('close', agreed),
  onNotice: (listener) => void ipcRenderer.on(NOTICE_CHANNEL, (_, notice) => listener(notice)),
  // `File.path` went in Electron 32, and `webUtils` came in 29.
  pathOf: (file) => webUtils?.getPathForFile(file as File) ?? (file as { path?: string }).path ?? '',
};

contextBridge.exposeInMainWorld('desktop', bridge);

// The page gets the port itself: through the context bridge every scene would be copied once more.
ipcRenderer.on(PORT_CHANNEL, ({ ports }) => window.postMessage(PORT_CHANNEL, location.origin, ports));
