/** Numbers as they stand in messages. */

export const short = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

export const pointText = (point: ArrayLike<number>, digits = 3): string =>
  `(${Array.from(point, (x) => short(x, digits)).join(', ')})`;

/** How many significant digits of a value an error leaves: those down to the error's leading one. */
export function supportedDigits(value: number, error: number, most = 12): number {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error)) + 1;
  return Number.isNaN(digits) ? most : Math.max(1, Math.min(digits, most));
}
