// The restore preset as a whole: on a tape, after MPEG-2 and under noise. It also lists what is found in every sample.
import { readdirSync } from 'node:fs';
import { hasShared, shared } from '../../tests/support/shared.ts';
import type { Bench, Suite } from '../harness/bench.ts';
import { ffmpeg, INTERLACE } from '../harness/footage.ts';
import { TRUTH_CLIPS } from '../harness/quality.ts';
import { cleanClips, diagnose, psnrAtBestPlace, render } from '../harness/restoring.ts';
import type { Result } from '../harness/results.ts';

export const onlyByName = true;

const FRAMES = 40;
/** 6 Mbit/s at 720x480 and 29.97 frames a second. */
const BITS_A_PIXEL = 6e6 / (720 * 480 * 29.97);
const DECIBELS = { unit: 'dB', byDifference: true } as const;

function tape(bench: Bench, foreman: string): Result {
  const [worn, theirs] = [shared('samples/damage/vhs_simulated_foreman.mkv'), bench.path('peer.y4m')];
  ffmpeg(['-i', worn, '-vf', 'bwdif=send_field:tff,hqdn3d,format=yuv420p', theirs]);
  const [ours, peer] = [render(bench, worn, 'restore'), theirs].map((path) => psnrAtBestPlace(foreman, path));
  return { name: 'A simulated VHS tape, against bwdif and hqdn3d', ...DECIBELS, ours, peer, atLeast: 1.5 };
}

const HARMS = [
  {
    name: 'Interlaced MPEG-2 at the bits a pixel of 6 Mbit/s',
    file: 'harmed.ts',
    atLeast: 0.5,
    args: (pixels: number) => [
      ...['-vf', `${INTERLACE},setpts=N/25/TB,setsar=1`, '-r', '25', '-c:v', 'mpeg2video', '-flags', '+ildct+ilme'],
      ...['-top', '1', '-bf', '2', '-g', '15', '-b:v', `${Math.round(BITS_A_PIXEL * pixels * 25)}`, '-threads', '1'],
    ],
  },
  {
    name: 'Interlaced, with noise of sigma 6',
    file: 'harmed.y4m',
    atLeast: 2.5,
    // This filter's strength is the square root of 3 times the deviation.
    args: () => ['-vf', `${INTERLACE},noise=alls=11:allf=t:all_seed=1`],
  },
];

function listFindings(): void {
  const paths = ['samples/video', 'samples/damage'].flatMap((folder) =>
    readdirSync(shared(folder)).flatMap((name) => (name.endsWith('.jpg') ? [] : [[name, shared(folder, name)]])),
  );
  for (const [name, path] of paths) {
    const found = diagnose(path).map(({ kind, sure }) => (sure ? kind : `${kind}?`));
    console.log(`${name}: ${found.join(' ')}`);
  }
}

const suite: Suite = async (bench) => {
  if (!hasShared) return [];
  listFindings();
  const clips = cleanClips(bench, FRAMES);
  const gains = HARMS.map(({ name, file, args, atLeast }): Result => {
    let [ours, peer] = [0, 0];
    for (const [index, { path }] of clips.entries()) {
      const { width, height } = TRUTH_CLIPS[index];
      ffmpeg(['-i', path, ...args(width * height), bench.path(file)]);
      const recipes = [
        'restore',
        { version: 2 as const, steps: [{ filter: 'reweave.Deinterlace', args: { field: 3 } }] },
      ];
      const [own, plain] = recipes.map((recipe) => psnrAtBestPlace(path, render(bench, bench.path(file), recipe)));
      console.log(`${name}, ${clips[index].name}: ${(own - plain).toFixed(2)} dB`);
      [ours, peer] = [ours + own / clips.length, peer + plain / clips.length];
    }
    return { name: `${name}, against Deinterlace alone`, ...DECIBELS, ours, peer, atLeast };
  });
  return [tape(bench, clips[0].path), ...gains];
};

export default suite;
