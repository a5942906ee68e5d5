// Writes Rheolef's .field files.
import { Field } from '../../fem/field.js';
import type { Space } from '../../fem/space.js';
import type { Mesh } from '../../mesh/mesh.js';
import { formatRows } from '../rows.js';
import { formatExactly } from '../text.js';
import { gather, matchNodes } from './node-order.js';
import { FileSpaces } from './spaces.js';
import { asVelocity, isVelocity, VELOCITY_LINE } from './velocity.js';

export interface FieldSpelling {
  /** What the header calls a mesh; by default its own name. */
  readonly meshName?: (mesh: Mesh) => string;
  readonly format?: (value: number) => string;
  /** Those of the earlier records, if this is one of a series. */
  readonly spaces?: FileSpaces;
}

function spaceToken({ valued, approximation, mesh }: Space): string {
  if (valued === 'scalar') return approximation;
  const system = mesh.coordinateSystem === 'cartesian' || valued === 'vector' ? '' : `,${mesh.coordinateSystem}`;
  return `${valued}[d=${mesh.worldDimension}${system}](${approximation})`;
}

/** The field on the copy of its mesh that `writable` makes. */
export function onMesh(field: Field, mesh: Mesh, spaces = new FileSpaces()): Field {
  const { space, values } = field;
  const target = spaces.on(mesh, space.approximation, space.valued === 'vector' ? space.components : space.valued);
  const copy = new Field(target, gather(values, space.components, matchNodes(target, space.cellNodes)));
  return isVelocity(field) ? asVelocity(copy) : copy;
}

/** A field's values in the order of a .field file. */
export function valuesAsListed({ space, values }: Field, spaces = new FileSpaces()): Float64Array {
  return gather(values, space.components, spaces.orderOf(space));
}

/** Rheolef's vectors have one component per axis. Any other is a product of scalars there. */
function toFactors(field: Field, spaces?: FileSpaces): { token: string; mesh: Mesh; values: Float64Array }[] {
  const { space } = field;
  const { mesh, components } = space;
  const values = valuesAsListed(field, spaces);
  if (space.valued !== 'vector' || components === mesh.worldDimension)
    return [{ token: spaceToken(space), mesh, values }];
  return Array.from({ length: components }, (_, c) => {
    return { token: space.approximation, mesh, values: values.filter((_value, i) => i % components === c) };
  });
}

/** One field in version 1, or a product of several in version 3. */
export function* formatField(fields: readonly Field[], spelling: FieldSpelling = {}): Generator<string> {
  const { meshName = (mesh) => mesh.name, format = formatExactly, spaces } = spelling;
  const factors = fields.flatMap((field) => toFactors(field, spaces));
  const size = factors.reduce((sum, { values }) => sum + values.length, 0);
  if (factors.length === 1 && isVelocity(fields[0])) yield `${VELOCITY_LINE}\n`;
  if (factors.length === 1) yield `field\n1 ${size}\n${meshName(factors[0].mesh)}\n${factors[0].token}\n\n`;
  else {
    const constitution = factors.map(({ token, mesh }) => `${token}{${meshName(mesh)}}`).join('*');
    yield `field\n3\nheader\n  constitution ${constitution}\n  size ${size}\nend header\n\n`;
  }
  for (const { values } of factors) yield* formatRows(values.length, (i) => format(values[i]));
}
