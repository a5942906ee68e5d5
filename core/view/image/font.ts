// The outlines of letters, from the bundled font.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Font } from 'fontkit';
import { packageRoot } from '../../base/root.js';
import { ANCHOR_SHARES, type TextMark } from '../figure/marks.js';

const FONT_FILE = '@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf';

/** The bundled font. */
export class Typeface {
  private static loaded: Promise<Typeface> | undefined;

  private constructor(
    readonly file: Buffer,
    private readonly font: Font,
  ) {}

  static load(): Promise<Typeface> {
    Typeface.loaded ??= import('fontkit').then(({ create }) => {
      const file = readFileSync(createRequire(join(packageRoot(), 'package.json')).resolve(FONT_FILE));
      return new Typeface(file, create(file) as Font);
    });
    return Typeface.loaded;
  }

  /** A text as closed polygons in the picture's pixels, for the non-zero winding rule. */
  readonly outlines = ({ text, x, y, size, anchor, turned }: TextMark): number[][] => {
    const { glyphs, positions, advanceWidth } = this.font.layout(text);
    const scale = size / this.font.unitsPerEm;
    const steps = Math.ceil(Math.sqrt(size));
    const loops: number[][] = [];
    let advanced = -ANCHOR_SHARES[anchor] * advanceWidth;
    for (const [i, glyph] of glyphs.entries()) {
      const add = (u: number, v: number): void => {
        const [along, above] = [scale * (advanced + positions[i].xOffset + u), scale * (positions[i].yOffset + v)];
        loops[loops.length - 1].push(...(turned ? [x - above, y - along] : [x + along, y - above]));
      };
      let last: readonly number[] = [];
      for (const { command, args } of glyph.path.commands) {
        if (command === 'moveTo') loops.push([]);
        if (command === 'moveTo' || command === 'lineTo') add(args[0], args[1]);
        // TrueType outlines have no other curves than quadratic ones.
        for (let step = 1; step <= steps && command === 'quadraticCurveTo'; step++) {
          const t = step / steps;
          const [u, v] = [0, 1].map((c) => (1 - t) ** 2 * last[c] + 2 * t * (1 - t) * args[c] + t * t * args[2 + c]);
          add(u, v);
        }
        last = args.slice(-2);
      }
      advanced += positions[i].xAdvance;
    }
    return loops;
  };
}
