// The readers and writers that other layers use.

export { detectFormat, type FileFormat, readField, readFields, readMesh } from './read.js';
export { type BranchIndex, indexBranch } from './rheolef/branch-index.js';
export { type BranchRecord, type ReadOptions, readBranch } from './rheolef/branch-read.js';
export { BranchWriter } from './rheolef/branch-write.js';
export { MissingMeshError } from './rheolef/search.js';
export type { GridData } from './vtk/grid.js';
export { PvdWriter } from './vtk/pvd.js';
export { type WriteFieldOptions, writeField, writeMesh, writeVtu } from './write.js';
