// Asks the session for the exact value under the pointer.
import type { Probed } from '../../core/protocol/probe-requests.js';
import { type Contents, MESH } from '../../core/protocol/subject.js';
import type { ColourScale, Pick } from '../../core/view/scene/scene.js';
import { coordinate } from '../charts/probe-line.js';
import { within } from '../format.js';
import { ask, latestOnly } from '../host/client.js';
import { setState } from '../state/store.js';

/** A picture that is on show. */
export interface Shown extends Probed {
  readonly contents: Contents;
  readonly scale?: ColourScale;
}

/** Each coordinate with four digits of what is in view along its axis. */
function place(point: readonly number[], { axes, min, max }: Contents, zoom: number): string[] {
  const extents = axes.map((_, axis) => max[axis] - min[axis]);
  const inView = Math.max(...extents) / zoom;
  return axes.map((name, axis) => `${name} = ${coordinate(point[axis], Math.min(extents[axis] || inView, inView), 4)}`);
}

/** Tells the status bar what is under the pointer in one pane. */
export class Readout {
  private readonly asking = latestOnly();
  /** A new object each time that the pointer comes onto the picture. Answers to an earlier visit are dropped. */
  private visit: object | undefined;

  show(pick: Pick, { subject, options, contents, scale }: Shown, zoom: number): void {
    this.visit ??= {};
    const { visit } = this;
    const say = (entries: readonly string[]) => {
      if (visit === this.visit) setState({ readout: entries.join('\u2003') });
    };
    const element = `element ${pick.cell}`;
    if (subject.quantity === MESH) {
      const part = pick.part ? [`${pick.part.boundary ? 'boundary' : 'region'} ${pick.part.name}`] : [];
      say([...place(pick.point, contents, zoom), ...part, element]);
      return;
    }
    const span = scale ? scale.max - scale.min : 0;
    this.asking(() =>
      ask('probe', { subject, options, pick }).then(
        ({ point, name, value }) =>
          say([...place(point, contents, zoom), `${name} = ${within(value, span, 6)}`, element]),
        () => say([]),
      ),
    );
  }

  /** Leaves alone what another pane or a plot has said. */
  clear(): void {
    if (this.visit !== undefined) setState({ readout: '' });
    this.visit = undefined;
  }
}
