// Answers the requests of the pointer and of the line probe.
import type { Handlers } from '../protocol/messages.js';
import type { ProbeRequests } from '../protocol/probe-requests.js';
import { Prober, valueName } from '../view/probe/probe.js';
import type { Sources } from './sources.js';

export function probeHandlers(sources: Sources): Handlers<ProbeRequests> {
  const prober = new Prober();
  return {
    probe: async ({ subject, options, pick }) => {
      const field = await sources.field(subject);
      return { ...prober.probe(field, options, pick), name: valueName(field, options, subject.quantity) };
    },
    profile: async ({ subject, options, from, to }) => {
      const field = await sources.field(subject);
      return { ...prober.lineProfile(field, options, from, to), name: valueName(field, options, subject.quantity) };
    },
    pickedLine: async ({ subject, options, picks }) =>
      prober.pickedLine(await sources.drawable(subject), options, picks),
    trace: async ({ subject, options, from, to }) =>
      prober.lineTrace(await sources.drawable(subject), options, { from, to }, await sources.topography(options)),
  };
}
