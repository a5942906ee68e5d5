// Finds the mesh that a field names, along Rheolef's search path.
import { statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { InputError, type Place, type Warn } from '../../base/errors.js';
import type { Mesh } from '../../mesh/mesh.js';
import { submesh } from '../../mesh/submesh.js';
import { readBytes } from '../files.js';
import { quote } from '../text.js';
import { parseGeo } from './geo-read.js';
import { FileSpaces } from './spaces.js';

/** A field names a mesh that is nowhere on the search path. Reading again with the option `mesh` supplies it. */
export class MissingMeshError extends InputError {
  constructor(
    /** Without `.geo` and without a domain in brackets. */
    readonly meshName: string,
    folders: readonly string[],
    place: Place,
  ) {
    const advice = 'put it beside the field, or name its folder with -I or RHEOPATH';
    super(`the mesh ${quote(`${meshName}.geo`)} was not found in ${folders.join(', ')}; ${advice}`, place);
  }
}

/** The folders of RHEOPATH, or else the working folder, and then `extra`. */
export function rheolefPath(extra: readonly string[] = []): string[] {
  const listed = process.env.RHEOPATH?.split(delimiter).filter((folder) => folder !== '') ?? [];
  return [...(listed.length > 0 ? listed : ['.']), ...extra];
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  } catch {
    return false; // A name that the system rejects names no file.
  }
}

/** Finds a file whose name may lack `.gz`, or both its suffix and `.gz`. */
export function findFile(name: string, suffix: string, folders: readonly string[], warn?: Warn): string | undefined {
  const stem = name.endsWith(suffix) || name.endsWith('.gz') ? name : name + suffix;
  for (const folder of isAbsolute(name) ? [''] : folders) {
    const [plain, packed] = [join(folder, stem), join(folder, `${stem}.gz`)];
    if (isFile(plain) && isFile(packed)) warn?.(`both ${plain} and ${packed} exist; reading the first`);
    const found = [plain, packed].find(isFile);
    if (found) return found;
  }
  return undefined;
}

/** Where to write a mesh. Rheolef will not choose between a plain and a packed file, so one that exists decides. */
export function geoPath(stem: string, packed: boolean): string {
  return [`${stem}.geo`, `${stem}.geo.gz`].find(isFile) ?? `${stem}.geo${packed ? '.gz' : ''}`;
}

/** Enough for the fields of a record, and few enough that a branch with a mesh per record streams. */
const MESHES_KEPT = 4;

/** Loads the meshes that fields name, and remembers the last few. */
export class MeshFinder {
  /** Every mesh file that was read. */
  readonly files: string[] = [];
  /** The spaces on these meshes. */
  readonly spaces = new FileSpaces();
  private readonly recent = new Map<string, Mesh>();
  private givenName: string | undefined;

  constructor(
    private readonly folders: readonly string[],
    private readonly options: { readonly mesh?: Mesh; readonly warn?: Warn } = {},
  ) {}

  /** `name` may end in domains in brackets, as in `square[boundary][top]`. */
  async find(name: string, place: Place): Promise<Mesh> {
    const [, parentName, domain] = /^(.+)\[([^[\]]+)\]$/.exec(name) ?? [];
    if (domain === undefined) return this.load(name, place);
    if (name.split('[').length > 32) throw new InputError('domains are nested more than 30 deep', place);
    try {
      return submesh((await this.find(parentName, place)).domain(domain));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Rheolef also saves a domain as a mesh file of its own.
      if (findFile(name, '.geo', this.folders)) return this.load(name, place);
      throw error.place.file === undefined ? new InputError(error.reason, place) : error;
    }
  }

  private async load(name: string, place: Place): Promise<Mesh> {
    const { mesh: given, warn } = this.options;
    this.givenName ??= name;
    if (given && name === this.givenName) return given;
    let mesh = this.recent.get(name);
    if (mesh === undefined) {
      const spellings = new Set([name, name.replaceAll('\\', '/'), name.replace(/.*[\\/]/, '')]);
      let file: string | undefined;
      for (const spelling of spellings) file ??= findFile(spelling, '.geo', this.folders, warn);
      const stem = name.replace(/\.geo(\.gz)?$/, '');
      if (file === undefined) throw new MissingMeshError(stem, [...new Set(this.folders)], place);
      mesh = parseGeo(await readBytes(file), file, stem, warn);
      this.files.push(file);
    }
    this.recent.delete(name);
    this.recent.set(name, mesh);
    for (const old of [...this.recent.keys()].slice(0, -MESHES_KEPT)) this.recent.delete(old);
    return mesh;
  }
}
