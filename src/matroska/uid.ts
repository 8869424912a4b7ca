/** A UID for a track, chapter, edition or attachment. It is never 0, which the format forbids. */
export const randomUid = (): bigint => crypto.getRandomValues(new BigUint64Array(1))[0] || 1n;

export const randomSegmentUid = (): Uint8Array => crypto.getRandomValues(new Uint8Array(16));
