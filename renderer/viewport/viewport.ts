// The element that shows a Scene, and asks for a finer one when the camera has moved.
import { screenEm } from '../../core/view/camera/framing.js';
import { Picker } from '../../core/view/camera/pick.js';
import { type Pixel, type Stretch, stretchesOf, strokeEnds } from '../../core/view/camera/sight.js';
import { type Figure, layOut } from '../../core/view/figure/figure.js';
import type { Layer } from '../../core/view/layers/layer.js';
import { type Camera, DEFAULT_CAMERA, type Size, type Theme } from '../../core/view/options.js';
import type { Trace } from '../../core/view/probe/probe.js';
import type { Pick, Scene } from '../../core/view/scene/scene.js';
import { mix, THEMES } from '../../core/view/scene/theme.js';
import { Gestures, type Tool, type ViewportEvents } from './gestures.js';
import { drawMarks } from './marks.js';
import { type Painter, paintFigure, SOFTWARE_PAINTER } from './painter.js';
import { drawProbeLine } from './probe-marks.js';
import { WebglPainter } from './webgl.js';

export type { Tool, ViewportEvents };

/** Milliseconds of quiet before a finer Scene is asked for, and before the picture is drawn with more samples. */
const DETAIL_DELAY = 120;
const POLISH_DELAY = 250;
/** Milliseconds before a lost context is replaced; doubled each time, in case this Scene is what kills it. */
const RECOVERY_DELAY = 300;
/** Beyond this zoom, even a complete Scene is rebased to keep single precision sharp. */
const REBASE_ZOOM = 3;

const KEYS_HELP = 'Picture. Arrow keys move or turn it, plus and minus zoom, 0 shows all of it.';

/** The Scene with every other part faded. */
function stressing(scene: Scene, name: string | null): Scene {
  if (!scene.parts.some((part) => part.name === name)) return scene;
  const { neutral } = THEMES[scene.theme];
  const parts = scene.parts.map((part) =>
    part.name === name ? part : { ...part, colour: mix(part.colour, neutral, 0.7) },
  );
  const repaint = <T extends Layer>(layer: T): T =>
    layer.part === undefined ? layer : { ...layer, paint: parts[layer.part].colour };
  const lines = scene.lines.map((layer) =>
    parts[layer.part ?? -1]?.name === name ? { ...layer, width: 2 * layer.width } : repaint(layer),
  );
  return { ...scene, parts, surfaces: scene.surfaces.map(repaint), lines };
}

/** Shows a Scene in an element, which it fills, with the layout of the printed figure. */
export class Viewport {
  private readonly root = document.createElement('div');
  private readonly picture = document.createElement('canvas');
  private readonly overlay = document.createElement('canvas');
  private readonly listeners = new Map<string, Set<(payload: never) => void>>();
  private readonly lifetime = new AbortController();
  private readonly observer = new ResizeObserver(() => this.changed());
  private readonly gestures: Gestures;
  private readonly timers = { frame: 0, detail: 0, polish: 0, recovery: 0 };
  private webgl: WebglPainter | undefined;
  private losses = 0;
  private scene: Scene | null = null;
  /** The Scene is new to the pointer. A moving camera waits for a pause, since each search takes a pass over it. */
  private unread = false;
  private trace: Trace | undefined;
  private camera = DEFAULT_CAMERA;
  private theme: Theme | undefined;
  private stressed: string | null = null;
  /** What the Scene was made for, or what has been asked for since. */
  private served: ViewportEvents['detail'] | undefined;
  private laidOut: { scene: Scene; camera: Camera; figure: Figure; picker: Picker; stretches?: Stretch[] } | undefined;

