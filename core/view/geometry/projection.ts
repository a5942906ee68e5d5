/**
 * The orthographic projection that every back end and the pointer share. With the viewer's unit vectors r (right), u
 * (up) and b (backward), the centre c and s pixels per unit, a point p appears at
 *
 *   (x0 + s (p - c).r,  y0 - s (p - c).u),   at the depth s (p - c).b.
 *
 * Rows of pixels count downwards, hence the minus. The three vectors are orthonormal, so the inverse is the transpose
 * (Foley, van Dam, Feiner and Hughes, "Computer Graphics: Principles and Practice", 1990, on parallel projections).
 */
import { type Camera, DEFAULT_CAMERA, type Vec3 } from '../options.js';
import { type Box, dot, extentOf, middleOf, minus, plus, scaledBy } from './vectors.js';

/** A graph of values over one coordinate, a flat picture in the xy plane, or one that can be turned. */
export type PictureKind = 'curve' | 'plane' | 'space';

/** In pixels, from the top left. */
export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** The viewer's right, up and backward directions. */
function viewAxes(kind: PictureKind, { azimuth, tilt }: Camera): [Vec3, Vec3, Vec3] {
  const [turn, lift] = (kind === 'space' ? [azimuth, tilt] : [0, 90]).map((degrees) => (degrees * Math.PI) / 180);
  const [sine, cosine] = [Math.sin(turn), Math.cos(turn)];
  // The cosine of a right angle is not quite 0 in floating point, and a flat picture must have no depth.
  const [high, level] = lift === Math.PI / 2 ? [1, 0] : [Math.sin(lift), Math.cos(lift)];
  return [
    [cosine, sine, 0],
    [-sine * high, cosine * high, level],
    [sine * level, -cosine * level, high],
  ];
}

/** Carries points of the world to pixels. The third coordinate is the distance towards the viewer, in pixels too. */
export class Projection {
  readonly right: Vec3;
  readonly up: Vec3;
  readonly back: Vec3;
  readonly centre: Vec3;
  /** Pixels per unit of the world. */
  readonly scale: number;
  /** The pixel where `centre` appears. */
  readonly x: number;
  readonly y: number;

  /** `eye` turns the viewer by so many degrees to the right, without any other change. */
  constructor({ kind, bounds }: { kind: PictureKind; bounds: Box }, camera: Camera, area: Rectangle, eye = 0) {
    const extent = extentOf(bounds);
    const fitting = (seen: Camera): number => {
      // Along a unit vector a, a box with the sides e reaches over the sum of |a_i| e_i.
      const [width, height] = viewAxes(kind, seen).map((axis) => dot(axis.map(Math.abs), extent));
      return Math.min((area.right - area.left) / width, (area.bottom - area.top) / height);
    };
    // Never closer than from the usual side, so that a long body does not leap forward as it turns end on.
    const scale = Math.min(fitting(camera), fitting(DEFAULT_CAMERA));
    const [right, up, back] = viewAxes(kind, camera);
    const angle = (eye * Math.PI) / 180;
    this.right = plus(scaledBy(right, Math.cos(angle)), back, -Math.sin(angle));
    this.up = up;
    this.back = plus(scaledBy(back, Math.cos(angle)), right, Math.sin(angle));
    const centre = camera.centre ?? middleOf(bounds);
    this.centre = kind === 'space' ? centre : [centre[0], centre[1], 0];
    this.scale = (Number.isFinite(scale) ? scale : 1) * camera.zoom;
    this.x = (area.left + area.right) / 2;
    this.y = (area.top + area.bottom) / 2;
  }

  toScreen(point: Vec3): Vec3 {
    const offset = scaledBy(minus(point, this.centre), this.scale);
    return [this.x + dot(offset, this.right), this.y - dot(offset, this.up), dot(offset, this.back)];
  }

  toWorld(x: number, y: number, depth = 0): Vec3 {
    const offset = plus(plus(scaledBy(this.right, x - this.x), this.up, this.y - y), this.back, depth);
    return plus(this.centre, offset, 1 / this.scale);
  }

  /** `toScreen` for the positions of a layer. */
  layerToScreen({ origin, unit }: { origin: Vec3; unit: number }, positions: Float32Array): Float64Array {
    const shift = this.toScreen(origin);
    const factor = unit * this.scale;
    const screen = new Float64Array(positions.length);
    for (const [c, [x, y, z]] of [
      scaledBy(this.right, factor),
      scaledBy(this.up, -factor),
      scaledBy(this.back, factor),
    ].entries()) {
      for (let i = 0; i < positions.length; i += 3) {
        screen[i + c] = shift[c] + x * positions[i] + y * positions[i + 1] + z * positions[i + 2];
      }
    }
    return screen;
  }
}
