/** Reading and writing files, with the arguments checked. */
import {
  type ArgumentCheck,
  aFunction,
  aNumber,
  aString,
  listOf,
  must,
  objectWith,
  optional,
  optionsWith,
} from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import { aField } from '../fem/field.js';
import * as formats from '../formats/index.js';
import { aMesh } from '../mesh/arguments.js';
import * as problems from '../problem/load.js';
import { guard, guardAsync } from './guard.js';

const aPath: ArgumentCheck = (value, what) => {
  const advice = value instanceof URL ? 'convert it with fileURLToPath' : undefined;
  must('the path of a file, as a string', (path) => typeof path === 'string', advice)(value, what);
};

const strings = listOf(aString);
const paths = listOf(optional(aString));
const readOptions = optionsWith(
  { warn: aFunction, mesh: aMesh, mark: aString, factor: aNumber },
  { searchPath: paths },
);
const writeOptions = optionsWith({ name: aString, meshName: aString, key: aString }, { inputs: paths });
const loadOptions = optionsWith({
  text: aString,
  overrides: strings,
  warn: aFunction,
  inform: aFunction,
  onPhase: aFunction,
});

function byName(check: ArgumentCheck): ArgumentCheck {
  return (value, what) => {
    objectWith({}, 'an object, such as { u: uh }')(value, what);
    for (const [name, item] of Object.entries(value as object)) check(item, `"${name}" in ${what}`);
  };
}

const cellValues = must('a Float64Array', (value) => ArrayBuffer.isView(value), 'convert it with Float64Array.from');
const gridData = optionsWith({ fields: byName(aField), cellData: byName(cellValues) });

export const readMesh = guardAsync('readMesh', formats.readMesh, [aPath, readOptions]);
export const readField = guardAsync('readField', formats.readField, [aPath, readOptions]);
export const readBranch = guard('readBranch', formats.readBranch, [aPath, readOptions]);
export const writeMesh = guardAsync('writeMesh', formats.writeMesh, [aPath, aMesh, writeOptions]);
export const writeField = guardAsync('writeField', formats.writeField, [aPath, aField, writeOptions]);

const loadChecked: typeof problems.loadProblem = async (path, options) => {
  const problem = await problems.loadProblem(path, options);
  const start = () => {
    const run = problem.start();
    // A plain object, whose functions need no `this` and which shows nothing of the Study.
    return {
      next: () => run.next(),
      get outcome() {
        return run.outcome;
      },
      continueTo: guard('continueTo', run.continueTo.bind(run), [aNumber]),
    };
  };
  return { ...problem, start };
};

export const loadProblem = guardAsync('loadProblem', loadChecked, [aPath, loadOptions]);

const busy = new WeakSet<object>();

/** Two steps that were written at once would take each other's place. */
async function alone(writer: object, append: () => Promise<void>): Promise<void> {
  if (busy.has(writer)) throw new InputError('the step before is still being written; put await before each append');
  busy.add(writer);
  await append().finally(() => busy.delete(writer));
}

function checkWriter(name: string, [path, options]: readonly unknown[]): void {
  aPath(path, `${name}'s first argument`);
  writeOptions(options, `${name}'s second argument`);
}

export class BranchWriter extends formats.BranchWriter {
  constructor(...args: ConstructorParameters<typeof formats.BranchWriter>) {
    checkWriter('BranchWriter', args);
    super(...args);
  }

  override append(...args: Parameters<formats.BranchWriter['append']>): Promise<void> {
    return alone(this, () => guardAsync('append', super.append.bind(this), [aNumber, byName(aField)])(...args));
  }
}

export class PvdWriter extends formats.PvdWriter {
  constructor(...args: ConstructorParameters<typeof formats.PvdWriter>) {
    checkWriter('PvdWriter', args);
    super(...args);
  }

  override append(...args: Parameters<formats.PvdWriter['append']>): Promise<void> {
    return alone(this, () => guardAsync('append', super.append.bind(this), [aNumber, aMesh, gridData])(...args));
  }
}
