/** Text from inside a file, made safe as one file name on any system. */
export function safeFileName(text: string, fallback: string): string {
  const name = text
    .replace(/[\p{Cc}<>:"/\\|?*]/gu, '_')
    .slice(-200)
    .replace(/^[. ]+|[. ]+$/g, '');
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) ? `_${name}` : name || fallback;
}

const EXTENSION = /(\.[^./\\]*)?$/;

export const withExtension = (name: string, extension: string): string =>
  name.replace(EXTENSION, () => `.${extension}`);

/** The name of one file of a split: `%d` or `%03d` is its number and `%c` its first chapter; with neither, `-001` is added. */
export function numberedName(template: string, number: number, chapter: string): string {
  const pattern = /%(\d{0,2})d|%c/g;
  const full = template.match(pattern) ? template : template.replace(EXTENSION, '-%03d$1');
  return full.replace(pattern, (token, places: string) =>
    token === '%c' ? safeFileName(chapter, String(number)) : String(number).padStart(Number(places), '0'),
  );
}
