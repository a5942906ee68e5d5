// When two spellings in a parameter file are one key.

/** `let NAME` is a definition; any other key is a stem, perhaps with a part of the mesh in brackets. */
export interface KeyParts {
  readonly stem: string;
  readonly defines?: string;
  readonly part?: string;
}

export function splitKey(spelling: string): KeyParts {
  const key = spelling.trim();
  const defines = /^let\s+(.*)$/is.exec(key)?.[1];
  if (defines !== undefined) return { stem: 'let', defines };
  const bracket = key.endsWith(']') ? key.indexOf('[') : -1;
  return bracket < 0 ? { stem: key } : { stem: key.slice(0, bracket), part: key.slice(bracket + 1, -1).trim() };
}

/** The language's own words are compared without case, blanks and underscores. */
export const plainWord = (word: string): string => word.toLowerCase().replace(/[\s_]+/g, '');

/** Equal for all spellings of a key. The user's names in `let NAME` and `KEY[NAME]` count letter by letter. */
export function plainKey(spelling: string, stemOf = plainWord): string {
  const { stem, defines, part } = splitKey(spelling);
  if (defines !== undefined) return `let ${defines}`;
  return part === undefined ? stemOf(stem) : `${stemOf(stem)}[${part}]`;
}
