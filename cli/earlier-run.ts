// Finds what an earlier `residua solve` left in a folder. A name alone never condemns a file: it must also begin as
// Residua would have written it.
import { closeSync, lstatSync, openSync, readdirSync, readFileSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { explainFileError, isAmong } from '../core/formats/files.js';

const GRID =
  /^<\?xml version="1.0"\?>\n<VTKFile type="UnstructuredGrid".*\n<UnstructuredGrid>\n<Piece .*Name="indicator"/s;
const MESH = /^#!geo\n\nmesh\n4\nheader\n/;
const FIELD = /^field\n(1 \d+\n|3\nheader\n.*\{)solution(-mesh)*[\n}]/;

/** The results by name, with how each begins. The lists of a series come last, as they vouch for its steps. */
const RESULTS: readonly (readonly [RegExp, RegExp])[] = [
  [/^\.(solution|pressure|history)\b.*\.\d+-\d+\.part$/, /^/],
  [/^history\.csv$/, /^iteration,elements,/],
  [/^(solution|pressure)\.field$/, FIELD],
  [/^solution(-mesh)*\.geo$/, MESH],
  [/^solution\.vtu$/, GRID],
  [/^solution\.branch$/, /^#!branch\n\nbranch\n1 \d+ -1\nt u\b/],
  [/^solution\.pvd$/, /^<\?xml version="1.0"\?>\n<VTKFile type="Collection".*\n<Collection>\n.*"solution-0000\.vtu"/],
];

/** A link is the user's own doing, wherever it leads. */
function beginsAs(path: string, start: RegExp): boolean {
  let descriptor: number | undefined;
  try {
    if (!lstatSync(path).isFile()) return false;
    descriptor = openSync(path, 'r');
    const bytes = Buffer.alloc(1 << 14);
    return start.test(bytes.toString('latin1', 0, readSync(descriptor, bytes)));
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The numbered files up to the first gap after the listed steps, last first. A copy named solution-2031.vtu is none. */
function series(names: ReadonlySet<string>, suffix: string, listed: number): string[] {
  const found: string[] = [];
  for (let step = 0; ; step++) {
    const name = `solution-${String(step).padStart(4, '0')}${suffix}`;
    if (names.has(name)) found.push(name);
    else if (step >= listed) return found.reverse();
  }
}

function resultsIn(folder: string): string[] {
  const names = readdirSync(folder);
  const own = (start: RegExp) => (name: string) => beginsAs(join(folder, name), start);
  const results = RESULTS.flatMap(([pattern, start]) => names.filter((name) => pattern.test(name)).filter(own(start)));
  const list = results.includes('solution.pvd') ? readFileSync(join(folder, 'solution.pvd'), 'latin1') : '';
  const listed = list.split('<DataSet ').length - 1;
  const present = new Set(names);
  return [
    ...series(present, '.vtu', listed).filter(own(GRID)),
    ...series(present, '.geo', listed).filter(own(MESH)),
    ...results,
  ];
}

/** Removes an earlier run's results and unfinished files, but none of the present run's `inputs`. */
export function removeEarlierRun(folder: string, inputs: readonly string[]): void {
  try {
    for (const path of resultsIn(folder).map((name) => join(folder, name))) {
      if (!isAmong(path, inputs)) rmSync(path, { force: true });
    }
  } catch (error) {
    throw explainFileError(error, 'write', folder);
  }
}
