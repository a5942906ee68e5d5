// Reduces results and files to what a release promises about them, and compares two such records.
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';

const NOT_PROMISED = /^(seconds|\w+Seconds|peakMiB|backend|message|solverIterations|newtonIterations)$/;

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** A copy in which timings, iteration counts and messages are replaced by the names of their types. */
export function promised(value: unknown, typeOnly = false): unknown {
  if (!isRecord(value)) return typeOnly ? typeof value : value;
  if (Array.isArray(value)) return value.map((item) => promised(item, typeOnly));
  const entries = Object.entries(value).map(([key, item]) => [key, promised(item, typeOnly || NOT_PROMISED.test(key))]);
  return Object.fromEntries(entries);
}

function columnsOf(csv: string): unknown {
  const [header, ...rows] = csv
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const columns = header.map((name, column) => [name, rows.map((row) => row[column]).join(' ')]);
  return promised(Object.fromEntries(columns));
}

const VTK_TYPES = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };

/** The shape and the size of each array of a .vtu file. Neither depends on how points and cells are numbered. */
function arraysOf(bytes: Buffer): unknown {
  const start = bytes.indexOf('_', bytes.indexOf('<AppendedData')) + 1;
  const arrays: Record<string, unknown> = {};
  for (const [tag] of bytes.toString('utf8', 0, start).matchAll(/<DataArray [^>]*>/g)) {
    const attribute = (name: string) => new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1];
    // Each array follows its length in bytes.
    const at = start + Number(attribute('offset')) + 8;
    const { buffer } = Uint8Array.from(bytes.subarray(at, at + Number(bytes.readBigUInt64LE(at - 8))));
    const values = [...new VTK_TYPES[attribute('type') as keyof typeof VTK_TYPES](buffer)];
    const name = String(attribute('Name'));
    const isNumbering = name === 'connectivity' || name === 'offsets';
    const norm = isNumbering ? '' : `, norm ${Math.hypot(...values)}`;
    arrays[name] = `${values.length} values in rows of ${attribute('NumberOfComponents') ?? 1}${norm}`;
  }
  return arrays;
}

/** What is compared of a file that was written. Of most, it is enough that they exist: `stored/` tests their readers. */
export function digestOf(path: string): unknown {
  const [bytes, suffix] = [readFileSync(path), extname(path)];
  if (suffix === '.csv') return columnsOf(bytes.toString());
  if (suffix === '.vtu') return arraysOf(bytes);
  if (suffix === '.pvd') return bytes.toString().match(/(?<= (timestep|file)=")[^"]*/g);
  if (/^\.(png|jpg|gif|tif|ppm|bmp|pdf|eps|ps|svg|avi)$/.test(suffix)) return [...bytes.subarray(0, 2)];
  return bytes.length > 0;
}

const NUMBER = /(-?\d+\.?\d*(?:e[-+]?\d+)?)/;

/** The floor is for what is zero but for rounding or the solver's tolerance. The frozen problems are of size 1. */
const isNear = (a: number, b: number) => Math.abs(a - b) <= 1e-6 * Math.abs(b) + 1e-10;

/** Splitting at a group leaves the numbers at the odd places. */
function readsAlike(found: string, expected: string): boolean {
  const [a, b] = [found.split(NUMBER), expected.split(NUMBER)];
  return a.length === b.length && a.every((piece, i) => (i % 2 ? isNear(Number(piece), Number(b[i])) : piece === b[i]));
}

/** A line for each place where `found` lacks or contradicts something in `expected`. It may have further keys. */
export function breaks(found: unknown, expected: unknown, place = ''): string[] {
  if (typeof found === 'number' && typeof expected === 'number' && isNear(found, expected)) return [];
  if (typeof found === 'string' && typeof expected === 'string' && readsAlike(found, expected)) return [];
  const length = (value: unknown) => (Array.isArray(value) ? value.length : undefined);
  if (isRecord(found) && isRecord(expected) && length(found) === length(expected)) {
    return Object.keys(expected).flatMap((key) => breaks(found[key], expected[key], `${place}/${key}`));
  }
  return found === expected ? [] : [`${place}: was ${JSON.stringify(expected)}, is ${JSON.stringify(found)}`];
}
