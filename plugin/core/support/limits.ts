/** Bounds on what we read. Each is far above real use; docs/safety.md states them. */
export const LIMITS = {
  profileBytes: 1024 * 1024,
  listBytes: 32 * 1024 * 1024,
  configBytes: 1024 * 1024,
  sourceBytes: 8 * 1024 * 1024,
  lockfileBytes: 16 * 1024 * 1024,
  nesting: 64,
  dataParts: 1_000_000,
  extendsDepth: 32,
  pathLength: 4096,
  mentions: 50_000,
  parseMilliseconds: 5000,
  globWildcards: 12,
  globMilliseconds: 3000,
} as const;
