import { readNumbers } from './numbered.ts';
import { run, scratchFolder } from './tools.ts';

export const span = (first: number, last: number) => Array.from({ length: last + 1 - first }, (_, n) => first + n);

/** What mpv makes of a numbered clip, following its links: the frames that it shows, its length and its chapters. */
export function playedByMpv(path: string, ...options: string[]) {
  const folder = scratchFolder();
  const recording = folder.path('played.nut');
  const report = '--term-playing-msg=SECONDS ${=duration} CHAPTERS ${=chapter-list}';
  const { stdout } = run('mpv', [
    '--no-config',
    '--no-audio',
    '--quiet',
    report,
    `--o=${recording}`,
    '--ovc=rawvideo',
    ...options,
    path,
  ]);
  const [, seconds, chapters] = /SECONDS (\S+) CHAPTERS (.*)/.exec(stdout)!;
  const numbers = readNumbers(recording);
  folder.remove();
  return {
    numbers,
    seconds: Number(seconds),
    chapters: JSON.parse(chapters).map(({ title }: { title: string }) => title),
  };
}
