import type { Handlers } from '../protocol/messages.js';
import type { ProbeRequests } from '../protocol/probe-requests.js';
import { lineProfile, lineTrace, pickedLine, probe, valueName } from '../view/probe/probe.js';
import type { Sources } from './sources.js';

export const probeHandlers = (sources: Sources): Handlers<ProbeRequests> => ({
  probe: async ({ subject, options, pick }) => {
    const field = await sources.field(subject);
    return { ...probe(field, options, pick), name: valueName(field, options, subject.quantity) };
  },
  profile: async ({ subject, options, from, to }) => {
    const field = await sources.field(subject);
    return { ...lineProfile(field, options, from, to), name: valueName(field, options, subject.quantity) };
  },
  pickedLine: async ({ subject, options, picks }) => pickedLine(await sources.drawable(subject), options, picks),
  trace: async ({ subject, options, from, to }) =>
    lineTrace(await sources.drawable(subject), options, { from, to }, await sources.topography(options)),
});