  constructor(element: HTMLElement) {
    const { root, picture, overlay } = this;
    root.style.cssText =
      'position:relative;width:100%;height:100%;overflow:hidden;touch-action:none;user-select:none;outline-offset:-2px';
    root.tabIndex = 0;
    root.setAttribute('role', 'application');
    root.setAttribute('aria-label', KEYS_HELP);
    for (const canvas of [picture, overlay]) canvas.style.cssText = 'position:absolute;inset:0;width:100%;height:100%';
    root.append(picture, overlay);
    element.append(root);
    const stage = {
      state: () => this.state(),
      pick: (x: number, y: number) => this.pick(x, y),
      strokeEnds: (from: Pixel, to: Pixel) => {
        const state = this.state();
        return state && strokeEnds(state.picker, state.figure.clip, from, to);
      },
      move: (camera: Camera) => this.move(camera),
      emit: this.emit.bind(this),
      redrawOverlay: () => this.drawOverlay(),
    };
    this.gestures = new Gestures(root, stage, this.lifetime.signal);
    this.observer.observe(root);
    this.startWebgl();
    // A canvas does not wait for a font, nor redraw when it comes.
    const redraw = (): void => this.changed();
    if (!document.fonts.check('12px Arimo')) document.fonts.load('12px Arimo').then(redraw, redraw);
  }

  /** In CSS pixels. */
  get size(): Size {
    return { width: this.root.clientWidth, height: this.root.clientHeight };
  }

  get backend(): Painter['backend'] {
    return this.painter.backend;
  }

  /** The camera stays as it is. */
  setScene(scene: Scene | null): void {
    this.scene = scene;
    this.unread = true;
    this.served = scene === null ? undefined : { camera: scene.camera, size: this.size };
    if (scene === null || this.painter !== this.webgl) this.webgl?.clear();
    this.changed();
  }

  /** The probe's line, which has to be made for the present Scene. */
  setTrace(trace: Trace | undefined): void {
    this.trace = trace;
    if (this.laidOut) this.laidOut.stretches = undefined;
    if (this.timers.frame === 0) this.drawOverlay();
  }

  /** Fires no `camera` event, so linked views cannot loop. */
  setCamera(camera: Camera): void {
    if (JSON.stringify(camera) === JSON.stringify(this.camera)) return;
    this.camera = camera;
    this.changed();
  }

  /** Overrides the Scene's own theme. */
  setTheme(theme: Theme): void {
    this.theme = theme;
    this.changed();
  }

  setTool(tool: Tool): void {
    this.gestures.setTool(tool);
  }

  /** Stresses one boundary or region of a bare mesh. */
  highlightPart(name: string | null): void {
    if (name === this.stressed) return;
    this.stressed = name;
    this.changed();
  }

