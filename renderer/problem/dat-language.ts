import { StreamLanguage } from '@codemirror/language';
import { commentStart } from '../../core/formats/dat.js';

/** The colours of a parameter file. Where a comment starts is for its reader to say. */
export const datLanguage = StreamLanguage.define({
  languageData: { commentTokens: { line: '%' } },
  token(stream) {
    const comment = commentStart(stream.string);
    if (stream.pos === comment) {
      stream.skipToEnd();
      return 'comment';
    }
    if (stream.sol()) {
      if (stream.match(/^\s*#.*/)) return 'meta';
      const colon = stream.string.indexOf(':');
      if (colon > 0 && (comment < 0 || colon < comment) && stream.match(/^[^:]+:/)) return 'propertyName';
    }
    if (stream.match(/^(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?/i)) return 'number';
    if (!stream.match(/^\w[\w.]*/)) stream.next();
    return null;
  },
});
