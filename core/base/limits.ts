/** Bounds on input, far above real use. Past them a request is refused before anything large is allocated. */
export const LIMITS = {
  /** Cells or vertices of one mesh, whether read or refined. */
  cells: 100_000_000,
  dofs: 100_000_000,
  /** Named parts of one mesh file. */
  domains: 1_000_000,
  /** Polynomial degree of a space or of a cell's geometry. */
  degree: 10,
  quadratureDegree: 40,
  /** Steps of one run in time. */
  timeSteps: 10_000_000,
  formulaLength: 100_000,
  formulaNesting: 200,
  /** Entries of one vector, matrix or array in a formula. */
  formulaEntries: 10_000,
  /** Distinct operations of a formula with its derivatives, and the steps of finding them, repeats included. */
  formulaOperations: 150_000,
  formulaSteps: 2_000_000,
  includeDepth: 32,
  /** Files included by one parameter file, counting repeats. */
  includes: 1000,
  /** Bytes of a file that is read whole, or of one record of a branch, after decompression. */
  fileBytes: 2_000_000_000,
  /** Bytes of a macro file, which must fit into one string, and of a parameter file. */
  macroBytes: 536_870_888,
  parameterBytes: 10_000_000,
  /** Gzip data that unpacks to more than `swelling` times its size may give only `swellingBytes`. */
  swelling: 50,
  swellingBytes: 200_000_000,
  /** Points of a structured grid whose file has neither coordinates nor values for each. */
  bareGridPoints: 1_000_000,
  /** Stored entries of a matrix: its values are one array, which must stay below 2 GiB. */
  matrixEntries: 268_000_000,
  /** Pixels along one side of an image. */
  imageSide: 16_384,
  /** Triangles or segments in one layer of a picture. */
  drawnPieces: 12_000_000,
  /** Triangles and segments of a picture in a vector format. */
  outlinedPieces: 3_000_000,
  /** Cells of a mesh that the workbench draws, and bytes of one picture on its way to the window. */
  drawnCells: 10_000_000,
  sceneBytes: 600_000_000,
} as const;

/** A limit on bytes as messages give it. */
export const inBytes = (limit: number): string =>
  limit >= 1e9 ? `${limit / 1e9} GB` : `${Math.floor(limit / 1e6)} MB`;
