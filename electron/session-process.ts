// Runs a window's session in a process of its own.
import { MessageChannelMain, type UtilityProcess, utilityProcess, type WebContents } from 'electron';
import { PORT_CHANNEL } from '../core/protocol/bridge.js';
import { appFile } from '../core/session/page.js';

/** The process that answers a page. If it dies, the page is given another. */
export class SessionProcess {
  private child: UtilityProcess | undefined;
  private page: WebContents | undefined;

  constructor(private readonly scratch: string) {
    this.start();
  }

  private start(): UtilityProcess {
    const child = utilityProcess.fork(appFile('electron', 'session.cjs'), [this.scratch], { serviceName: 'Session' });
    this.child = child;
    child.once('exit', () => {
      if (this.child !== child) return;
      this.child = undefined;
      // The pause keeps a session that cannot start from taking the machine with it.
      setTimeout(() => this.page?.isDestroyed() === false && this.connect(this.page), 500);
    });
    return child;
  }

  connect(page: WebContents): void {
    this.page = page;
    const { port1, port2 } = new MessageChannelMain();
    (this.child ?? this.start()).postMessage(null, [port1]);
    page.postMessage(PORT_CHANNEL, null, [port2]);
  }

  stop(): void {
    const { child } = this;
    this.child = this.page = undefined;
    child?.kill();
  }
}
