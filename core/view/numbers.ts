const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

const withMinus = (text: string): string => (/^-[0.]*$/.test(text) ? text.slice(1) : text.replace('-', '−'));

export function powerOfTen(exponent: number): string {
  return `10${[...String(exponent)].map((digit) => (digit === '-' ? '⁻' : SUPERSCRIPTS[Number(digit)])).join('')}`;
}

/** A number as a typesetter would write it, with at most so many significant digits. */
export function formatNumber(value: number, digits: number): string {
  if (!Number.isFinite(value)) return String(value);
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  if (exponent >= -3 && exponent < 5) return withMinus(String(Number(value.toPrecision(digits))));
  return mantissa === 1 ? powerOfTen(exponent) : `${withMinus(String(mantissa))}×${powerOfTen(exponent)}`;
}

/** The significant digits that `value` needs to show `wanted` digits of `span`, the width of the range that it is from. */
export function digitsWithin(value: number, span: number, wanted = 4): number {
  const lost = span > 0 && value !== 0 ? Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(span)) : 0;
  return Math.min(16, wanted + Math.max(0, lost));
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

/** `precision` is the error that a label may have. */
export function labelTicks(values: readonly number[], precision: number): TickLabels {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (!(high > low)) return { labels: values.map((value) => formatNumber(value, 6)), remark: '' };
  const magnitude = Math.max(Math.abs(low), Math.abs(high));
  const coarse = 10 ** Math.ceil(Math.log10(high - low));
  const offset = magnitude > 2000 * (high - low) ? Number((Math.round(low / coarse) * coarse).toPrecision(15)) : 0;
  const order = Math.floor(Math.log10(Math.max(Math.abs(low - offset), Math.abs(high - offset))) + 1e-9);
  const exponent = order < -2 || order > 4 ? order : 0;
  const shown = values.map((value) => (value - offset) / 10 ** exponent);
  let decimals = 0;
  while (decimals < 6 && shown.some((x) => Math.abs(Number(x.toFixed(decimals)) - x) > precision / 10 ** exponent))
    decimals++;
  const remarks = [
    exponent === 0 ? '' : `×${powerOfTen(exponent)}`,
    offset === 0 ? '' : `${offset < 0 ? '−' : '+'} ${formatNumber(Math.abs(offset), 15)}`,
  ];
  return { labels: shown.map((x) => withMinus(x.toFixed(decimals))), remark: remarks.join(' ').trim() };
}
