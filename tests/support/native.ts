import { readFileSync } from 'node:fs';
import type { Size } from '../../src/engine/format.ts';
import { ffmpeg, scratchFolder } from './tools.ts';

/** The raw video that each filter graph makes of an input. One run does them all, as starting FFmpeg is the slow part. */
export function filteredNatively(input: string[], graphs: readonly string[], raw?: Uint8Array): Buffer[] {
  const folder = scratchFolder();
  try {
    const paths = graphs.map((_, index) => folder.path(`${index}.raw`));
    const outputs = graphs.flatMap((graph, index) => [
      '-vf',
      graph,
      '-fps_mode',
      'passthrough',
      '-f',
      'rawvideo',
      paths[index],
    ]);
    ffmpeg([...input, ...outputs], raw);
    return paths.map((path) => readFileSync(path));
  } finally {
    folder.remove();
  }
}

/** The arguments that read raw video from standard input. */
export const rawInput = (pixelFormat: string, { width, height }: Size): string[] =>
  `-f rawvideo -pix_fmt ${pixelFormat} -s ${width}x${height} -i -`.split(' ');
