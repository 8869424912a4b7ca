const MIB = 2 ** 20;

/** What the readers refuse, so that a damaged or hostile file cannot exhaust the memory or the stack. */
export const LIMITS = {
  /** One of Info, Tracks, Chapters, Tags or SeekHead. */
  metadataBytes: 64 * MIB,
  /** The elements within one of those. */
  elements: 1_000_000,
  depth: 64,
  cueBytes: 256 * MIB,
  /** One block, before and after decompression. */
  blockBytes: 256 * MIB,
  tracks: 4096,
  attachments: 10_000,
  seekEntries: 256,
} as const;

export const inMebibytes = (bytes: number): string => `${Math.ceil(bytes / MIB)} MiB`;
