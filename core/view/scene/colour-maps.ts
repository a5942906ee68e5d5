// The colour maps, and the colours of a mesh's parts.
import {
  interpolateCividis,
  interpolateGreys,
  interpolateInferno,
  interpolatePlasma,
  interpolateRdBu,
  interpolateTurbo,
  interpolateViridis,
  schemeTableau10,
} from 'd3-scale-chromatic';
import type { Rgb } from '../layers/layer.js';
import type { ColourMap } from '../options.js';
import { mix } from './theme.js';

const MAPS: Readonly<Record<ColourMap, (level: number) => string>> = {
  viridis: interpolateViridis,
  inferno: interpolateInferno,
  plasma: interpolatePlasma,
  cividis: interpolateCividis,
  coolwarm: (level) => interpolateRdBu(0.95 - 0.9 * level),
  turbo: interpolateTurbo,
  gray: (level) => interpolateGreys(0.92 - 0.82 * level),
};

function parse(colour: string): Rgb {
  const channels = colour.startsWith('#')
    ? [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
    : colour.slice(4, -1).split(',').map(Number);
  return [channels[0], channels[1], channels[2]];
}

/** The colour at a level from 0 to 1. */
export const mapColour = (map: ColourMap, level: number): Rgb => parse(MAPS[map](level));

/** Colours that are easy to tell apart; after ten they return darker, then lighter. */
export function categoryColour(index: number): Rgb {
  const colour = parse(schemeTableau10[[0, 1, 4, 2, 6, 3, 5, 8, 7, 9][index % 10]]);
  const round = Math.floor(index / 10) % 3;
  return round === 0 ? colour : mix(colour, round === 1 ? [0, 0, 0] : [255, 255, 255], 0.4);
}
