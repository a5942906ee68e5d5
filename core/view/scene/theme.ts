// The colours and the light that all back ends share, so that their pictures agree.
import { normalised } from '../geometry/vectors.js';
import type { Paint, Rgb } from '../layers/layer.js';
import type { Theme } from '../options.js';
import type { ColourScale, Volume } from './scene.js';

type Role = Exclude<Paint, Rgb> | 'grid';

export const THEMES: Readonly<Record<Theme, Readonly<Record<Role, Rgb>>>> = {
  light: {
    paper: [255, 255, 255],
    ink: [24, 27, 32],
    grid: [222, 225, 230],
    faint: [150, 156, 165],
    neutral: [236, 239, 243],
    missing: [190, 178, 178],
    accent: [214, 57, 44],
    graph: [36, 98, 176],
  },
  dark: {
    paper: [24, 26, 30],
    ink: [222, 225, 230],
    grid: [54, 58, 65],
    faint: [120, 126, 136],
    neutral: [52, 57, 66],
    missing: [112, 100, 100],
    accent: [255, 122, 100],
    graph: [112, 174, 255],
  },
};

export const colourOf = (paint: Paint, theme: Theme): Rgb => (typeof paint === 'string' ? THEMES[theme][paint] : paint);

export const hex = (colour: Rgb): string =>
  `#${colour.map((x) => Math.round(x).toString(16).padStart(2, '0')).join('')}`;

export function mix(from: Rgb, to: Rgb, share: number): Rgb {
  const channel = (c: number): number => Math.round(from[c] + share * (to[c] - from[c]));
  return [channel(0), channel(1), channel(2)];
}

/** One light that turns with the viewer, in (right, up, towards the viewer). It is weak, to keep colours readable. */
export const LIGHT = { direction: normalised([-0.35, 0.55, 0.76]), ambient: 0.66, diffuse: 0.38 };

/** The brightness of a surface whose normal, in the viewer's axes, has any length and either sign. */
export function brightness(x: number, y: number, z: number): number {
  const { direction, ambient, diffuse } = LIGHT;
  const facing = (x * direction[0] + y * direction[1] + z * direction[2]) / (Math.sqrt(x * x + y * y + z * z) || 1);
  return ambient + diffuse * Math.max(0, z < 0 ? -facing : facing);
}

/** The value at a level of the scale. */
export function valueAt({ min, max, log }: Pick<ColourScale, 'min' | 'max' | 'log'>, level: number): number {
  return log ? min * (max / min) ** level : min * (1 - level) + max * level;
}

/** The share of light that a volume sample stops along one grid step. */
export function volumeOpacity({ clear, counts }: Volume, sample: number): number {
  const strength = Math.abs(sample - clear) / Math.max(clear, 255 - clear);
  return 1 - Math.exp((-14 * strength ** 1.6) / Math.max(...counts));
}

/** Degrees between each eye of an anaglyph and the camera. */
export const EYE_ANGLE = 1.6;

/** Overwrites the left eye's RGBA pixels with the anaglyph: its brightness as red, the right eye's green and blue. */
export function mergeEyes(left: Uint8Array | Uint8ClampedArray, right: Uint8Array | Uint8ClampedArray): void {
  for (let i = 0; i < left.length; i += 4) {
    left[i] = Math.round(0.299 * left[i] + 0.587 * left[i + 1] + 0.114 * left[i + 2]);
    left[i + 1] = right[i + 1];
    left[i + 2] = right[i + 2];
  }
}
