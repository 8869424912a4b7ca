import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import type { Suite } from '../harness/bench.ts';
import { ffmpeg } from '../harness/footage.ts';
import type { Result } from '../harness/results.ts';

const [FRAMES, LOOPED_FRAMES, CUTS] = [30_000, 500, 10];
const ALLOWED_SECONDS = 10;
const PICTURES = `testsrc2=s=720x576:r=25,noise=alls=3:allf=t`;

const SOURCES = {
  'MPEG-2, interlaced, open groups of 12': '-c:v mpeg2video -b:v 5M -g 12 -bf 2 -flags +ildct+ilme',
  'H.264, interlaced, open groups of 50':
    '-c:v libx264 -preset veryfast -b:v 2M -flags +ildct -x264-params keyint=50:open-gop=1',
  'H.264, groups of 250': '-c:v libx264 -preset veryfast -b:v 1.5M',
  'HEVC, open groups of 50': '-c:v libx265 -preset ultrafast -b:v 1M -x265-params keyint=50:log-level=none',
};

/** What is left around ten adverts, whose ends fall anywhere in their groups. */
const TRIMS = Array.from({ length: CUTS + 1 }, (_, n) => [
  n === 0 ? 0 : 2750 * n + ((97 * n) % 250),
  n === CUTS ? null : 2750 * n + 2250 + ((61 * n + 30) % 250),
]);

const suite: Suite = async (bench) => {
  const [short, long, recipe, output] = ['short.mkv', 'long.mkv', 'smart.json', 'cut.mkv'].map(bench.path);
  writeFileSync(recipe, JSON.stringify({ version: 2, trims: TRIMS, video: { codec: 'smart' } }));

  function secondsOf(args: string[]): number {
    const start = performance.now();
    execFileSync(process.execPath, ['dist/cli/reweave.js', ...args, '-o', output], { stdio: 'pipe' });
    const seconds = (performance.now() - start) / 1000;
    rmSync(output);
    return seconds;
  }

  return Object.entries(SOURCES).map(([name, coding]): Result => {
    ffmpeg(['-f', 'lavfi', '-i', PICTURES, '-frames:v', String(LOOPED_FRAMES), ...coding.split(' '), short]);
    const sound = `-f lavfi -i sine=r=48000:d=${FRAMES / 25} -c:v copy -c:a ac3`.split(' ');
    ffmpeg(['-stream_loop', String(FRAMES / LOOPED_FRAMES - 1), '-i', short, ...sound, long]);
    const peer = 2 * secondsOf(['mux', long]) + ALLOWED_SECONDS;
    const ours = secondsOf(['render', long, '-r', recipe, '--no-estimate']);
    rmSync(long);
    const note =
      'Ten cuts in 20 minutes of 720x576 with the command, indexing and the check included, against twice a remux plus 10 s.';
    return { name, unit: 's', ours, peer, atMost: 1, note };
  });
};

export default suite;
