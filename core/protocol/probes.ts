import type { ViewOptions } from '../view/options.js';
import { lineProfile, probe } from '../view/probe.js';
import type { Handlers } from './messages.js';
import type { ProbeRequests } from './probe-requests.js';
import type { Sources } from './sources.js';

export function probeHandlers(sources: Sources): Handlers<ProbeRequests> {
  // `probe` keeps its preparations for as long as it is given the same object.
  let known: ViewOptions | undefined;
  return {
    probe: async ({ subject, options, pick }) => {
      const same = known && JSON.stringify(known) === JSON.stringify(options) ? known : options;
      known = same;
      return probe(await sources.field(subject), same, pick);
    },
    profile: async ({ subject, options, from, to }) => lineProfile(await sources.field(subject), options, from, to),
  };
}
