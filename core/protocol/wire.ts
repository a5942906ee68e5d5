// Plain data with typed arrays as bytes, for the WebSocket and for the steps that a solver leaves on disk.

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };
type ArrayName = keyof typeof ARRAYS;
type Escape = { $number: string } | { $undefined: true } | { $array: ArrayName; length: number; offset: number };

const nameOf = (array: ArrayBufferView): ArrayName | undefined =>
  (Object.keys(ARRAYS) as ArrayName[]).find((name) => array instanceof ARRAYS[name]);

/** The pieces of a message: the length of a JSON header, the header, then each array's own memory, uncopied. */
export function pack(message: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const json = JSON.stringify(message, function (this: unknown, _, value: unknown): unknown {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (value === undefined && Array.isArray(this)) return { $undefined: true };
    if (!ArrayBuffer.isView(value)) return value;
    const $array = nameOf(value);
    if ($array === undefined) throw new Error(`a ${value.constructor.name} cannot be sent`);
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    const entry = { $array, length: value.byteLength / ARRAYS[$array].BYTES_PER_ELEMENT, offset };
    offset += value.byteLength;
    return entry;
  });
  const header = new TextEncoder().encode(json);
  return [new Uint8Array(Uint32Array.of(header.length).buffer), header, ...arrays];
}

/** Rebuilds a message. `fill` copies its bytes from a position on into the target. */
export function unpackFrom(fill: (target: Uint8Array, position: number) => void): unknown {
  const length = new Uint32Array(1);
  fill(new Uint8Array(length.buffer), 0);
  const header = new Uint8Array(length[0]);
  fill(header, 4);
  return JSON.parse(new TextDecoder().decode(header), (_, value: unknown) => {
    if (typeof value !== 'object' || value === null) return value;
    const entry = value as Escape;
    if ('$number' in entry) return Number(entry.$number);
    if ('$undefined' in entry) return undefined;
    if (!('$array' in entry)) return value;
    if (!Number.isInteger(entry.length)) throw new Error('an array of the message has no length');
    const array = new ARRAYS[entry.$array](entry.length);
    fill(new Uint8Array(array.buffer), 4 + header.length + entry.offset);
    return array;
  });
}

export function encode(message: unknown): Uint8Array<ArrayBuffer> {
  const pieces = pack(message);
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let position = 0;
  for (const piece of pieces) {
    bytes.set(piece, position);
    position += piece.length;
  }
  return bytes;
}

export function decode(bytes: Uint8Array): unknown {
  // Arrays that overlap would let a small message fill the memory.
  let taken = 0;
  return unpackFrom((target, position) => {
    taken += target.length;
    if (Math.max(taken, position + target.length) > bytes.length) throw new Error('the message is cut off');
    target.set(bytes.subarray(position, position + target.length));
  });
}
