import { readFileSync } from 'node:fs';

/** The code blocks of a page in docs/, each with the file name that stands before it, if one does. */
export const examplesOf = (page: string) =>
  [...readFileSync(`docs/${page}`, 'utf8').matchAll(/(?:^`(\S+)`:\n\n)?^```(\w+)\n(.*?)^```$/gms)].map(
    ([, file, language, code]) => ({ file: file as string | undefined, language, code }),
  );
