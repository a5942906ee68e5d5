/** What a zip archive can hold without the 64-bit extension, which not every program reads. */
export const ZIP_LIMITS = { files: 65_000, bytes: 4_000_000_000 } as const;
