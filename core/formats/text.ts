/** The encoding of a UTF-16 text, known by its byte-order mark or by the zero bytes of its ASCII characters. */
function wideEncoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (bytes.length < 4) return undefined;
  if (a !== 0 && b === 0 && c !== 0 && d === 0) return 'utf-16le';
  if (a === 0 && b !== 0 && c === 0 && d !== 0) return 'utf-16be';
  return undefined;
}

/** A decoder for the file that starts with these bytes, if it is in UTF-16. */
export function wideDecoder(start: Uint8Array): InstanceType<typeof TextDecoder> | undefined {
  const encoding = wideEncoding(start);
  return encoding && new TextDecoder(encoding);
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideDecoder(bytes);
  if (wide) return wide.decode(bytes);
  const body = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(body);
  } catch {
    return new TextDecoder('windows-1252').decode(body);
  }
}

// Fortran writes the exponent with D or Q, and drops the letter when the exponent has three digits.
const REAL = /^([+-]?(?:\d+(?:[.,]\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/**
 * The number that a word spells, or undefined. Takes Fortran's exponents (`1d-3`) and a decimal comma (`0,5`), except
 * where the comma could also separate thousands (`1,000`).
 */
export function parseReal(word: string): number | undefined {
  const match = REAL.exec(word.replaceAll('\u2212', '-'));
  if (!match || THOUSANDS.test(match[0])) return undefined;
  const [, mantissa, exponent, bareExponent] = match;
  if (bareExponent && !mantissa.includes('.')) return undefined;
  const value = Number(`${mantissa.replace(',', '.')}e${exponent ?? bareExponent ?? 0}`);
  return Number.isFinite(value) ? value : undefined;
}

/** A piece of the user's input as a message shows it: quoted, short, and without control characters. */
export function quote(text: string): string {
  const short = text.length > 40 ? `${text.slice(0, 40)}...` : text;
  return `'${short.replace(/\p{Cc}/gu, '\ufffd')}'`;
}

/** A number as C's `%.{digits}g` prints it. */
export function formatReal(value: number, digits: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 10 ** Math.min(digits, 15)) return String(value);
  if (size >= 1e-4 && size < 0.5 * 10 ** Math.min(digits, 20)) return withoutTrailingZeros(value.toPrecision(digits));
  const [mantissa, power] = value.toExponential(digits - 1).split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < Math.min(digits, 21)) return withoutTrailingZeros(value.toPrecision(digits));
  return `${withoutTrailingZeros(mantissa)}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

function withoutTrailingZeros(text: string): string {
  let end = text.length;
  if (text.charCodeAt(end - 1) !== 48 || !text.includes('.')) return text;
  while (text.charCodeAt(end - 1) === 48) end--;
  return text.slice(0, text[end - 1] === '.' ? end - 1 : end);
}

/** The shortest spelling that reads back as the same number. */
export function formatExactly(value: number): string {
  return Number.isFinite(value) ? String(value) : formatReal(value, 1);
}
