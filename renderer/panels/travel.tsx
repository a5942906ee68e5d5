// The slider that moves a value through its range.
import { Slider } from '@mantine/core';
import { digitsWithin } from '../../core/view/numbers.js';
import { type Control, Row } from './controls.js';

/** A computed value, rounded to what matters in a range of width `span`. */
export function tidied(value: number, span: number): number {
  if (!(span > 0)) return value;
  return Math.abs(value) < 1e-6 * span ? 0 : Number(value.toPrecision(digitsWithin(value, span, 5)));
}

/** A slider between two ends. */
export function Travel({ label, ends: [low, high], value, onChange }: Control<number> & { ends: [number, number] }) {
  return (
    <Row label={label}>
      {() => (
        <Slider
          size="sm"
          label={null}
          thumbLabel={label}
          value={high > low ? (100 * (value - low)) / (high - low) : 50}
          onChange={(share) => onChange(low * (1 - share / 100) + (high * share) / 100)}
        />
      )}
    </Row>
  );
}
