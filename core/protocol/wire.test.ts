import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, encode } from './wire.js';

it('carries typed arrays, views of them and numbers that JSON lacks', () => {
  const message = fc.record({
    text: fc.string({ unit: 'grapheme' }),
    numbers: fc.array(
      fc.option(
        fc.double().filter((x) => !Object.is(x, -0)),
        { nil: undefined },
      ),
    ),
    layers: fc.array(
      fc.oneof(
        fc.uint8Array(),
        fc.float64Array().map((array) => array.subarray(1)),
        fc.int32Array(),
      ),
    ),
  });
  fc.assert(
    fc.property(message, (sent) => {
      expect(decode(encode(sent))).toEqual(sent);
    }),
    { seed: 6 },
  );
});

it('refuses a message that is cut off', () => {
  expect(() => decode(encode(new Float32Array(4)).subarray(0, -1))).toThrow('cut off');
});
