/** Bilinear forms as sparse matrices, and the vectors of several fields that block forms act on. */
import { aNumber, must } from '../base/arguments.js';
import { InputError } from '../base/errors.js';
import type { Csr } from '../kernels/csr.js';
import { backend } from '../kernels/kernels.js';
import { checkMatrix, explainMatrix } from '../linalg/check-matrix.js';
import { addMatrices, blockMatrix, multiply, rowSums, transpose } from '../linalg/sparse.js';
import { aField, Field } from './field.js';
import type { Space } from './space.js';

const describe = (spaces: readonly Space[]): string =>
  spaces.map((space) => `${space.valued} ${space.approximation} on ${space.mesh.name}`).join(' with ');

/** Refuses spaces whose DOFs mean different things. Two `Space` objects made alike are the same space. */
export function expectSpaces(found: readonly Space[], wanted: readonly Space[], what: string): void {
  const same = (a: Space, b: Space): boolean =>
    a.mesh === b.mesh && a.approximation === b.approximation && a.components === b.components;
  if (found.length === wanted.length && found.every((space, i) => same(space, wanted[i]))) return;
  const hint = describe(found) === describe(wanted) ? ', another mesh of that name' : '';
  throw new InputError(`${what} is in ${describe(found)}; expected ${describe(wanted)}${hint}`);
}

/** The values of some fields, one after the other, after checking their spaces. */
export function joinValues(given: Field | readonly Field[], spaces: readonly Space[], what: string): Float64Array {
  const fields = [given].flat();
  for (const field of fields) aField(field, what);
  expectSpaces(
    fields.map((field) => field.space),
    spaces,
    what,
  );
  if (fields.length === 1) return fields[0].values;
  const values = new Float64Array(spaces.reduce((size, space) => size + space.size, 0));
  let at = 0;
  for (const field of fields) {
    values.set(field.values, at);
    at += field.values.length;
  }
  return values;
}

export function splitValues(values: Float64Array, spaces: readonly Space[]): Field[] {
  let end = 0;
  return spaces.map((space) => {
    end += space.size;
    return new Field(space, values.subarray(end - space.size, end));
  });
}

export function dotProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A linear form applied to a function. */
export function dual(l: Field, vh: Field): number {
  return dotProduct(l.values, joinValues(vh, [l.space], 'the function'));
}

/** The addon checks a matrix as it multiplies, and a second look here would take longer than the product. */
function imageUnder(matrix: Csr, x: Float64Array): Float64Array {
  if (backend() === 'js') checkMatrix(matrix);
  try {
    return multiply(matrix, x);
  } catch (error) {
    explainMatrix(matrix);
    throw error;
  }
}

/** A bilinear form as a sparse matrix. Only a block system has more than one test or trial space. */
export class Form {
  constructor(
    /** Rows belong to test functions. */
    readonly matrix: Csr,
    readonly testSpaces: readonly Space[],
    readonly trialSpaces: readonly Space[],
  ) {}

  /** a(uh, vh). A block system takes lists of fields. */
  apply(uh: Field | readonly Field[], vh: Field | readonly Field[]): number {
    const image = imageUnder(this.matrix, joinValues(uh, this.trialSpaces, 'the first argument'));
    return dotProduct(image, joinValues(vh, this.testSpaces, 'the second argument'));
  }

  /** The linear form a(uh, .). */
  times(uh: Field): Field;
  times(uh: readonly Field[]): Field[];
  times(uh: Field | readonly Field[]): Field | Field[] {
    const image = splitValues(
      imageUnder(this.matrix, joinValues(uh, this.trialSpaces, 'the argument')),
      this.testSpaces,
    );
    return uh instanceof Field ? image[0] : image;
  }

  add(other: Form): Form {
    aForm(other, 'what is added to a form');
    for (const { matrix } of [this, other]) checkMatrix(matrix);
    expectSpaces(other.testSpaces, this.testSpaces, "the second form's test function");
    expectSpaces(other.trialSpaces, this.trialSpaces, "the second form's trial function");
    return new Form(addMatrices(1, this.matrix, 1, other.matrix), this.testSpaces, this.trialSpaces);
  }

  scale(factor: number): Form {
    aNumber(factor, 'the factor of a form');
    const values = this.matrix.values.map((value) => factor * value);
    return new Form({ ...this.matrix, values }, this.testSpaces, this.trialSpaces);
  }

  transpose(): Form {
    checkMatrix(this.matrix);
    return new Form(transpose(this.matrix), this.trialSpaces, this.testSpaces);
  }
}

export const aForm = must(
  'a Form',
  (value) => value instanceof Form,
  'integrate gives one for an expression with a trial and a test function',
);

/** One form from rows of forms; 0 stands for an empty block. */
export function blockForm(rows: readonly (readonly (Form | 0)[])[]): Form {
  const spacesOf = (
    line: readonly (Form | 0)[],
    side: 'testSpaces' | 'trialSpaces',
    name: string,
  ): readonly Space[] => {
    const forms = line.filter((block) => block instanceof Form);
    if (forms.length === 0) throw new InputError(`${name} of the block form has no form`);
    for (const form of forms) expectSpaces(form[side], forms[0][side], `a form in ${name}`);
    return forms[0][side];
  };
  if (rows.length === 0 || rows.some((row) => row.length !== rows[0].length)) {
    throw new InputError('the rows of a block form must have the same length');
  }
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  const testSpaces = rows.flatMap((row, i) => spacesOf(row, 'testSpaces', `row ${i}`));
  const trialSpaces = columns.flatMap((column, j) => spacesOf(column, 'trialSpaces', `column ${j}`));
  return new Form(
    blockMatrix(rows.map((row) => row.map((block) => (block ? block.matrix : undefined)))),
    testSpaces,
    trialSpaces,
  );
}

export function lump({ matrix, testSpaces, trialSpaces }: Form): Form {
  expectSpaces(trialSpaces, testSpaces, 'the trial function of a lumped form');
  const rowStarts = new Int32Array(matrix.rowCount + 1).map((_, row) => row);
  return new Form(
    { ...matrix, rowStarts, columns: rowStarts.slice(0, -1), values: rowSums(matrix) },
    testSpaces,
    trialSpaces,
  );
}
