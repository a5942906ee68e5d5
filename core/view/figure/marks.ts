// The texts, lines and fills that stand round a Scene, in a form that every back end can draw.
import type { Rgb } from '../layers/layer.js';

/** Lettering and simple shapes, in pixels from the top left. Every back end draws these. */
export type Mark = TextMark | LineMark | FillMark;

export interface TextMark {
  readonly kind: 'text';
  readonly text: string;
  /** A point of the baseline: its start, middle or end. */
  readonly x: number;
  readonly y: number;
  readonly anchor: 'start' | 'middle' | 'end';
  /** It reads from bottom to top. */
  readonly turned: boolean;
  readonly size: number;
  readonly colour: Rgb;
}

export interface LineMark {
  readonly kind: 'line';
  /** x and y in turn. */
  readonly points: readonly number[];
  readonly width: number;
  readonly colour: Rgb;
}

export interface FillMark {
  readonly kind: 'fill';
  readonly points: readonly number[];
  readonly colour: Rgb;
}

/** Arimo has Helvetica's widths, so a figure's layout holds in any of these. */
export const FONT_FAMILY = 'Arimo, Helvetica, Arial, "Liberation Sans", sans-serif';
export const ANCHOR_SHARES = { start: 0, middle: 0.5, end: 1 } as const;

/** An estimate that is good enough for layout and needs no font. */
export function textWidth(text: string, size: number): number {
  const width = (letter: string): number =>
    /[ .,;:|ijlft[\]()]/.test(letter) ? 0.29 : /[⁰¹²³⁴-⁻]/.test(letter) ? 0.38 : /[A-Zmw]/.test(letter) ? 0.73 : 0.56;
  return size * [...text].reduce((sum, letter) => sum + width(letter), 0);
}

export const rectangle = (left: number, top: number, right: number, bottom: number): number[] => [
  left,
  top,
  right,
  top,
  right,
  bottom,
  left,
  bottom,
];

export const closed = (points: readonly number[]): number[] => [...points, points[0], points[1]];

/** Collects marks in one style. */
export class MarkList {
  readonly marks: Mark[] = [];

  constructor(
    /** The size of ordinary lettering, which is the measure of all spacing. */
    readonly em: number,
    readonly ink: Rgb,
  ) {}

  /** `y` is the middle of the digits' height. A text wider than `room` is shrunk a little, then cut short. */
  text(
    text: string,
    x: number,
    y: number,
    anchor: TextMark['anchor'],
    { scale = 1, turned = false, room = Infinity } = {},
  ): void {
    const letters = [...text.replace(/\p{Cc}/gu, ' ')].slice(0, 300);
    const natural = this.em * scale;
    const size = natural * Math.max(0.75, Math.min(1, room / textWidth(letters.join(''), natural)));
    while (letters.length > 2 && textWidth(letters.join(''), size) > room + 0.5) letters.splice(-2, 2, '…');
    if (letters.length === 0) return;
    const [dx, dy] = turned ? [0.35 * size, 0] : [0, 0.35 * size];
    this.marks.push({
      kind: 'text',
      text: letters.join(''),
      x: x + dx,
      y: y + dy,
      anchor,
      turned,
      size,
      colour: this.ink,
    });
  }

  line(points: readonly number[], colour = this.ink): void {
    this.marks.push({ kind: 'line', points, width: this.em / 16, colour });
  }

  fill(points: readonly number[], colour: Rgb): void {
    this.marks.push({ kind: 'fill', points, colour });
  }
}
