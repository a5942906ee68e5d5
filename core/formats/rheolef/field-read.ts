// Puts the numbers of a .field file on the mesh that it names.
import { InputError, type Warn, withPlace } from '../../base/errors.js';
import { Field } from '../../fem/field.js';
import type { Space } from '../../fem/space.js';
import { CutOffError } from '../scanner.js';
import { quote } from '../text.js';
import type { FieldBlock } from './field-parse.js';
import type { MeshFinder } from './search.js';
import { FileSpaces } from './spaces.js';
import { asVelocity } from './velocity.js';

function checkCount({ values, announced, stop, place }: FieldBlock, needed: number, space: string, warn?: Warn): void {
  const found = values.count;
  if (found === needed) {
    if (/^[+-.]?\d/.test(stop.word))
      warn?.(withPlace(`${quote(stop.word)} after the last value is ignored`, stop.place));
    return;
  }
  if (found > needed && announced === needed) {
    warn?.(withPlace(`${found - needed} numbers after the field's ${needed} values are ignored`, place));
    return;
  }
  if (found > needed || found === announced) {
    throw new InputError(`the field has ${found} values, but ${space} has ${needed}; is it the right mesh?`, place);
  }
  const what = stop.word === '' ? 'the end of the file' : quote(stop.word);
  const advice = /\d,\d/.test(stop.word) ? '; write a decimal point, and separate numbers by spaces' : '';
  const reason = `expected value ${found + 1} of the ${needed} of ${space}, found ${what}${advice}`;
  throw new (stop.last ? CutOffError : InputError)(reason, stop.place);
}

async function resolveBlock(block: FieldBlock, meshes: MeshFinder, warn?: Warn): Promise<Field[]> {
  const { spaces } = meshes;
  const factors: Space[] = [];
  for (const { meshName, approximation, valued } of block.factors) {
    const mesh = await meshes.find(meshName, block.place);
    try {
      factors.push(spaces.on(mesh, approximation, valued));
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, block.place) : error;
    }
  }
  const needed = factors.reduce((sum, space) => sum + spaces.orderOf(space).length * space.components, 0);
  const names = factors.map(({ valued, approximation, mesh }) => `${valued} ${approximation} on ${mesh.name}`);
  checkCount(block, needed, names.join(' times '), warn);
  const given = block.values.take(needed);
  let first = 0;
  return factors.map((space) => {
    const { components } = space;
    const order = spaces.orderOf(space);
    const [nodeStep, componentStep] = block.byComponent ? [1, order.length] : [components, 1];
    const values = new Float64Array(space.size);
    for (let c = 0; c < components; c++) {
      for (let i = 0, at = first + c * componentStep; i < order.length; i++, at += nodeStep) {
        if (order[i] >= 0) values[order[i] * components + c] = given[at];
      }
    }
    first += order.length * components;
    const field = new Field(space, values);
    return block.velocity ? asVelocity(field) : field;
  });
}

/** A sole factor, or scalar factors in one space as a vector; undefined for any other product. */
export function asOneField(factors: readonly Field[], spaces = new FileSpaces()): Field | undefined {
  if (factors.length === 1) return factors[0];
  const { space } = factors[0];
  const n = factors.length;
  if (space.valued !== 'scalar' || factors.some((factor) => factor.space !== space)) return undefined;
  const values = new Float64Array(n * space.size);
  for (const [c, factor] of factors.entries())
    for (let i = 0; i < space.size; i++) values[i * n + c] = factor.values[i];
  return new Field(spaces.on(space.mesh, space.approximation, n === space.mesh.worldDimension ? 'vector' : n), values);
}

/** The field of a `field` or `mfield`; for a product of spaces, one field per factor. */
export async function resolveFactors(blocks: readonly FieldBlock[], meshes: MeshFinder, warn?: Warn): Promise<Field[]> {
  const factors: Field[] = [];
  for (const block of blocks) factors.push(...(await resolveBlock(block, meshes, warn)));
  const vector = blocks.length > 1 ? asOneField(factors, meshes.spaces) : undefined;
  return vector ? [vector] : factors;
}

/** Names the factors of a product `u0`, `u1`, ..., unless they make one vector. */
export function nameFactors(name: string, factors: readonly Field[], spaces?: FileSpaces): [string, Field][] {
  const whole = asOneField(factors, spaces);
  return whole ? [[name, whole]] : factors.map((factor, i) => [`${name}${i}`, factor]);
}
