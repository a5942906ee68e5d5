/** A zeroed array. */
export const allocate = <T>(Kind: new (length: number) => T, length: number): T => new Kind(length);
