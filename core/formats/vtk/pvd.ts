// Writes ParaView's .pvd series.
import { basename } from 'node:path';
import type { Mesh } from '../../mesh/mesh.js';
import { type WriteOptions, writeAtomically } from '../files.js';
import { GrowingFile } from '../growing-file.js';
import type { GridData } from './grid.js';
import { escapeXml, formatVtu } from './vtu.js';

/** Writes a ParaView series: NAME.pvd and, beside it, NAME-0000.vtu and on. It is complete after every step. */
export class PvdWriter {
  private readonly collection: GrowingFile;
  private count = 0;

  constructor(
    readonly path: string,
    private readonly options: WriteOptions = {},
  ) {
    const head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n<Collection>\n';
    this.collection = new GrowingFile(path, { ...options, head, tail: '</Collection>\n</VTKFile>\n' });
  }

  /** Adds a step, which may have a mesh of its own. Wait for it before adding the next. */
  async append(time: number, mesh: Mesh, data: GridData = {}): Promise<void> {
    const file = `${this.path.replace(/\.pvd$/i, '')}-${String(this.count).padStart(4, '0')}.vtu`;
    await writeAtomically(file, formatVtu(mesh, data), this.options);
    await this.collection.append([`<DataSet timestep="${time}" file="${escapeXml(basename(file))}"/>\n`]);
    this.count++;
  }
}
