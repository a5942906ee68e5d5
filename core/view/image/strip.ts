/**
 * The software rasteriser. A depth buffer keeps the nearest surface at each sample (Catmull, "A Subdivision Algorithm
 * for Computer Display of Curved Surfaces", 1974), and a pixel is the mean of its samples. The level is interpolated
 * across a triangle and only then given its colour, so the borders of the bands are lines of the field. A picture is
 * drawn in strips, to bound the memory that its samples take.
 */
import type { Figure } from '../figure/figure.js';
import type { Mark, TextMark } from '../figure/marks.js';
import type { Rectangle } from '../geometry/projection.js';
import { bandOf, LEVEL_SLACK, type Lines, type Rgb, type Surface } from '../layers/layer.js';
import type { Scene } from '../scene/scene.js';
import { colourOf } from '../scene/theme.js';
import { RayCaster } from './ray-cast.js';
import { Slope, scanPolygons, scanSegment, TriangleScan } from './scan.js';
import { lineShows, shadeTriangle, steepness } from './shading.js';

/** The outlines of a text, as polygons. */
export type Letterer = (mark: TextMark) => number[][];

const pack = (red: number, green: number, blue: number): number => (red << 16) | (green << 8) | blue;

function blend(under: number, red: number, green: number, blue: number, rest: number): number {
  return pack(
    red + rest * (under >> 16) + 0.5,
    green + rest * ((under >> 8) & 255) + 0.5,
    blue + rest * (under & 255) + 0.5,
  );
}

/** Some rows of a picture, with several samples per pixel. */
export class Strip {
  private readonly colours: Int32Array;
  /** In pixels. Both are empty for a flat Scene, which is painted layer over layer. */
  private readonly depths: Float32Array;
  private readonly slopes: Float32Array;
  /** Which layer of lines last touched a sample, so that translucent lines do not darken where they meet. */
  private readonly stamps: Uint8Array;
  private readonly width: number;
  private whole: Rectangle = { left: 0, top: 0, right: 0, bottom: 0 };
  private clip = this.whole;
  private stamp = 0;

  constructor(
    private readonly scene: Scene,
    private readonly figure: Figure,
    /** Samples along one side of a pixel. */
    private readonly fineness: number,
    rows: number,
  ) {
    this.width = figure.size.width * fineness;
    const count = this.width * rows * fineness;
    this.colours = new Int32Array(count);
    this.stamps = new Uint8Array(count);
    this.depths = new Float32Array(scene.kind === 'space' ? count : 0);
    this.slopes = new Float32Array(this.depths.length);
  }

  /** Starts on the pixel rows from `top` up to `bottom`. */
  clear(top: number, bottom: number, [red, green, blue]: Rgb): void {
    const { fineness, width } = this;
    const { clip } = this.figure;
    this.whole = { left: 0, top: top * fineness, right: width, bottom: bottom * fineness };
    this.clip = {
      left: Math.max(0, Math.round(clip.left * fineness)),
      top: Math.max(this.whole.top, Math.round(clip.top * fineness)),
      right: Math.min(width, Math.round(clip.right * fineness)),
      bottom: Math.min(this.whole.bottom, Math.round(clip.bottom * fineness)),
    };
    this.colours.fill(pack(red, green, blue));
    this.depths.fill(-Infinity);
  }

  marks(marks: readonly Mark[], letterer: Letterer): void {
    const { colours, fineness, whole, width } = this;
    for (const mark of marks) {
      const colour = pack(...mark.colour);
      if (mark.kind === 'line') {
        const points = mark.points.map((x) => x * fineness);
        const radius = Math.max(0.55, (mark.width * fineness) / 2);
        for (let i = 2; i < points.length; i += 2) {
          scanSegment(points[i - 2], points[i - 1], points[i], points[i + 1], radius, whole, (x, y) => {
            colours[(y - whole.top) * width + x] = colour;
          });
        }
      } else {
        scanPolygons(mark.kind === 'text' ? letterer(mark) : [mark.points], fineness, whole, (y, start, end) => {
          if (start < end) colours.fill(colour, (y - whole.top) * width + start, (y - whole.top) * width + end);
        });
      }
    }
  }

