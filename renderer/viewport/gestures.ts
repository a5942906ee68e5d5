import type { Figure } from '../../core/view/figure/figure.js';
import type { Mark } from '../../core/view/figure/marks.js';
import { type Camera, DEFAULT_CAMERA, type Size, type Vec3 } from '../../core/view/options.js';
import type { Pick, Scene } from '../../core/view/scene.js';
import { THEMES } from '../../core/view/theme.js';
import { afterKey, orbited, panned, zoomed } from './navigation.js';
import { disc, type Plane, PlaneHandle } from './plane-handle.js';

export type Tool = 'navigate' | 'probe';

export interface ViewportEvents {
  /** The user moved the camera. */
  camera: Camera;
  hover: Pick | null;
  click: Pick | null;
  /** The cut plane is being dragged. */
  plane: Plane;
  /** A line was drawn with the probe tool. */
  probe: { readonly from: Vec3; readonly to: Vec3 };
  /** A Scene built for this camera and size would look better than the present one. */
  detail: { readonly camera: Camera; readonly size: Size };
}

/** What gestures act on. */
export interface Stage {
  /** Undefined while there is no Scene. The figure is in CSS pixels. */
  state(): { scene: Scene; camera: Camera; figure: Figure } | undefined;
  pick(x: number, y: number): Pick | null;
  move(camera: Camera): void;
  emit<K extends keyof ViewportEvents>(event: K, payload: ViewportEvents[K]): void;
  redrawOverlay(): void;
}

/** A press that moves less than this, in pixels, is a click. */
const CLICK_SLOP = 4;

/** Turns mouse, touch and keys into camera moves and events. */
export class Gestures {
  private tool: Tool = 'navigate';
  private drag: { x: number; y: number; moved: boolean; follow(x: number, y: number): void } | undefined;
  private readonly touches = new Map<number, [number, number]>();
  private draggedPlane: Plane | undefined;
  private line: ViewportEvents['probe'] | undefined;
  private hoverFrame = 0;

