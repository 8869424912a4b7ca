// What a user may set for a camera's card. The studio's page uses this too.

export const JOIN_MODES = ['auto', 'off', 'force'] as const;
/** Four fifths of the 2 GB at which most cameras start a new file. */
export const DEFAULT_SPLIT_BYTES = 1_636_673_126;
export const DEFAULT_MAX_GAP = 1200;

export interface CameraSettings {
  readonly join?: (typeof JOIN_MODES)[number];
  /** A file of this size or more may have been split by the camera. */
  readonly splitBytes?: number;
  /** The most seconds between the times of two files that are parts of one recording. */
  readonly maxGap?: number;
  /** False joins files whose pictures differ in codec, size, rate, field order or format. */
  readonly fingerprint?: boolean;
  /** In place of what the camera wrote. */
  readonly make?: string;
  readonly model?: string;
}

export interface CameraSurvey {
  readonly files: number;
  readonly recordings: number;
  /** The first that the files name. */
  readonly make?: string;
  readonly model?: string;
}