  /** `screen` holds the vertices in pixels. */
  surface(surface: Surface, screen: Float64Array): void {
    const { colours, depths, slopes, fineness, width, scene } = this;
    const { triangles, paint } = surface;
    const levels = paint === undefined ? surface.levels : undefined;
    const palette = Int32Array.from(
      paint === undefined ? (scene.scale?.colours ?? []) : [colourOf(paint, scene.theme)],
      (rgb) => pack(...rgb),
    );
    const stops = Float64Array.from(levels ? (scene.scale?.stops ?? []) : [0, 1], (stop) => stop - LEVEL_SLACK);
    [stops[0], stops[stops.length - 1]] = [-Infinity, Infinity];
    const solid = depths.length > 0;
    const scan = new TriangleScan(this.clip);
    const [level, depth, shade] = [new Slope(), new Slope(), new Slope()];
    const shades = new Float64Array(3);
    const { top } = this.whole;
    let band = 0;
    const span = (y: number, start: number, end: number): void => {
      const steep = solid ? steepness(depth.dx * fineness, depth.dy * fineness) : 0;
      for (let x = start, at = (y - top) * width + start; x < end; x++, at++) {
        const value = level.start + x * level.dx + y * level.dy;
        while (value < stops[band]) band--;
        while (value > stops[band + 1]) band++;
        const colour = palette[band];
        if (!solid) {
          colours[at] = colour;
          continue;
        }
        const z = depth.start + x * depth.dx + y * depth.dy;
        if (z < depths[at]) continue;
        const light = Math.min(1, shade.start + x * shade.dx + y * shade.dy);
        depths[at] = z;
        slopes[at] = steep;
        colours[at] = blend(colour, 0, 0, 0, light);
      }
    };
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = [triangles[at], triangles[at + 1], triangles[at + 2]];
      if (!scan.load(screen, 3 * a, 3 * b, 3 * c, fineness)) continue;
      if (levels) scan.interpolate(level, levels[a], levels[b], levels[c]);
      if (solid) {
        shadeTriangle(surface, at, screen, this.figure.projection, shades);
        scan.interpolate(shade, shades[0], shades[1], shades[2]);
        scan.interpolate(depth, screen[3 * a + 2], screen[3 * b + 2], screen[3 * c + 2]);
      }
      scan.spans(span);
    }
  }

  lines({ segments, levels, paint, width: nominal, opacity }: Lines, screen: Float64Array): void {
    const { colours, depths, slopes, stamps, fineness, width, scene, clip } = this;
    const half = (nominal * this.figure.lineScale) / 2;
    const radius = Math.max(0.55, half * fineness);
    const alpha = opacity * Math.min(1, (half * fineness) / radius);
    const { top } = this.whole;
    const { scale } = scene;
    const fixed = colourOf(paint ?? 'ink', scene.theme);
    this.stamp = (this.stamp % 255) + 1;
    if (alpha < 1) stamps.fill(0);
    let [a, b] = [0, 0];
    const visit = (x: number, y: number, share: number): void => {
      const at = (y - top) * width + x;
      if (alpha < 1 && stamps[at] === this.stamp) return;
      const z = screen[3 * a + 2] + share * (screen[3 * b + 2] - screen[3 * a + 2]);
      if (depths.length > 0 && !lineShows(z, depths[at], slopes[at], half + 0.3)) return;
      const rgb =
        paint === undefined && scale && levels
          ? scale.colours[bandOf(scale, levels[a] + share * (levels[b] - levels[a]))]
          : fixed;
      stamps[at] = this.stamp;
      colours[at] = blend(colours[at], alpha * rgb[0], alpha * rgb[1], alpha * rgb[2], 1 - alpha);
    };
    for (let at = 0; at < segments.length; at += 2) {
      [a, b] = [segments[at], segments[at + 1]];
      scanSegment(
        screen[3 * a] * fineness,
        screen[3 * a + 1] * fineness,
        screen[3 * b] * fineness,
        screen[3 * b + 1] * fineness,
        radius,
        clip,
        visit,
      );
    }
  }

  volume(): void {
    const { scene, figure, colours, depths, fineness, width, clip, whole } = this;
    if (scene.volume === undefined || scene.scale === undefined) return;
    const caster = new RayCaster(scene, scene.volume, scene.scale, figure.projection);
    const { out } = caster;
    // The grid is far coarser than a large picture, so one ray may serve several pixels.
    const side = fineness * Math.ceil(Math.max(figure.size.width, figure.size.height) / 1600);
    for (let top = clip.top; top < clip.bottom; top += side) {
      for (let left = clip.left; left < clip.right; left += side) {
        caster.cast(
          (left + side / 2) / fineness,
          (top + side / 2) / fineness,
          depths[(top - whole.top) * width + left],
        );
        for (let y = top; y < Math.min(top + side, clip.bottom) && out[3] < 1; y++) {
          for (let x = left, at = (y - whole.top) * width + x; x < Math.min(left + side, clip.right); x++, at++) {
            colours[at] = blend(colours[at], out[0], out[1], out[2], out[3]);
          }
        }
      }
    }
  }

  /** Averages the samples into their rows of an RGBA picture. */
  resolve(pixels: Uint8Array): void {
    const { colours, fineness, width, whole } = this;
    const count = fineness * fineness;
    let out = (4 * whole.top * width) / count;
    for (let y = 0; y < whole.bottom - whole.top; y += fineness) {
      for (let x = 0; x < width; x += fineness) {
        let outer = 0;
        let green = 0;
        for (let j = 0; j < fineness; j++) {
          for (let i = 0, at = (y + j) * width + x; i < fineness; i++, at++) {
            // Red and blue are summed in one number, where the empty byte between them takes the carries.
            outer += colours[at] & 0xff00ff;
            green += colours[at] & 0xff00;
          }
        }
        pixels[out++] = (outer >> 16) / count + 0.5;
        pixels[out++] = (green >> 8) / count + 0.5;
        pixels[out++] = (outer & 0xffff) / count + 0.5;
        pixels[out++] = 255;
      }
    }
  }
}
