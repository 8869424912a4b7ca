/** How long a script may compute, and then each call of a per-frame function. Waiting for frames does not count. */
export const TIME_LIMIT_SECONDS = 5;

export interface Limits {
  readonly seconds: number;
  readonly megabytes: number;
}

export const JAVASCRIPT_LIMITS: Limits = { seconds: TIME_LIMIT_SECONDS, megabytes: 128 };
/** Python compiles the modules that it imports, and holds whole planes. */
export const PYTHON_LIMITS: Limits = { seconds: 15, megabytes: 512 };

export const MOST_CLIPS = 20_000;
/** Timelines are worked out by recursion, so a chain of filters cannot be of any length. */
export const LONGEST_CHAIN = 1000;
export const MOST_OUTPUTS = 100;
export const MOST_CACHE_MEGABYTES = 2048;
export const LONGEST_MESSAGE = 2000;
export const LONGEST_REQUEST = 2 ** 22;
/** In characters. A plugin's modules have the same limit. */
export const LONGEST_SCRIPT = 2 ** 20;

/** How many filters a script or a plugin may put one sound through. */
export const MOST_SOUND_CALLS = 100;
