import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import type * as browserRemux from '../browser/remux.ts';
import type { Suite } from '../harness/bench.ts';
import { ffmpeg, HD, pattern } from '../harness/footage.ts';

const BYTES = 2e9;
const MEMORY_LIMIT_MB = 300;
/** The first may find the system's cache cold. */
const ROUNDS = 3;
/** The system's own figure for a child includes the memory of its parent, so the command samples its own. */
const PRINT_PEAK = `data:text/javascript,let peak = 0;
  setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 10).unref();
  process.on('exit', () => console.log(peak));`;

/** Like a disc: 20 Mbit/s of H.264, and two AC-3 tracks. */
function makeFilm(short: string, film: string): void {
  const coding = '-map 0 -map 1 -map 1 -t 2 -c:v libx264 -preset ultrafast -b:v 20M -c:a ac3 -b:a 448k'.split(' ');
  ffmpeg(['-f', 'lavfi', '-i', pattern(HD), '-f', 'lavfi', '-i', 'sine=r=48000', ...coding, short]);
  const repeats = String(Math.floor(BYTES / statSync(short).size));
  ffmpeg(['-stream_loop', repeats, '-i', short, '-map', '0', '-c', 'copy', film]);
}

const suite: Suite = async (bench) => {
  const [short, film, copy] = ['short.mkv', 'film.mkv', 'copy.mkv'].map(bench.path);
  makeFilm(short, film);
  const megabytes = statSync(film).size / 1e6;

  function best(program: string, args: string[]): { speed: number; printed: string } {
    const rounds = Array.from({ length: ROUNDS }, () => {
      const start = performance.now();
      const printed = execFileSync(program, [...args, '-q', '-o', copy, film], { encoding: 'utf8' });
      const speed = (1000 * megabytes) / (performance.now() - start);
      rmSync(copy);
      return { speed, printed };
    });
    return rounds.sort((a, b) => b.speed - a.speed)[0];
  }

  const peer = best('mkvmerge', []).speed;
  const command = best(process.execPath, ['--import', PRINT_PEAK, 'dist/cli/reweave.js', 'mux']);
  const { remux } = bench.browser.tasks<typeof browserRemux>('remux');
  const speeds: number[] = [];
  const peak = await bench.browser.peakMemory(async () => {
    for (const asIfPicked of [false, true]) speeds.push(megabytes / (await remux(film, asIfPicked)));
  });
  rmSync(film);

  const speed = { unit: 'MB/s', peer, atLeast: 0.7 };
  const memory = { unit: 'MB', peer: MEMORY_LIMIT_MB, atMost: 1 };
  return [
    { name: 'Remuxing 2 GB with the command, against mkvmerge', ours: command.speed, ...speed, atLeast: 0.9 },
    { name: 'The same in Chromium, to private storage', ours: speeds[0], ...speed },
    { name: 'The same in Chromium, as to a picked file', ours: speeds[1], ...speed },
    { name: 'Peak memory of the command, against the limit', ours: Number(command.printed) / 1e6, ...memory },
    { name: 'Peak memory in Chromium, against the limit', ours: peak, ...memory },
  ];
};

export default suite;
