// The solver leaves each step in files. They outlive it, cost no memory however long the run, and no large array
// ever has to pass between processes.
import { closeSync, mkdirSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Field } from '../fem/field.js';
import { Space, type Valued } from '../fem/space.js';
import { explainFileError } from '../formats/files.js';
import { Mesh, type MeshData } from '../mesh/mesh.js';
import type { Step } from '../problems/types.js';
import { describeField, describeMesh, type Frame } from './frame.js';
import { type Contents, ERROR, ESTIMATE } from './subject.js';
import { pack, unpackFrom } from './wire.js';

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

export class SpoolWriter {
  private count = 0;
  private last: { readonly mesh: WeakRef<Mesh>; readonly index: number } | undefined;

  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  add({ mesh, fields, indicators, cellErrors }: Step): Contents {
    const index = this.count++;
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
    write(join(this.folder, `${index}.step`), { mesh: this.last.index, fields: stored } satisfies StoredStep);
    return describeMesh(mesh, infos);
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
