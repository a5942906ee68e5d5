import { MESH, type Subject } from '../../core/protocol/subject.js';
import type { Theme } from '../../core/view/options.js';
import type { Pick } from '../../core/view/scene.js';
import { brief } from '../format.js';
import { ask, latestOnly } from '../host/client.js';
import { messageOf } from '../state/feedback.js';
import { changeProblem, changeTab, getState, setState, type Tab, tabById } from '../state/store.js';
import { focusOf, isWorking, seriesOf, subjectOf } from '../state/subjects.js';
import { changeView, optionsOf } from '../state/view-options.js';
import { Viewport } from '../viewport/viewport.js';

export interface PaneState {
  readonly waiting: boolean;
  /** The frame in the picture. */
  readonly frame?: number;
  readonly fault?: string;
}

/** Keeps a viewport's picture in step with the store, and writes the user's gestures back to it. */
export class Painter {
  readonly viewport: Viewport;
  private target: { readonly id: number; readonly quantity: string } | undefined;
  private state: PaneState = { waiting: false };
  private shown: Subject | undefined;
  private requests = 0;
  private hovers = 0;
  private readonly drawing = latestOnly();
  private readonly probing = latestOnly();

  constructor(
    element: HTMLElement,
    private readonly report: (state: PaneState) => void,
  ) {
    const viewport = new Viewport(element);
    const withTab =
      <T>(react: (value: T, tab: Tab, quantity: string) => void) =>
      (value: T) => {
        const tab = tabById(this.target?.id ?? null);
        if (tab && this.target) react(value, tab, this.target.quantity);
      };
    this.viewport = viewport;
    viewport.on(
      'camera',
      withTab((camera, { id }) => changeTab(id, { camera })),
    );
    viewport.on(
      'plane',
      withTab((plane, { id }, quantity) => changeView(id, quantity, plane)),
    );
    viewport.on(
      'probe',
      withTab((line, tab, quantity) => changeTab(tab.id, { line, focus: quantity === MESH ? focusOf(tab) : quantity })),
    );
    viewport.on(
      'hover',
      withTab((pick, tab, quantity) => this.hover(pick, tab, quantity)),
    );
    viewport.on('detail', () => this.draw());
    viewport.on(
      'click',
      withTab((pick, tab) => {
        if (tab.problem === undefined || pick?.part === undefined) return;
        changeProblem(tab.id, { part: pick.part.name });
        setState({ panel: 'problem', sidebar: true });
      }),
    );
  }

  private set(state: PaneState): void {
    const change = Number(state.waiting) - Number(this.state.waiting);
    this.state = state;
    if (change !== 0) setState(({ painting }) => ({ painting: painting + change }));
    this.report(state);
  }

  aimAt(id: number, quantity: string): void {
    this.target = { id, quantity };
    this.shown = undefined;
    this.viewport.setScene(null);
    this.set({ waiting: this.state.waiting });
  }

  /** Asks for the picture of the present state. Calls that come while one is being made merge into one. */
  draw(): void {
    const request = ++this.requests;
    if (!this.state.waiting) this.set({ ...this.state, waiting: true });
    this.drawing(async () => {
      const { target } = this;
      const began = performance.now();
      const outcome = await this.fetch(getState().theme).catch((error) => {
        if (target === this.target) this.viewport.setScene(null);
        return { fault: messageOf(error) };
      });
      if (this.target === undefined) return;
      this.set({ ...(target === this.target && outcome), waiting: request !== this.requests });
      // While the solver works, drawing leaves it at least half of the time.
      const { job } = tabById(this.target.id)?.problem ?? {};
      if (isWorking(job)) await new Promise((go) => setTimeout(go, Math.min(1000, performance.now() - began)));
    });
  }

  private async fetch(theme: Theme): Promise<{ frame?: number }> {
    const { target, viewport } = this;
    const tab = tabById(target?.id ?? null);
    const subject = tab && target && subjectOf(tab, target.quantity);
    if (tab === undefined || subject === undefined) {
      if (target !== undefined) viewport.setScene(null);
      return {};
    }
    const { size } = viewport;
    const scene = await ask('scene', { subject, options: optionsOf(tab, subject.quantity, theme), size });
    if (target !== this.target) return {};
    viewport.setScene(scene);
    this.shown = subject;
    const { kind, plane, isoValue, parts, scale } = scene;
    changeTab(tab.id, ({ drawn }) => ({
      drawn: { ...drawn, [subject.quantity]: { kind, plane, isoValue, parts, scale, size } },
    }));
    return { frame: subject.frame };
  }

  private hover(pick: Pick | null, tab: Tab, quantity: string): void {
    const hover = ++this.hovers;
    const subject = this.shown;
    if (pick === null || subject === undefined) {
      setState({ readout: '' });
      return;
    }
    const show = (point: readonly number[], what: string | undefined) => {
      const digits = 4 + Math.max(0, Math.round(Math.log10(tab.camera.zoom)));
      const place = point.map((x, axis) => `${'xyz'[axis]} = ${brief(x, Math.min(digits, 16))}`);
      const readout = [...place, ...(what ? [what] : []), `element ${pick.cell}`].join('\u2003');
      if (hover === this.hovers) setState({ readout });
    };
    if (quantity === MESH) {
      const part = pick.part && `${pick.part.boundary ? 'boundary' : 'region'} ${pick.part.name}`;
      show(pick.point.slice(0, seriesOf(tab)?.contents.worldDimension), part);
      return;
    }
    const options = optionsOf(tab, quantity, getState().theme);
    this.probing(() =>
      ask('probe', { subject, options, pick }).then(
        ({ point, value }) => show(point, `${options.label ?? quantity} = ${brief(value, 6)}`),
        () => setState({ readout: '' }),
      ),
    );
  }

  dispose(): void {
    this.target = undefined;
    this.set({ waiting: false });
    this.viewport.dispose();
  }
}
