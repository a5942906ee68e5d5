/** A sparse matrix by rows. Columns ascend within a row, unless it was assembled as `compact`. */
export interface Csr {
  readonly rowCount: number;
  readonly columnCount: number;
  /** `rowCount + 1` offsets into `columns` and `values`. */
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}
