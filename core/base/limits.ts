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
  includeDepth: 32,
  /** Files included by one parameter file, counting repeats. */
  includes: 1000,
  /** Bytes of a file that is read whole, after decompression. Branches are streamed and have no bound. */
  fileBytes: 2_000_000_000,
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
