// Writes a page as PDF.
import { buffer } from 'node:stream/consumers';
import { ANCHOR_SHARES } from '../figure/marks.js';
import type { Typeface } from './font.js';
import { type Page, postfixPaths, short, unitRgb } from './page.js';

/** One pixel becomes one point. The font is embedded, as publishers ask. */
export async function writePdf(
  { size: { width, height }, background, backdrop, items }: Page,
  typeface: Typeface,
): Promise<Uint8Array> {
  const { default: Document } = await import('pdfkit');
  const pdf = new Document({ size: [width, height], margin: 0, font: '', info: { Creator: 'Residua' } });
  pdf.font(typeface.file);
  pdf.rect(0, 0, width, height).fill([...background]);
  if (backdrop !== undefined) pdf.image(Buffer.from(backdrop.jpeg), 0, 0, { width, height });
  pdf.lineJoin('round').lineCap('round');
  for (const item of items) {
    if (item.kind === 'shape') {
      const colour = unitRgb(item.colour);
      const paint = !item.filled ? 'S' : item.width > 0 ? 'B' : 'f';
      pdf.addContent(`${colour} rg ${colour} RG ${short(item.width)} w\n${postfixPaths(item)}\n${paint}`);
    } else {
      pdf
        .save()
        .translate(item.x, item.y)
        .rotate(item.turned ? -90 : 0)
        .fontSize(item.size)
        .fillColor([...item.colour]);
      const start = -ANCHOR_SHARES[item.anchor] * pdf.widthOfString(item.text);
      pdf.text(item.text, start, 0, { baseline: 'alphabetic', lineBreak: false }).restore();
    }
  }
  pdf.end();
  return buffer(pdf);
}
