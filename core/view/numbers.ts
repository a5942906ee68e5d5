// Round values for ticks, and numbers as text for people.

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

const withMinus = (text: string): string => (/^-[0.]*$/.test(text) ? text.slice(1) : text.replace('-', '−'));

function powerOfTen(exponent: number): string {
  return `10${[...String(exponent)].map((digit) => (digit === '-' ? '⁻' : SUPERSCRIPTS[Number(digit)])).join('')}`;
}

/** A number as a typesetter would write it, with at most so many significant digits. */
export function formatNumber(value: number, digits: number): string {
  if (!Number.isFinite(value)) return String(value);
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  // 101325 is not improved by a power of ten.
  const filled = exponent < String(Math.abs(mantissa)).length + 1;
  if (exponent >= -3 && (exponent < 5 || filled)) return withMinus(String(Number(value.toPrecision(digits))));
  return mantissa === 1 ? powerOfTen(exponent) : `${withMinus(String(mantissa))}×${powerOfTen(exponent)}`;
}

/** The significant digits that `value` needs to show `wanted` digits of `span`, the width of the range that it is from. */
export function digitsWithin(value: number, span: number, wanted = 4): number {
  const lost = span > 0 && value !== 0 ? Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(span)) : 0;
  return Math.min(16, wanted + Math.max(0, lost));
}

/** Enough for any number that a person has typed, and too few to show rounding errors. */
export const TYPED_DIGITS = 14;

/** The significant digits that tell one value of a series from its neighbours, and place it in the whole. */
export function digitsAmong(values: readonly number[], index: number, wanted = 4): number {
  const value = values[index];
  if (!Number.isFinite(value)) return wanted;
  const gaps = [index - 1, index + 1].map((other) => Math.abs(values[other] - value)).filter((gap) => gap > 0);
  const typed = Number(value.toPrecision(TYPED_DIGITS)) === Number(value.toPrecision(10));
  if (typed || gaps.length === 0) return TYPED_DIGITS;
  const span = Math.abs(values[values.length - 1] - values[0]);
  return Math.max(digitsWithin(value, span, wanted), digitsWithin(value, Math.min(...gaps), 2));
}

/** The round step that gives at most about `count` intervals. */
function roundStep(span: number, count: number): number {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * ([1, 2, 5].find((factor) => factor * power * count >= span * 0.999) ?? 10);
}

/** Round values between two ends. */
export function roundValues(low: number, high: number, count: number): number[] {
  if (!(high > low)) return [low];
  const step = roundStep(high - low, Math.max(1, count));
  const first = Math.ceil(low / step - 1e-6);
  const length = Math.min(50, Math.floor(high / step + 1e-6) - first + 1);
  // One tick alone would give no sense of scale.
  if (length < 2 && count < 8) return roundValues(low, high, count + 1);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

/** Round values for a logarithmic scale: powers of ten, with others between them if the range is short. */
export function roundLogValues(low: number, high: number, count: number): number[] {
  const [first, last] = [Math.log10(low), Math.log10(high)];
  if (last - first < 1) return roundValues(low, high, count);
  const stride = Math.ceil((last - first) / Math.max(1, count));
  const factors = 3 * (last - first) <= count ? [1, 2, 5] : [1];
  const values: number[] = [];
  for (let exponent = stride * Math.floor(first / stride); exponent <= last + 1e-9; exponent += stride) {
    values.push(...factors.map((factor) => Number(`${factor}e${exponent}`)));
  }
  return values.filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}

/** Short labels for the ticks of one scale. A tick stands for `offset + label * 10^exponent`, as `remark` says. */
export interface TickLabels {
  readonly labels: string[];
  readonly remark: string;
}

/** How the numbers between two ends are written. */
export interface Notation {
  readonly remark: string;
  /** With the same decimals for all: the fewest that leave no error above `precision`, but at least `least`. */
  write(values: readonly number[], precision: number, least?: number): string[];
}

function notation(offset: number, exponent: number): Notation {
  const remarks = [
    exponent === 0 ? '' : `×${powerOfTen(exponent)}`,
    offset === 0 ? '' : `${offset < 0 ? '−' : '+'} ${formatNumber(Math.abs(offset), 15)}`,
  ];
  const write: Notation['write'] = (values, precision, least = 0) => {
    const shown = values.map((value) => (value - offset) / 10 ** exponent);
    const strays = (x: number): boolean => Math.abs(Number(x.toFixed(decimals)) - x) > precision / 10 ** exponent;
    let decimals = least;
    while (decimals < 20 && shown.some(strays)) decimals++;
    return shown.map((x) => withMinus(x.toFixed(decimals)));
  };
  return { remark: remarks.join(' ').trim(), write };
}

/**
 * The plainest way to write values with at most `room` digits: as they are, then with a common power of ten, and
 * last as differences from a round number.
 */
export function notationFor(values: readonly number[], precision: number, room: number): Notation {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const digits = ({ write }: Notation): number =>
    Math.max(...write(values, precision).map((label) => label.replace(/\D/g, '').length));
  const from = (offset: number): Notation => {
    const order = Math.floor(Math.log10(Math.max(Math.abs(low - offset), Math.abs(high - offset))) + 1e-9);
    const [plain, scaled] = [notation(offset, 0), notation(offset, order)];
    if (order >= -2 && order <= 4) return plain;
    return order > 4 && digits(plain) <= Math.min(room, digits(scaled) + 2) ? plain : scaled;
  };
  if (digits(from(0)) <= room || Math.max(Math.abs(low), Math.abs(high)) < 20 * (high - low)) return from(0);
  const coarse = 10 ** Math.ceil(Math.log10(high - low));
  return from(Number((Math.floor(low / coarse + 1e-3) * coarse).toPrecision(15)));
}

/** The digits that fit beside an axis. */
const AXIS_DIGITS = 6;

/** `precision` is the error that a label may have. */
export function labelTicks(values: readonly number[], precision: number): TickLabels {
  if (!(Math.max(...values) > Math.min(...values)))
    return { labels: values.map((value) => formatNumber(value, TYPED_DIGITS)), remark: '' };
  const { write, remark } = notationFor(values, precision, AXIS_DIGITS);
  return { labels: write(values, precision), remark };
}
