// What native FFmpeg finds in several files. One run reads them all, as starting it is the slow part.
import { readFileSync } from 'node:fs';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

/** For each file, the text of each output. `outputs` gives their arguments for the input at a place. */
function reports(files: readonly string[], outputs: (input: number) => string[], ...options: string[]): string[][] {
  const folder = scratchFolder();
  try {
    const jobs = files.map((_, input) =>
      outputs(input).map((words, place) => ({ words, path: folder.path(`${input}-${place}`) })),
    );
    ffmpeg([
      ...options,
      ...files.flatMap((file) => ['-i', file]),
      ...jobs.flat().flatMap(({ words, path }) => [...words.split(' '), path]),
    ]);
    return jobs.map((own) => own.map(({ path }) => readFileSync(path, 'utf8')));
  } finally {
    folder.remove();
  }
}

/** The MD5 of each file's first stream of a kind, decoded. */
export const decodedAll = (kind: 'a' | 'v', ...files: string[]): string[] =>
  reports(files, (input) => [`-map ${input}:${kind}:0 -fps_mode passthrough -f md5`]).flat();

/** Each file's packets, one track after another, and its chapters. Times are in milliseconds. */
export function storedIn(...files: string[]) {
  const outputs = (input: number) => [
    `-map ${input} -map -${input}:t? -c copy -copyinkf -f framecrc`,
    `-map_chapters ${input} -f ffmetadata`,
  ];
  return reports(files, outputs, '-copyts').map(([frames, metadata]) => {
    const ticks = [...frames.matchAll(/^#tb \d+: (\d+)\/(\d+)/gm)].map(([, num, den]) => (1000 * +num) / +den);
    const lines = frames.matchAll(/^(\d+), *\S+, *(\S+), *\S+, *(\d+, 0x\w+(?:, F=\w+)?)/gm);
    const chapters = metadata.matchAll(/TIMEBASE=1\/(\d+)\nSTART=(\d+)\nEND=\d+\n([^[]*)/g);
    return {
      /** `content` is the size, the checksum and any flags but that of a keyframe. */
      packets: [...lines]
        .map(([, track, time, content]) => ({ track: +track, time: +time * ticks[+track], content }))
        .sort((a, b) => a.track - b.track),
      chapters: [...chapters].map(([, rate, start, tags]) => ({ time: (1000 * +start) / +rate, tags })),
    };
  });
}
