// Recordings that say when they were shot.
import { writeFileSync } from 'node:fs';
import { ffmpeg } from './tools.ts';

/** Raw PAL DV with sound: a take of so many frames from each time on. */
export function makeDvTape(path: string, takes: readonly (readonly [time: string, frames: number])[]): string {
  const parts = takes.map(([time, frames], index) =>
    ffmpeg([
      ...['-f', 'lavfi', '-i', `color=0x${40 + 10 * index}6080:s=720x576:r=25`, '-f', 'lavfi', '-i', 'sine=r=48000'],
      ...[
        '-ac',
        '2',
        '-pix_fmt',
        'yuv420p',
        '-t',
        String(frames / 25),
        '-metadata',
        `creation_time=${time}Z`,
        '-f',
        'dv',
        '-',
      ],
    ]),
  );
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

/** The message of an AVCHD camera whose clock is two hours east of Greenwich. */
function cameraMessage(time: number): Buffer {
  const digits = new Date(time).toISOString().replace(/\D/g, '');
  const body = `17ee8c60f84d11d98cd60800200c9a664d44504d021804${digits.slice(0, 6)}19${digits.slice(6, 14)}`;
  // No three bytes may look like a start code, and the size counts the bytes before that is seen to.
  const escaped = body
    .replace(/../g, '$& ')
    .replace(/00 00 (?=0[0-3])/g, '00 00 03 ')
    .replaceAll(' ', '');
  return Buffer.from(`000000010605${(body.length / 2).toString(16)}${escaped}80`, 'hex');
}

/** H.264 in a transport stream, with a group of five pictures for each of these times. */
export function makeAvchd(path: string, times: readonly string[]): string {
  const group = ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'testsrc2=s=64x48:r=25:d=0.2',
    '-c:v',
    'libx264',
    '-bf',
    '0',
    '-f',
    'h264',
    '-',
  ]);
  const slice = group.indexOf(Buffer.from('00000165', 'hex'));
  const groups = times.flatMap((time) => [
    group.subarray(0, slice),
    cameraMessage(Date.parse(`${time}Z`)),
    group.subarray(slice),
  ]);
  ffmpeg(
    ['-fflags', '+genpts', '-r', '25', '-f', 'h264', '-i', '-', '-c', 'copy', '-f', 'mp4', `${path}.mp4`],
    Buffer.concat(groups),
  );
  ffmpeg(['-i', `${path}.mp4`, '-c', 'copy', '-f', 'mpegts', '-mpegts_m2ts_mode', '1', path]);
  return path;
}
