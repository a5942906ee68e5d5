// The syntax of parameter files: keys, values, comments and continued lines.
import { InputError, type Place, type Warn, withPlace } from '../base/errors.js';
import { plainKey } from './dat-key.js';

/** One `key: value` of a parameter file, both trimmed and otherwise as written. An empty value cancels. */
export interface Parameter {
  readonly key: string;
  readonly value: string;
  /** Where the value starts. */
  readonly place: Place;
}

/** An `#include` line. */
export interface Inclusion {
  readonly name: string;
  readonly place: Place;
}

export interface ParseOptions {
  readonly warn: Warn;
  /** The parameters of an included file. Without it, `#include` lines are passed over. */
  readonly include?: (name: string, place: Place) => readonly Parameter[];
}

/** A line without its comment, with the lines that backslashes join to it. Lines count from 0. */
interface Statement {
  readonly text: string;
  readonly first: number;
  readonly last: number;
  /** Where each line's share of `text` starts. */
  readonly starts: readonly number[];
}

const LINE_END = /\r\n|\r|\n/;
const INCLUDE = /^\s*#\s*include\s*(?:"([^"]+)"|<([^>]+)>|(\S+)\s*$)/i;
const PREPROCESSOR = /^\s*#(define|undef|if|ifdef|ifndef|elif|else|endif|include)\b/;

