// Asks the session for the picture of one pane, whenever that is out of date.
import type { Trace } from '../../core/protocol/probe-requests.js';
import { MESH } from '../../core/protocol/subject.js';
import type { Pick } from '../../core/view/scene/scene.js';
import { lineOf } from '../charts/probe-line.js';
import { ask, latestOnly } from '../host/client.js';
import { complain, messageOf } from '../state/feedback.js';
import { changeProblem, changeTab, getState, setState, type Tab, tabById } from '../state/store.js';
import { focusOf, isWorking, seriesOf, subjectOf } from '../state/subjects.js';
import { changeView, optionsOf } from '../state/view-options.js';
import { Viewport } from '../viewport/viewport.js';
import { Readout, type Shown } from './readout.js';

export interface PaneState {
  readonly waiting: boolean;
  /** The frame in the picture. */
  readonly frame?: number;
  readonly fault?: string;
}

interface Target {
  readonly id: number;
  readonly quantity: string;
}

/** Keeps a viewport's picture in step with the store, and writes the user's gestures back to it. */
export class PanePainter {
  readonly viewport: Viewport;
  private target: Target | undefined;
  private state: PaneState = { waiting: false };
  private shown: Shown | undefined;
  /** What the next round of drawing has to ask for, besides the probe's line. */
  private stale = false;
  private stroke: { readonly picks: readonly [Pick, Pick]; readonly shown: Shown } | undefined;
  private outcome: Omit<PaneState, 'waiting'> = {};
  private requests = 0;
  private readonly drawing = latestOnly();
  private readonly readout = new Readout();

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
    viewport.on('probe', (picks) => {
      this.stroke = this.shown && { picks, shown: this.shown };
      this.drawLine();
    });
    viewport.on('hover', (pick) => {
      const tab = tabById(this.target?.id ?? null);
      if (pick && tab && this.shown) this.readout.show(pick, this.shown, tab.camera.zoom);
      else this.readout.clear();
    });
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

  private blank(): void {
    this.shown = undefined;
    this.readout.clear();
    this.viewport.setScene(null);
    this.viewport.setTrace(undefined);
  }

  aimAt(id: number, quantity: string): void {
    this.target = { id, quantity };
    this.stroke = undefined;
    this.outcome = {};
    this.blank();
    this.set({ waiting: this.state.waiting });
  }

  /** Asks for the picture of the present state. Calls that come while one is being made merge into one. */
  draw(): void {
    this.stale = true;
    this.drawLine();
  }

  /** As `draw`, when only the probe has changed. They share a queue, so that the line always belongs to the picture. */
  drawLine(): void {
    const request = ++this.requests;
    if (!this.state.waiting) this.set({ ...this.state, waiting: true });
    this.drawing(async () => {
      const { target } = this;
      const began = performance.now();
      if (target !== undefined) await this.update(target);
      if (this.target === undefined) return;
      this.set({ ...this.outcome, waiting: request !== this.requests });
      // While the solver works, drawing leaves it at least half of the time.
      const { latestRun } = tabById(this.target.id)?.problem ?? {};
      if (isWorking(latestRun)) await new Promise((go) => setTimeout(go, Math.min(1000, performance.now() - began)));
    });
  }

  private async update(target: Target): Promise<void> {
    await this.takeStroke(target);
    if (target !== this.target) return;
    if (!this.stale) {
      const trace = this.shown && (await this.traceOn(this.shown, target));
      if (target === this.target) this.viewport.setTrace(trace);
      return;
    }
    this.stale = false;
    const outcome = await this.fetch(target).catch((error) => {
      if (target === this.target) this.blank();
      return { fault: messageOf(error) };
    });
    if (target === this.target) this.outcome = outcome;
  }

  private async takeStroke({ id, quantity }: Target): Promise<void> {
    if (this.stroke === undefined) return;
    const { picks, shown } = this.stroke;
    this.stroke = undefined;
    const line = await ask('pickedLine', { subject: shown.subject, options: shown.options, picks }).catch(complain);
    if (line) changeTab(id, (tab) => ({ line, focus: quantity === MESH ? focusOf(tab) : quantity }));
  }

  private async traceOn({ subject, options, contents }: Shown, { id }: Target): Promise<Trace | undefined> {
    const tab = tabById(id);
    if (tab === undefined || !getState().probing) return undefined;
    // The probe's plot tells of a failure, and the picture is still worth showing.
    return ask('trace', { subject, options, ...lineOf(tab.line, contents) }).catch(() => undefined);
  }

  private async fetch(target: Target): Promise<{ frame?: number }> {
    const { viewport } = this;
    const tab = tabById(target.id);
    const subject = tab && subjectOf(tab, target.quantity);
    const contents = tab && seriesOf(tab)?.contents;
    if (tab === undefined || subject === undefined || contents === undefined) {
      this.blank();
      return {};
    }
    const { size } = viewport;
    const options = optionsOf(tab, subject.quantity, getState().theme);
    const [scene, trace] = await Promise.all([
      ask('scene', { subject, options, size }),
      this.traceOn({ subject, options, contents }, target),
    ]);
    if (target !== this.target) return {};
    viewport.setScene(scene);
    viewport.setTrace(trace);
    const { kind, plane, isoValue, parts, scale } = scene;
    this.shown = { subject, options, contents, scale };
    changeTab(tab.id, ({ drawn }) => ({
      drawn: { ...drawn, [subject.quantity]: { kind, plane, isoValue, parts, scale, size } },
    }));
    return { frame: subject.frame };
  }

  dispose(): void {
    this.target = undefined;
    this.readout.clear();
    this.set({ waiting: false });
    this.viewport.dispose();
  }
}
