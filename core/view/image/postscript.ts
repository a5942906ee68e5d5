// Writes a page as PostScript.
import type { Typeface } from './font.js';
import { type Page, type PageShape, postfixPaths, short, unitRgb } from './page.js';

function shape({ paths, colour, filled, width }: PageShape): string {
  const paint = !filled ? 'stroke' : width > 0 ? 'gsave fill grestore stroke' : 'fill';
  return `${unitRgb(colour)} setrgbcolor ${short(width)} setlinewidth\n${postfixPaths({ paths, filled })}\n${paint}`;
}

function image({ size, backdrop }: Page): string[] {
  if (backdrop === undefined) return [];
  const { width, height } = backdrop.size;
  const digits = Buffer.from(backdrop.jpeg)
    .toString('hex')
    .replace(/.{120}/g, '$&\n');
  return [
    '/source currentfile /ASCIIHexDecode filter def',
    `{ ${width} ${height} 8 [${width / size.width} 0 0 ${height / size.height} 0 0]`,
    'source /DCTDecode filter false 3 colorimage source flushfile } exec',
    `${digits}>`,
  ];
}

/** One pixel becomes one point. Text is drawn as outlines, so the file needs no font. */
export function writePostScript(page: Page, typeface: Typeface, encapsulated: boolean): Uint8Array {
  const { width, height } = page.size;
  const lines = [
    encapsulated ? '%!PS-Adobe-3.0 EPSF-3.0' : '%!PS-Adobe-3.0',
    '%%Creator: Residua',
    `%%BoundingBox: 0 0 ${width} ${height}`,
    '%%LanguageLevel: 2',
    '%%Pages: 1',
    '%%EndComments',
    ...(encapsulated ? [] : ['%%BeginSetup', `<< /PageSize [${width} ${height}] >> setpagedevice`, '%%EndSetup']),
    '%%Page: 1 1',
    'save 8 dict begin /m { moveto } bind def /l { lineto } bind def /h { closepath } bind def',
    `0 ${height} translate 1 -1 scale 1 setlinejoin 1 setlinecap`,
    `${unitRgb(page.background)} setrgbcolor 0 0 ${width} ${height} rectfill`,
    ...image(page),
    ...page.items.map((item) =>
      shape(
        item.kind === 'shape'
          ? item
          : { kind: 'shape', paths: typeface.outlines(item), colour: item.colour, filled: true, width: 0 },
      ),
    ),
    'end restore showpage',
    '%%EOF\n',
  ];
  return Buffer.from(lines.join('\n'));
}