/** A per cent sign, or a text in quotes that stands as a word of its own. */
const PERCENT_OR_QUOTED = /%|(?<=^|[\s:[,]|include)(?:(?:"[^"]*")+|'[^']*')(?=$|[\s\],%])/g;

/** Where a line's comment starts, or -1. A % between quotes is part of a name. */
export function commentStart(line: string): number {
  if (!line.includes('%')) return -1;
  for (const match of line.matchAll(PERCENT_OR_QUOTED)) if (match[0] === '%') return match.index;
  return -1;
}

export function withoutComment(line: string): string {
  const comment = commentStart(line);
  return comment < 0 ? line : line.slice(0, comment);
}

const needsQuotes = (text: string): boolean => /%|\\"*$/.test(text);

/** Any one line of text as a value: in quotes, if it would otherwise turn into a comment or join the next line. */
export const quoteValue = (text: string): string => (needsQuotes(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** The text that `quoteValue` was given. */
export function unquoteValue(value: string): string {
  const text = value.slice(1, -1).replaceAll('""', '"');
  return needsQuotes(text) && quoteValue(text) === value ? text : value;
}

function* statements(lines: readonly string[]): Generator<Statement> {
  for (let first = 0, last = 0; first < lines.length; first = ++last) {
    const starts = [0];
    let text = '';
    for (; ; last++) {
      const line = lines[last];
      const comment = commentStart(line);
      const joins = comment < 0 && line.trimEnd().endsWith('\\');
      text += joins ? line.trimEnd().slice(0, -1) : comment < 0 ? line : line.slice(0, comment);
      if (!joins || last + 1 === lines.length) break;
      starts.push(text.length);
    }
    yield { text, first, last, starts };
  }
}

/** The key and the value of a statement, and where in its text the value starts. */
function split({ text }: Statement): { key: string; value: string; start: number } | undefined {
  const colon = text.indexOf(':');
  const key = text.slice(0, Math.max(colon, 0)).trim();
  if (key === '' || key.startsWith('#')) return undefined;
  const value = text.slice(colon + 1).trim();
  return { key, value, start: value === '' ? colon + 1 : text.indexOf(value, colon + 1) };
}

/** The parameters and `#include` lines of one file, in order. */
export function scanParameters(text: string, file: string, warn: Warn): (Parameter | Inclusion)[] {
  const entries: (Parameter | Inclusion)[] = [];
  for (const statement of statements(text.replace(/^\uFEFF/, '').split(LINE_END))) {
    const place = { file, line: statement.first + 1 };
    const parts = split(statement);
    const found = statement.text.trim();
    const include = INCLUDE.exec(found);
    if (parts !== undefined) {
      const row = statement.starts.findLastIndex((start) => start <= parts.start);
      const column = parts.start - statement.starts[row] + 1;
      entries.push({ key: parts.key, value: parts.value, place: { file, line: place.line + row, column } });
    } else if (include !== null) {
      entries.push({ name: include[1] ?? include[2] ?? include[3], place });
    } else if (PREPROCESSOR.test(found)) {
      warn(withPlace(`skipped "${found.slice(0, 60)}": the only directive is #include "file"`, place));
    } else if (found !== '' && !found.startsWith('#')) {
      warn(withPlace(`skipped "${found.slice(0, 60)}": expected "key: value", or % before a comment`, place));
    }
  }
  return entries;
}

/** The parameters of a text in order, repeats included. */
export function parseParameters(text: string, file: string, { warn, include }: ParseOptions): Parameter[] {
  return scanParameters(text, file, warn).flatMap((entry) =>
    'key' in entry ? entry : (include?.(entry.name, entry.place) ?? []),
  );
}

/** Lines as they are written, in groups that backslashes join, each with its key and value if it has them. */
export function groupLines(lines: readonly string[]): { lines: string[]; key?: string; value?: string }[] {
  return Array.from(statements(lines), (statement) => {
    const { key, value } = split(statement) ?? {};
    return { lines: lines.slice(statement.first, statement.last + 1), key, value };
  });
}

/** The column at which most values start, if they are lined up. */
function commonColumn(all: readonly Statement[]): number {
  const counts = new Map<number, number>();
  const starts = all.flatMap((statement) => split(statement)?.start ?? []);
  for (const start of starts) counts.set(start, (counts.get(start) ?? 0) + 1);
  return [...counts].find(([, count]) => count > 1 && 2 * count > starts.length)?.[0] ?? 0;
}

/** A statement's lines as one line with another value. A comment stays in its column if there is room. */
function rewrite(statement: Statement, lastLine: string, start: number, value: string): string {
  const head = statement.text.slice(0, start);
  const line = `${head}${head.endsWith(':') && value !== '' ? ' ' : ''}${value}`;
  const comment = commentStart(lastLine);
  if (comment < 0) return line;
  const aligned = /\s\s$/.test(lastLine.slice(0, comment));
  return `${line} `.padEnd(aligned ? comment : 0) + lastLine.slice(comment);
}

/** The name of a file as it has to be written: in quotes, if a part of it would be a comment. */
function spellFileName(name: string): string {
  return [name, `"${name}"`, `'${name}'`].find((spelling) => commentStart(spelling) < 0) ?? name;
}

/**
 * Gives a key a value, or with `undefined` removes it. Everything else in the text stays as it is. `identity` is for
 * callers that know other names of keys.
 */
export function setParameter(
  text: string,
  key: string,
  given: string | undefined,
  identity: (key: string) => string = plainKey,
): string {
  const wanted = identity(key);
  const value = given !== undefined && wanted === 'macrofilename' ? spellFileName(given) : given;
  if (/[:\r\n]|^\s*(#|$)/.test(key) || commentStart(key) >= 0) {
    throw new InputError(`"${key}" cannot be the key of a parameter`);
  }
  if (value !== undefined && (/[\r\n]|\\\s*$/.test(value) || commentStart(value) >= 0)) {
    throw new InputError(
      `the value of "${key}" must be one line, without % outside quotes and without a backslash at its end`,
    );
  }
  const lineEnd = LINE_END.exec(text)?.[0] ?? '\n';
  const lines = text.split(LINE_END);
  const all = [...statements(lines)];
  const matches = all.filter((statement) => identity(split(statement)?.key ?? '') === wanted);
  if (value === undefined) {
    for (const { first, last } of matches.reverse()) lines.splice(first, last - first + 1);
    return lines.join(lineEnd);
  }
  const match = matches.at(-1);
  // A later #include could override the value, so then the new one goes at the end.
  if (match !== undefined && !all.some(({ first, text }) => first > match.first && INCLUDE.test(text))) {
    const line = rewrite(match, lines[match.last], split(match)?.start ?? 0, value.trim());
    lines.splice(match.first, match.last - match.first + 1, line);
  } else {
    if (lines.at(-1) === '') lines.pop();
    if (lines.at(-1)?.trimEnd().endsWith('\\')) lines.push('');
    lines.push(`${key.trim()}: `.padEnd(commonColumn(all)) + value.trim(), '');
  }
  return lines.join(lineEnd);
}
