// Sends requests to the session, and matches its answers to them.
import type { Bridge, Notice } from '../../core/protocol/bridge.js';
import type { Launch } from '../../core/protocol/launch.js';
import type { Answer, Question, RequestName, ToSession } from '../../core/protocol/messages.js';
import type { Fault } from '../../core/protocol/problem-check.js';
import type { RunEvent } from '../../core/protocol/run-requests.js';
import { browserHost } from './browser.js';
import { desktopHost } from './desktop.js';
import type { Link } from './host.js';

const { desktop } = window as { desktop?: Bridge };
export const host = desktop ? desktopHost(desktop) : browserHost();

export class Refusal extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

export const LOST = host.desktop
  ? 'the process that reads and draws ended unexpectedly, perhaps for lack of memory'
  : 'the connection to residua serve was lost';

const owed = new Map<number, { resolve(answer: never): void; reject(error: Error): void }>();
const unsent: ToSession[] = [];
let send: ((message: ToSession) => void) | undefined;
let hopeless = false;
let lastId = 0;

/** Puts a request to the session. It waits for the end of an interruption, but no longer. */
export function ask<M extends RequestName>(method: M, question: Question<M>): Promise<Answer<M>> {
  if (hopeless) return Promise.reject(new Error(LOST));
  const message = { id: ++lastId, method, question } as ToSession;
  if (send === undefined) unsent.push(message);
  else send(message);
  return new Promise((resolve, reject) => owed.set(message.id, { resolve, reject }));
}

export function connect(on: {
  event(run: string, event: RunEvent): void;
  notice(notice: Notice): void;
  connection(link: Link): void;
}): Promise<Launch | undefined> {
  return host.start({
    connected(sender) {
      [send, hopeless] = [sender, false];
      for (const message of unsent.splice(0)) send(message);
      on.connection('connected');
    },
    lost(link) {
      [send, hopeless, unsent.length] = [undefined, link !== 'interrupted', 0];
      for (const { reject } of owed.values()) reject(new Error(LOST));
      owed.clear();
      on.connection(link);
    },
    message(message) {
      if ('run' in message) return on.event(message.run, message.event);
      const request = owed.get(message.id);
      owed.delete(message.id);
      if ('fault' in message) request?.reject(new Refusal(message.fault));
      else request?.resolve(message.answer as never);
    },
    notice: on.notice,
  });
}

/** Runs one task at a time. Of those that come meanwhile only the last is run, since it makes the others obsolete. */
export function latestOnly(): (task: () => Promise<void>) => void {
  let next: (() => Promise<void>) | undefined;
  let working = false;
  return async (task) => {
    next = task;
    if (working) return;
    working = true;
    try {
      while (next !== undefined) {
        const current: () => Promise<void> = next;
        next = undefined;
        await current();
      }
    } finally {
      working = false;
    }
  };
}
