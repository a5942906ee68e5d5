// Listens to the mouse, touches and keys on a viewport.
import type { Pixel } from '../../core/view/camera/sight.js';
import type { Figure } from '../../core/view/figure/figure.js';
import type { Mark } from '../../core/view/figure/marks.js';
import { type Camera, DEFAULT_CAMERA, type Size, type Vec3 } from '../../core/view/options.js';
import type { Pick, Scene } from '../../core/view/scene/scene.js';
import { THEMES } from '../../core/view/scene/theme.js';
import { afterKey, orbited, panned, zoomed } from './navigation.js';
import { type HandlePlane, PlaneHandle } from './plane-handle.js';

export type Tool = 'navigate' | 'probe';

export interface ViewportEvents {
  /** The user moved the camera. */
  camera: Camera;
  /** What is under the pointer. It comes again whenever the picture changes. */
  hover: Pick | null;
  click: Pick | null;
  /** The cut plane is being dragged. */
  plane: HandlePlane;
  /** The ends of a stroke of the probe tool. */
  probe: readonly [Pick, Pick];
  /** A Scene built for this camera and size would look better than the present one. */
  detail: { readonly camera: Camera; readonly size: Size };
}

/** What gestures act on. */
export interface GestureTarget {
  /** Undefined while there is no Scene. The figure is in CSS pixels. */
  state(): { scene: Scene; camera: Camera; figure: Figure } | undefined;
  pick(x: number, y: number): Pick | null;
  strokeEnds(from: Pixel, to: Pixel): ViewportEvents['probe'] | undefined;
  move(camera: Camera): void;
  emit<K extends keyof ViewportEvents>(event: K, payload: ViewportEvents[K]): void;
  redrawOverlay(): void;
}

type Place = { readonly clientX: number; readonly clientY: number };

/** A press that moves less than this, in pixels, is a click. */
const CLICK_SLOP = 4;

/** Turns mouse, touch and keys into camera moves and events. */
export class Gestures {
  private tool: Tool = 'navigate';
  private drag: { x: number; y: number; moved: boolean; follow(x: number, y: number): void } | undefined;
  private readonly touches = new Map<number, [number, number]>();
  private draggedPlane: HandlePlane | undefined;
  /** The probe tool's stroke, while it is being made. */
  private stroke: readonly [Pixel, Pixel] | undefined;
  /** Where in the window the pointer rests on the picture. */
  private pointer: Place | undefined;
  private hoverFrame = 0;

  constructor(
    private readonly element: HTMLElement,
    private readonly stage: GestureTarget,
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
    this.tool = tool;
    this.element.style.cursor = tool === 'probe' ? 'crosshair' : '';
    this.stage.redrawOverlay();
  }

  /** The plane's handle, or the stroke of the probe tool. */
  marks(): Mark[] {
    const theme = this.stage.state()?.scene.theme;
    if (theme === undefined || this.stroke === undefined) return this.handle()?.marks() ?? [];
    return [{ kind: 'line', points: this.stroke.flat(), width: 1, colour: THEMES[theme].faint }];
  }

  /** The picture has changed, perhaps under a pointer that has not moved. */
  hoverAgain(): void {
    if (this.pointer !== undefined) this.look();
  }

  private handle(): PlaneHandle | undefined {
    const state = this.stage.state();
    if (state?.scene.plane === undefined || state.scene.kind === 'curve' || this.tool !== 'navigate') return undefined;
    return new PlaneHandle(state.scene, this.draggedPlane ?? state.scene.plane, state.figure.projection);
  }

  private place({ clientX, clientY }: Place): [number, number] {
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
    const follow = (toX: number, toY: number): void => {
      if (handle !== undefined && grip >= 0) {
        this.draggedPlane = handle.dragged(grip, toX - x, toY - y);
        stage.emit('plane', this.draggedPlane);
      } else if (plain && this.tool === 'probe') {
        this.stroke = [
          [x, y],
          [toX, toY],
        ];
        const ends = stage.strokeEnds(...this.stroke);
        if (ends !== undefined) stage.emit('probe', ends);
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
    } else if (drag === undefined) this.hover(event);
    else if (drag.moved || Math.hypot(x - drag.x, y - drag.y) >= CLICK_SLOP) {
      if (!drag.moved) this.hover(undefined);
      drag.moved = true;
      drag.follow(x, y);
    }
  }

  private release(event: PointerEvent): void {
    const clicked = this.drag?.moved === false && event.type === 'pointerup' && event.button === 0;
    this.touches.delete(event.pointerId);
    this.drag = this.draggedPlane = this.stroke = undefined;
    this.stage.redrawOverlay();
    if (clicked) this.stage.emit('click', this.stage.pick(...this.place(event)));
  }

  /** At most one search per frame. */
  private hover(pointer: Place | undefined): void {
    this.pointer = pointer;
    cancelAnimationFrame(this.hoverFrame);
    // Leaving is told at once, so that it cannot wipe out what the next element says.
    if (pointer === undefined) this.look();
    else this.hoverFrame = requestAnimationFrame(() => this.look());
  }

  private look(): void {
    const point = this.pointer && this.place(this.pointer);
    const onGrip = point !== undefined && (this.handle()?.gripAt(...point) ?? -1) >= 0;
    if (this.tool === 'navigate') this.element.style.cursor = onGrip ? 'grab' : '';
    this.stage.emit('hover', point === undefined ? null : this.stage.pick(...point));
  }
}
