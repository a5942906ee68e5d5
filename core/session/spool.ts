// The solver leaves each step in files. They outlive it, cost no memory however long the run, and no large array
// ever has to pass between processes.
import { closeSync, existsSync, openSync, readSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Field } from '../fem/field.js';
import { Space, type Valued } from '../fem/space.js';
import { explainFileError } from '../formats/files.js';
import { Mesh, type MeshData } from '../mesh/mesh.js';
import type { Steps } from '../protocol/run-requests.js';
import { type Contents, ERROR, ESTIMATE } from '../protocol/subject.js';
import { pack, unpackFrom } from '../protocol/wire.js';
import type { Step, StepRecord } from '../study/types.js';
import { describeField, describeMesh, type Frame } from './frame.js';

interface StoredField {
  readonly name: string;
  readonly approximation: string;
  readonly valued: Valued | number;
  /** The values are the squares of what is shown. */
  readonly squared: boolean;
}

interface StoredStep {
  /** The step whose file holds the mesh. */
  readonly mesh: number;
  readonly fields: readonly StoredField[];
  readonly record: StepRecord;
  readonly contents: Contents;
}

function write(path: string, message: unknown): void {
  try {
    const file = openSync(path, 'w');
    try {
      for (const piece of pack(message)) writeFileSync(file, piece);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw explainFileError(error, 'write', path);
  }
}

function read(path: string): unknown {
  const file = openSync(path, 'r');
  try {
    return unpackFrom((target, position) => {
      for (let done = 0; done < target.length; ) {
        const count = readSync(file, target, done, Math.min(target.length - done, 1 << 30), position + done);
        if (count === 0) throw new Error(`the stored step ${path} is cut off`);
        done += count;
      }
    });
  } finally {
    closeSync(file);
  }
}

/** The finished steps from `first` on, if there are any. */
export function storedSteps(folder: string, first: number): Steps | undefined {
  const records: StepRecord[] = [];
  let last: StoredStep | undefined;
  for (let index = first; existsSync(join(folder, `${index}.step`)); index++) {
    last = read(join(folder, `${index}.step`)) as StoredStep;
    records.push(last.record);
  }
  return last && { first, records, contents: last.contents };
}

export class SpoolWriter {
  private last: { readonly mesh: WeakRef<Mesh>; readonly index: number } | undefined;

  constructor(private readonly folder: string) {}

  add(index: number, { record, mesh, fields, indicators, cellErrors }: Step): Contents {
    if (this.last?.mesh.deref() !== mesh) {
      const { name, worldDimension, coordinates, blocks, coordinateSystem, gluing } = mesh;
      const parts = mesh.parts.map(({ name, tag, dimension, members }) => ({ name, tag, dimension, members }));
      const geometry = mesh.geometry.order > 1 ? mesh.geometry : undefined;
      const data: MeshData = { name, worldDimension, coordinates, blocks, coordinateSystem, gluing, parts, geometry };
      write(join(this.folder, `${index}.mesh`), data);
      this.last = { mesh: new WeakRef(mesh), index };
    }
    const stored: StoredField[] = [];
    const store = (field: StoredField, values: Float64Array) => {
      write(join(this.folder, `${index}.${stored.length}.values`), values);
      stored.push(field);
    };
    const infos = Object.entries(fields).map(([name, field]) => {
      const { approximation, valued, components } = field.space;
      store({ name, approximation, valued: valued === 'vector' ? components : valued, squared: false }, field.values);
      return describeField(name, field);
    });
    for (const [name, squares] of Object.entries({ [ESTIMATE]: indicators, [ERROR]: cellErrors })) {
      if (squares === undefined) continue;
      store({ name, approximation: 'P0', valued: 'scalar', squared: true }, squares);
      infos.push({ name, approximation: 'P0', valued: 'scalar', components: [] });
    }
    const contents = describeMesh(mesh, infos);
    // This file says that the step is there, so it appears last and whole.
    const path = join(this.folder, `${index}.step`);
    write(`${path}.part`, { mesh: this.last.index, fields: stored, record, contents } satisfies StoredStep);
    renameSync(`${path}.part`, path);
    return contents;
  }
}

export class SpoolReader {
  private last: { readonly mesh: Mesh; readonly index: number } | undefined;

  constructor(private readonly folder: string) {}

  frame(index: number): Frame {
    const step = read(join(this.folder, `${index}.step`)) as StoredStep;
    if (this.last?.index !== step.mesh) {
      this.last = { mesh: new Mesh(read(join(this.folder, `${step.mesh}.mesh`)) as MeshData), index: step.mesh };
    }
    const { mesh } = this.last;
    const fields = step.fields.map(({ name, approximation, valued, squared }, i) => {
      let field: Field | undefined;
      const load = () => {
        const values = read(join(this.folder, `${index}.${i}.values`)) as Float64Array;
        if (squared) for (let cell = 0; cell < values.length; cell++) values[cell] = Math.sqrt(Math.abs(values[cell]));
        return new Field(new Space(mesh, approximation, valued), values);
      };
      return [name, () => (field ??= load())] as const;
    });
    return { mesh, fields: new Map(fields) };
  }
}
