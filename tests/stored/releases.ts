import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

export const storedPath = (release: string, name: string) => join(import.meta.dirname, release, name);

export const readStored = (release: string, name: string) => readFileSync(storedPath(release, name), 'utf8');

/** Twelve interlaced frames of 64x32. A project is found by its video's size, so no encoder may have a say in that. */
export function makeOldVideo(path: string): string {
  const frames = Array.from({ length: 12 }, (_, n) => [Buffer.from('FRAME\n'), Buffer.alloc(64 * 32 * 1.5, 100 + n)]);
  writeFileSync(path, Buffer.concat([Buffer.from('YUV4MPEG2 W64 H32 F25:1 It A1:1 C420mpeg2\n'), ...frames.flat()]));
  return path;
}
