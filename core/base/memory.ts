const HUGE_PAGE = 2 << 20;

type NumberArray = Int8Array | Uint8Array | Uint16Array | Int32Array | Float64Array;

export interface ArrayKind<T extends NumberArray> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Asks for huge pages under an untouched buffer, and faults in the `needed` bytes on all threads. Returns the offset at
 * which they start, or -1 if there are none.
 */
export type PageAdviser = (request: { bytes: Uint8Array; needed: number }) => number;

let adviser: PageAdviser | undefined;

/** Only native code can talk to the system about pages, so the addon registers here when it loads. */
export function setPageAdviser(advise: PageAdviser | undefined): void {
  adviser = advise;
}

/**
 * A zeroed array that grows with the mesh. Touching fresh small pages can take longer than the work done in them, so
 * a large array lies on huge pages where it can. It may then be a view into a longer buffer. Beyond the
 * `needed` entries, what is never written takes no memory.
 */
export function allocate<T extends NumberArray>(Kind: ArrayKind<T>, length: number, needed = length): T {
  const pages = Math.ceil((length * Kind.BYTES_PER_ELEMENT) / HUGE_PAGE);
  if (adviser === undefined || length * Kind.BYTES_PER_ELEMENT < HUGE_PAGE || pages > 1000) return new Kind(length);
  const buffer = new ArrayBuffer((pages + 1) * HUGE_PAGE);
  const offset = adviser({ bytes: new Uint8Array(buffer), needed: needed * Kind.BYTES_PER_ELEMENT });
  if (offset >= 0) return new Kind(buffer, offset, length);
  adviser = undefined;
  return new Kind(length);
}

/** Larger work arrays are not kept, so that they add nothing to the peak memory of a large problem. */
const LARGEST_KEPT = 16 * HUGE_PAGE;
const kept = new Map<string, WeakRef<Uint8Array>>();

/** A work array with arbitrary content, which is the caller's until the next call with the same name. */
export function scratch<T extends NumberArray>(name: string, Kind: ArrayKind<T>, length: number): T {
  const size = length * Kind.BYTES_PER_ELEMENT;
  if (size > LARGEST_KEPT) return allocate(Kind, length, 1);
  let bytes = kept.get(name)?.deref();
  if (bytes === undefined || bytes.length < size) {
    // Pages that are never touched cost nothing, so there is ample room to grow.
    bytes = allocate(Uint8Array, Math.min(4 * size, LARGEST_KEPT), 1);
    kept.set(name, new WeakRef(bytes));
  }
  return new Kind(bytes.buffer as ArrayBuffer, bytes.byteOffset, length);
}
