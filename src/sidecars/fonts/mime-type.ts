const SIGNATURES = new Map([
  ['\0\x01\0\0', 'font/ttf'],
  ['true', 'font/ttf'],
  ['OTTO', 'font/otf'],
  ['ttcf', 'font/collection'],
  ['wOFF', 'font/woff'],
  ['wOF2', 'font/woff2'],
]);

/** The MIME type of the font that starts with these bytes (16 are enough), or undefined if it is no font. */
export function fontMimeType(head: Uint8Array): string | undefined {
  const letters = (at: number) => String.fromCharCode(...head.subarray(at, at + 4));
  const type = SIGNATURES.get(letters(0));
  if (type !== 'font/ttf' && type !== 'font/otf') return type;
  // These signatures are too plain to trust alone. A small count of tables follows, then the first table's name.
  return head[4] === 0 && head[5] > 0 && /^[\w /]{4}$/.test(letters(12)) ? type : undefined;
}
