// How the camera is panned, turned and zoomed.
import type { Projection } from '../../core/view/geometry/projection.js';
import { clamp, minus, plus } from '../../core/view/geometry/vectors.js';
import { type Camera, DEFAULT_CAMERA, type Vec3 } from '../../core/view/options.js';

/** Double precision has nothing more to show beyond the last. */
const ZOOMS = [0.1, 1e18];
const DEGREES_PER_PIXEL = 0.4;
const KEY_PIXELS = 25;
const KEY_ZOOM = 1.25;

/** The picture follows a drag of so many pixels. */
export function panned(camera: Camera, projection: Projection, dx: number, dy: number): Camera {
  return { ...camera, centre: projection.toWorld(projection.x - dx, projection.y - dy) };
}

export function orbited(camera: Camera, dx: number, dy: number): Camera {
  const azimuth = ((((camera.azimuth - dx * DEGREES_PER_PIXEL + 180) % 360) + 360) % 360) - 180;
  const tilt = clamp(camera.tilt + dy * DEGREES_PER_PIXEL, -90, 90);
  return { ...camera, azimuth: Math.round(10 * azimuth) / 10, tilt: Math.round(10 * tilt) / 10 };
}

/** `anchor` keeps its place in the picture. */
export function zoomed(camera: Camera, projection: Projection, factor: number, anchor: Vec3): Camera {
  const zoom = Number(clamp(camera.zoom * factor, ZOOMS[0], ZOOMS[1]).toPrecision(6));
  return { ...camera, zoom, centre: plus(anchor, minus(projection.centre, anchor), camera.zoom / zoom) };
}

const ARROWS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const ALONG_AXES: Readonly<Record<string, Partial<Camera>>> = {
  x: { azimuth: 90, tilt: 0 },
  y: { azimuth: 0, tilt: 0 },
  z: { azimuth: 0, tilt: 90 },
};

/** The camera after a key press, or undefined if the key means nothing here. */
export function afterKey(
  event: KeyboardEvent,
  camera: Camera,
  projection: Projection,
  turns: boolean,
): Camera | undefined {
  const { key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return undefined;
  if (key in ARROWS) {
    const [dx, dy] = ARROWS[key].map((step) => step * KEY_PIXELS);
    return turns && !event.shiftKey ? orbited(camera, dx, dy) : panned(camera, projection, -dx, -dy);
  }
  if (key === '+' || key === '=' || key === '-')
    return zoomed(camera, projection, key === '-' ? 1 / KEY_ZOOM : KEY_ZOOM, projection.centre);
  if (key === '0' || key === 'Home') return DEFAULT_CAMERA;
  return turns && key in ALONG_AXES ? { ...camera, ...ALONG_AXES[key] } : undefined;
}