  constructor(
    private readonly element: HTMLElement,
    private readonly stage: Stage,
    signal: AbortSignal,
  ) {
    const on = <K extends keyof HTMLElementEventMap>(
      type: K,
      listener: (event: HTMLElementEventMap[K]) => void,
    ): void => element.addEventListener(type, listener, { signal, passive: false });
    on('pointerdown', (event) => this.press(event));
    on('pointermove', (event) => this.follow(event));
    on('pointerup', (event) => this.release(event));
    on('pointercancel', (event) => this.release(event));
    on('pointerleave', () => this.hover(undefined));
    on('wheel', (event) => {
      event.preventDefault();
      const pixels = event.deltaY * [1, 30, 300][event.deltaMode];
      // A pinch on a touchpad arrives as small steps with the control key.
      this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), ...this.place(event));
    });
    on('dblclick', () => stage.move(DEFAULT_CAMERA));
    on('contextmenu', (event) => event.preventDefault());
    on('keydown', (event) => {
      const state = stage.state();
      const camera = state && afterKey(event, state.camera, state.figure.projection, state.scene.kind === 'space');
      if (camera === undefined) return;
      event.preventDefault();
      event.stopPropagation();
      stage.move(camera);
    });
    signal.addEventListener('abort', () => cancelAnimationFrame(this.hoverFrame));
  }

  setTool(tool: Tool): void {
    if (tool !== this.tool) this.line = undefined;
    this.tool = tool;
    this.element.style.cursor = tool === 'probe' ? 'crosshair' : '';
    this.stage.redrawOverlay();
  }

  /** The plane's handle and the probe's line. */
  marks(): Mark[] {
    const state = this.stage.state();
    const marks = this.handle()?.marks() ?? [];
    if (state === undefined || this.line === undefined) return marks;
    const ends = [this.line.from, this.line.to].map((point) => state.figure.projection.toScreen(point).slice(0, 2));
    for (const halo of [1.2, 0]) {
      const colour = THEMES[state.scene.theme][halo > 0 ? 'paper' : 'accent'];
      marks.push({ kind: 'line', points: ends.flat(), width: 2 + 2 * halo, colour });
      for (const [x, y] of ends) marks.push({ kind: 'fill', points: disc(x, y, 3.5 + halo), colour });
    }
    return marks;
  }

  private handle(): PlaneHandle | undefined {
    const state = this.stage.state();
    if (state?.scene.plane === undefined || state.scene.kind === 'curve' || this.tool !== 'navigate') return undefined;
    return new PlaneHandle(state.scene, this.draggedPlane ?? state.scene.plane, state.figure.projection);
  }

  private place({ clientX, clientY }: MouseEvent): [number, number] {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** The point under a pixel: in space, on the surface that is seen there. */
  private pointAt(x: number, y: number): Vec3 {
    const state = this.stage.state();
    if (state === undefined) return [0, 0, 0];
    const { projection } = state.figure;
    const picked = state.scene.kind === 'space' ? this.stage.pick(x, y) : null;
    return projection.toWorld(x, y, picked === null ? 0 : projection.toScreen(picked.point)[2]);
  }

  private zoom(factor: number, x: number, y: number): void {
    const state = this.stage.state();
    if (state) this.stage.move(zoomed(state.camera, state.figure.projection, factor, this.pointAt(x, y)));
  }

  private press(event: PointerEvent): void {
    const { stage } = this;
    const state = stage.state();
    if (state === undefined) return;
    const [x, y] = this.place(event);
    this.touches.set(event.pointerId, [x, y]);
    this.element.setPointerCapture(event.pointerId);
    const plain = event.button === 0 && !event.shiftKey;
    const handle = this.handle();
    const grip = plain ? (handle?.gripAt(x, y) ?? -1) : -1;
    const from = this.tool === 'probe' && plain ? this.pointAt(x, y) : undefined;
    const follow = (toX: number, toY: number): void => {
      if (handle !== undefined && grip >= 0) {
        this.draggedPlane = handle.dragged(grip, toX - x, toY - y);
        stage.emit('plane', this.draggedPlane);
      } else if (from !== undefined) {
        this.line = { from, to: this.pointAt(toX, toY) };
        stage.emit('probe', this.line);
      } else if (plain && state.scene.kind === 'space') stage.move(orbited(state.camera, toX - x, toY - y));
      else stage.move(panned(state.camera, state.figure.projection, toX - x, toY - y));
      stage.redrawOverlay();
    };
    this.drag = this.touches.size === 1 ? { x, y, moved: false, follow } : undefined;
  }

  private follow(event: PointerEvent): void {
    const [x, y] = this.place(event);
    const { drag, touches } = this;
    const before = touches.get(event.pointerId);
    const other = [...touches].find(([id]) => id !== event.pointerId)?.[1];
    if (before !== undefined) touches.set(event.pointerId, [x, y]);
    if (before !== undefined && other !== undefined) {
      const gap = ([u, v]: readonly number[]): number => Math.hypot(u - other[0], v - other[1]) || 1;
      this.zoom(gap([x, y]) / gap(before), ...other);
    } else if (drag === undefined) this.hover([x, y]);
    else if (drag.moved || Math.hypot(x - drag.x, y - drag.y) >= CLICK_SLOP) {
      if (!drag.moved) this.hover(undefined);
      drag.moved = true;
      drag.follow(x, y);
    }
  }

  private release(event: PointerEvent): void {
    const clicked = this.drag?.moved === false && event.type === 'pointerup' && event.button === 0;
    this.touches.delete(event.pointerId);
    this.drag = this.draggedPlane = undefined;
    this.stage.redrawOverlay();
    if (clicked) this.stage.emit('click', this.stage.pick(...this.place(event)));
  }

  /** At most one search per frame. */
  private hover(point: [number, number] | undefined): void {
    cancelAnimationFrame(this.hoverFrame);
    this.hoverFrame = requestAnimationFrame(() => {
      const onGrip = point !== undefined && (this.handle()?.gripAt(...point) ?? -1) >= 0;
      if (this.tool === 'navigate') this.element.style.cursor = onGrip ? 'grab' : '';
      this.stage.emit('hover', point === undefined ? null : this.stage.pick(...point));
    });
  }
}
