const HUGE_PAGE = 2 << 20;

type NumberArray = Int8Array | Uint8Array | Uint16Array | Int32Array | Float64Array;

export interface ArrayKind<T extends NumberArray> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Asks for huge pages under an untouched buffer. Returns the offset at which they start, or -1 if there are none. */
export type PageAdviser = (request: { bytes: Uint8Array }) => number;

let adviser: PageAdviser | undefined;

/** Only native code can talk to the system about pages, so the addon registers here when it loads. */
export function setPageAdviser(advise: PageAdviser | undefined): void {
  adviser = advise;
}

/**
 * A zeroed array that grows with the mesh. Touching fresh small pages can take longer than the work done in them, so
 * a large array lies on huge pages where it can. It may then be a view into a longer buffer.
 */
export function allocate<T extends NumberArray>(Kind: ArrayKind<T>, length: number): T {
  const pages = Math.ceil((length * Kind.BYTES_PER_ELEMENT) / HUGE_PAGE);
  if (adviser === undefined || length * Kind.BYTES_PER_ELEMENT < HUGE_PAGE || pages > 1000) return new Kind(length);
  const buffer = new ArrayBuffer((pages + 1) * HUGE_PAGE);
  const offset = adviser({ bytes: new Uint8Array(buffer) });
  if (offset >= 0) return new Kind(buffer, offset, length);
  adviser = undefined;
  return new Kind(length);
}
