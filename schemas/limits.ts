/** What one sign accepts. Input past a limit is refused by the limit's name. */
export const LIMITS = {
  payloadBytes: 16 * 1024 * 1024,
  imagePixels: 64_000_000,
  nodes: 2_000,
  cells: 12_000,
  depth: 32,
  textCharacters: 20_000,
  pages: 100,
  slots: 64,
} as const;