  /** Returns the function that stops listening. */
  on<K extends keyof ViewportEvents>(event: K, listener: (payload: ViewportEvents[K]) => void): () => void {
    const listeners = this.listeners.get(event) ?? new Set();
    this.listeners.set(event, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  dispose(): void {
    this.lifetime.abort();
    this.observer.disconnect();
    cancelAnimationFrame(this.timers.frame);
    for (const timer of [this.timers.detail, this.timers.polish, this.timers.recovery]) clearTimeout(timer);
    this.webgl?.dispose();
    this.webgl = this.laidOut = undefined;
    this.scene = null;
    this.listeners.clear();
    // A canvas gives up its pixels at once only when it is shrunk.
    this.picture.width = this.overlay.width = 0;
    this.root.remove();
  }

  private get painter(): Painter {
    const { webgl, scene } = this;
    return webgl === undefined || webgl.lost || (scene !== null && !webgl.suits(scene)) ? SOFTWARE_PAINTER : webgl;
  }

  private startWebgl(): void {
    this.webgl?.dispose();
    const webgl = WebglPainter.create();
    this.webgl = webgl;
    if (webgl === undefined) {
      if (this.losses > 0) this.recoverLater();
      return;
    }
    webgl.canvas.style.display = 'none';
    this.root.append(webgl.canvas);
    const onLoss = (): void => {
      if (this.webgl === webgl) this.recoverLater();
    };
    webgl.canvas.addEventListener('webglcontextlost', onLoss, { signal: this.lifetime.signal, once: true });
  }

  /** Until then the view is drawn in software. */
  private recoverLater(): void {
    const recover = (): void => {
      this.startWebgl();
      this.changed();
    };
    this.timers.recovery = window.setTimeout(recover, RECOVERY_DELAY * 2 ** Math.min(this.losses++, 8));
  }

  private emit<K extends keyof ViewportEvents>(event: K, payload: ViewportEvents[K]): void {
    for (const listener of this.listeners.get(event) ?? []) listener(payload as never);
  }

  private move(camera: Camera): void {
    this.setCamera(camera);
    this.emit('camera', camera);
  }

  /** Lettering in CSS pixels: smaller than in print, since a screen is not shrunk to a column. */
  private get em(): number {
    return screenEm(this.size);
  }

  private state(): Viewport['laidOut'] {
    if (this.laidOut === undefined && this.scene !== null) {
      const scene = stressing({ ...this.scene, theme: this.theme ?? this.scene.theme }, this.stressed);
      const figure = layOut(scene, this.camera, this.size, this.em);
      this.laidOut = { scene, camera: this.camera, figure, picker: new Picker(scene, figure.projection) };
    }
    return this.laidOut;
  }

  private pick(x: number, y: number): Pick | null {
    const state = this.state();
    if (state === undefined) return null;
    const { left, top, right, bottom } = state.figure.clip;
    return x >= left && x <= right && y >= top && y <= bottom ? state.picker.at(x, y) : null;
  }

  /** Any number of changes make one drawing, a quick one; a fine one follows when they cease. */
  private changed(): void {
    const { timers } = this;
    if (this.lifetime.signal.aborted) return;
    this.laidOut = undefined;
    this.root.dataset.drawn = 'no';
    clearTimeout(timers.detail);
    clearTimeout(timers.polish);
    timers.detail = window.setTimeout(() => {
      this.gestures.hoverAgain();
      this.askForDetail();
    }, DETAIL_DELAY);
    timers.frame ||= requestAnimationFrame(() => {
      timers.frame = 0;
      this.draw(1);
      if (this.unread) this.gestures.hoverAgain();
      this.unread = false;
      if (devicePixelRatio < 2) timers.polish = window.setTimeout(() => this.draw(2), POLISH_DELAY);
    });
  }

  private askForDetail(): void {
    const { scene, served, camera, size } = this;
    if (scene === null || served === undefined || size.width === 0) return;
    const close = Math.max(camera.zoom, served.camera.zoom) > REBASE_ZOOM;
    const pose = ({ centre, zoom, azimuth, tilt }: Camera): string => String([centre, zoom, close && [azimuth, tilt]]);
    const resized =
      Math.abs(size.width / served.size.width - 1) + Math.abs(size.height / served.size.height - 1) > 0.08;
    const moved = pose(camera) !== pose(served.camera);
    if (!(((close || !scene.complete) && (moved || resized)) || (scene.kind === 'curve' && resized))) return;
    this.served = { camera, size };
    this.emit('detail', this.served);
  }

  private draw(fineness: number): void {
    const { picture, overlay, root, painter } = this;
    const [width, height] = [this.size.width, this.size.height].map((side) => Math.round(side * devicePixelRatio));
    if (width === 0 || height === 0) return;
    for (const canvas of [picture, overlay])
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const scene = this.state()?.scene;
    picture.style.visibility = scene === undefined ? 'hidden' : '';
    if (scene !== undefined) paintFigure(picture, painter, scene, this.camera, this.em * devicePixelRatio, fineness);
    this.drawOverlay();
    root.dataset.backend = painter.backend;
    root.dataset.drawn = scene === undefined ? 'no' : fineness > 1 || devicePixelRatio >= 2 ? 'fine' : 'quick';
  }

  private drawOverlay(): void {
    const context = this.overlay.getContext('2d');
    if (context === null) return;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, this.size.width + 1, this.size.height + 1);
    const marks = this.gestures.marks();
    drawMarks(context, marks);
    const state = this.state();
    if (state !== undefined && this.trace !== undefined) {
      state.stretches ??= stretchesOf(state.picker, state.figure.clip, this.trace);
      drawProbeLine(context, state.stretches, state.figure.clip, state.scene.theme);
    }
    // Chromium may go on showing a canvas that was only cleared.
    this.overlay.style.visibility = marks.length === 0 && !state?.stretches?.length ? 'hidden' : '';
  }
}
