// The handle by which the cut plane is dragged.
import type { Mark } from '../../core/view/figure/marks.js';
import type { Projection } from '../../core/view/geometry/projection.js';
import { clamp, cornersOf, dot, minus, normalised, perAxis, plus, scaledBy } from '../../core/view/geometry/vectors.js';
import type { Vec3 } from '../../core/view/options.js';
import type { Scene } from '../../core/view/scene/scene.js';
import { THEMES } from '../../core/view/scene/theme.js';

export type HandlePlane = NonNullable<Scene['plane']>;

/** In pixels. */
const LENGTH = 56;
const GRIP = 11;

export function disc(x: number, y: number, radius: number): number[] {
  return Array.from({ length: 24 }, (_, i) => [
    x + radius * Math.cos((i * Math.PI) / 12),
    y + radius * Math.sin((i * Math.PI) / 12),
  ]).flat();
}

/** Few digits, for the command line that reproduces the view. */
const rounded = (vector: Vec3, step: number): Vec3 =>
  perAxis((c) => Number((Math.round(vector[c] / step) * step).toPrecision(15)));

/** A pin on the cut plane. Its foot slides the plane along the normal, and its head turns it. */
export class PlaneHandle {
  private readonly foot: Vec3;
  private readonly screen: readonly [Vec3, Vec3];

  constructor(
    private readonly scene: Scene,
    private readonly plane: HandlePlane,
    private readonly projection: Projection,
  ) {
    const { origin, normal } = plane;
    const near = projection.toScreen(origin);
    const seen = near[0] > 0 && near[0] < 2 * projection.x && near[1] > 0 && near[1] < 2 * projection.y;
    this.foot = seen ? origin : plus(projection.centre, normal, dot(minus(origin, projection.centre), normal));
    this.screen = [
      projection.toScreen(this.foot),
      projection.toScreen(plus(this.foot, normal, LENGTH / projection.scale)),
    ];
  }

  /** 0 for the foot, 1 for the head, -1 for neither. */
  gripAt(x: number, y: number): number {
    return this.screen.findIndex((point) => Math.hypot(point[0] - x, point[1] - y) < GRIP);
  }

  /** The plane after a grip was dragged by so many pixels. */
  dragged(grip: number, dx: number, dy: number): HandlePlane {
    const { projection, foot, scene } = this;
    const { normal } = this.plane;
    const [across, upward, towards] = [projection.right, projection.up, projection.back].map((axis) =>
      dot(axis, normal),
    );
    const step = 10 ** Math.floor(Math.log10(1 / projection.scale));
    if (grip === 1) {
      const [x, y] = [across + dx / LENGTH, upward - dy / LENGTH];
      const z =
        scene.axes.length > 2 && scene.kind === 'space'
          ? Math.sqrt(Math.max(0, 1 - x * x - y * y)) * (towards < 0 ? -1 : 1)
          : 0;
      return {
        origin: foot,
        normal: rounded(
          normalised(plus(plus(scaledBy(projection.right, x), projection.up, y), projection.back, z)),
          0.01,
        ),
      };
    }
    // Seen end on, the normal has no direction on the screen; dragging up then pulls the plane along it.
    const squared = across ** 2 + upward ** 2;
    const pixels = squared > 0.04 ? (dx * across - dy * upward) / squared : -dy;
    const limits = cornersOf(scene.bounds).map((corner) => dot(minus(corner, foot), normal));
    const distance = clamp(pixels / projection.scale, Math.min(...limits), Math.max(...limits));
    return { origin: rounded(plus(foot, normal, distance), step), normal };
  }

  marks(): Mark[] {
    const { paper, accent } = THEMES[this.scene.theme];
    const [foot, head] = this.screen;
    return [1.5, 0].flatMap((halo): Mark[] => {
      const colour = halo > 0 ? paper : accent;
      return [
        { kind: 'line', points: [foot[0], foot[1], head[0], head[1]], width: 2 + 2 * halo, colour },
        { kind: 'fill', points: disc(foot[0], foot[1], 6.5 + halo), colour },
        { kind: 'fill', points: disc(head[0], head[1], 4 + halo), colour },
      ];
    });
  }
}
