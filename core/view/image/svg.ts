// Writes a page as SVG.
import { FONT_FAMILY, type TextMark } from '../figure/marks.js';
import { hex } from '../scene/theme.js';
import { type Page, type PageShape, short } from './page.js';

/** XML parsers refuse very long attributes, so long lists of strokes are spread over several elements. */
const PATHS_PER_ELEMENT = 2000;

const escaped = (text: string): string =>
  text.replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '').replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);

function shape({ paths, colour, filled, width }: PageShape): string {
  const paint = `fill="${filled ? hex(colour) : 'none'}"${width > 0 ? ` stroke="${hex(colour)}" stroke-width="${short(width)}"` : ''}`;
  const data = paths.map((path) => `M${path.map(short).join(' ')}${filled ? 'Z' : ''}`);
  const step = filled ? data.length : PATHS_PER_ELEMENT;
  const elements: string[] = [];
  for (let i = 0; i < data.length; i += step) elements.push(`<path ${paint} d="${data.slice(i, i + step).join('')}"/>`);
  return elements.join('\n');
}

function text({ text: content, x, y, anchor, turned, size, colour }: TextMark): string {
  const place = turned
    ? `transform="translate(${short(x)} ${short(y)}) rotate(-90)"`
    : `x="${short(x)}" y="${short(y)}"`;
  return `<text ${place} text-anchor="${anchor}" font-size="${short(size)}" fill="${hex(colour)}">${escaped(content)}</text>`;
}

export function writeSvg({ size: { width, height }, background, backdrop, items }: Page): Uint8Array {
  const whole = `width="${width}" height="${height}"`;
  const image = (jpeg: Uint8Array): string =>
    `<image ${whole} xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="data:image/jpeg;base64,${Buffer.from(jpeg).toString('base64')}"/>`;
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" ${whole} viewBox="0 0 ${width} ${height}">`,
    backdrop === undefined ? `<rect ${whole} fill="${hex(background)}"/>` : image(backdrop.jpeg),
    `<g stroke-linejoin="round" stroke-linecap="round" font-family='${FONT_FAMILY}'>`,
    ...items.map((item) => (item.kind === 'text' ? text(item) : shape(item))),
    '</g>',
    '</svg>\n',
  ];
  return Buffer.from(lines.join('\n'));
}
