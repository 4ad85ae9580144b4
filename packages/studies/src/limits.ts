/** What a study may hold. Each is checked before the work that it guards. */
export const LIMITS = {
  /** Of a study file. */
  bytes: 1_000_000,
  /** Lists and mappings within one another. */
  nesting: 32,
  aliases: 100,
  /** Values in a study once its aliases are expanded. */
  values: 200_000,
  outputs: 100_000,
  /** Entries in each of `parameters`, `define` and `states`, and in a list of distributions. */
  entries: 200,
  /** Levels in a formula once its `define`d names are written out. */
  formulaDepth: 500,
} as const;
