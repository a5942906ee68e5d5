import type { DecodedPng } from 'fast-png';

export type Rgb = readonly [number, number, number];

export const near =
  (wanted: Rgb, slack = 12) =>
  (colour: Rgb) =>
    colour.every((x, c) => Math.abs(x - wanted[c]) <= slack);
export const isColoured = (colour: Rgb): boolean => Math.max(...colour) - Math.min(...colour) > 40;

export class Picture {
  readonly width: number;
  readonly height: number;

  constructor(private readonly image: DecodedPng) {
    ({ width: this.width, height: this.height } = image);
  }

  get middle(): [number, number] {
    return [Math.round(this.width / 2), Math.round(this.height / 2)];
  }

  at(x: number, y: number): Rgb {
    const { data, channels } = this.image;
    const first = (Math.round(y) * this.width + Math.round(x)) * channels;
    return [data[first], data[first + 1], data[first + 2]];
  }

  where(test: (colour: Rgb, x: number, y: number) => boolean): [number, number][] {
    const found: [number, number][] = [];
    for (let y = 0; y < this.height; y++)
      for (let x = 0; x < this.width; x++) if (test(this.at(x, y), x, y)) found.push([x, y]);
    return found;
  }

  share(test: (colour: Rgb, x: number, y: number) => boolean): number {
    return this.where(test).length / (this.width * this.height);
  }

  /** The share of pixels that clearly differ from another picture's. */
  difference(other: Picture): number {
    return this.share((colour, x, y) => !near(other.at(x, y), 24)(colour));
  }
}
