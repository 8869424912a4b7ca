/** A recipe from the command line gives a file's path, and a dropped file has only the last part of that. */
export const baseName = (path: string): string => path.replace(/.*[\\/]/s, '');
