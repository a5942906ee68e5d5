// The parts of a file's name, found from its text alone, so that the window can use them too.

export const MESH_EXTENSIONS = ['amc', 'msh', 'geo'];

export const EXTENSIONS = ['dat', ...MESH_EXTENSIONS, 'field', 'mfield', 'branch', 'zip'];

/** The last part of a path, with either kind of separator. */
export const fileName = (path: string): string => path.split(/[\\/]/).pop() ?? path;

/** In lower case, without a final `.gz`. */
export const extensionOf = (path: string): string =>
  /\.([^.]+)$/.exec(fileName(path).replace(/\.gz$/i, ''))?.[1].toLowerCase() ?? '';

export const stemOf = (path: string): string => fileName(path).replace(/(\.[^.]+)?(\.gz)?$/i, '');

/** The end of `wall_k0.5` is part of the name, and no extension. */
export const withExtension = (path: string, extension: string): string =>
  extensionOf(path) === extension ? path : `${path}.${extension}`;
