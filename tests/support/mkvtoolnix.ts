import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg, run } from './tools.ts';

export function mkvmerge(args: string[], cwd?: string): void {
  const { status, stdout } = run('mkvmerge', ['-q', ...args], { cwd });
  if (status === 2) throw new Error(stdout);
}

/** `mkvmerge -J`, with UIDs kept exact as text. */
export const identify = (file: string) => parseIdentification(run('mkvmerge', ['-J', file]).stdout);

export const parseIdentification = (json: string) => JSON.parse(json.replace(/("uid": )(\d+)/g, '$1"$2"'));

/** Chapters or tags as mkvextract prints them. */
export const extractXml = (file: string, what: 'chapters' | 'tags'): string => run('mkvextract', [what, file]).stdout;

/** The MD5 of a file's first stream of a kind, as native FFmpeg decodes it. */
export const decoded = (file: string, kind: 'a' | 'v'): string =>
  ffmpeg(['-i', file, '-map', `0:${kind}:0`, '-fps_mode', 'passthrough', '-f', 'md5', '-']).toString();

const CUES = ['00:00:00,500 --> 00:00:01,500', '00:00:03,100 --> 00:00:03,900', '00:00:07,000 --> 00:00:07,800'];
const CHAPTERS = ['00:00:00.000', '00:00:03.000', '00:00:06.500'];

/** Ten seconds with a keyframe each second: bare.mkv has video and audio, and full.mkv has everything. */
export function makeFixtures(folder: string): void {
  const write = (name: string, text: string | Uint8Array) => writeFileSync(join(folder, name), text);
  write('lines.srt', CUES.map((times, i) => `${i + 1}\n${times}\nLine ${i}\n`).join('\n'));
  write('latin.srt', Buffer.from(`1\n${CUES[0]}\nDéjà vu\n`, 'latin1'));
  write('chapters.txt', CHAPTERS.map((time, i) => `CHAPTER0${i}=${time}\nCHAPTER0${i}NAME=Part ${i}\n`).join(''));
  write(
    'tags.xml',
    '<?xml version="1.0"?><Tags><Tag><Simple><Name>ARTIST</Name><String>Me &amp; you</String></Simple></Tag></Tags>',
  );
  write('times.txt', '# timecode format v1\nassume 25\n50,149,50\n');
  const sources = '-f lavfi -i testsrc2=d=10:s=160x120:r=25 -f lavfi -i sine=d=10:r=48000';
  ffmpeg([
    ...`${sources} -c:v libx264 -preset veryfast -g 25 -sc_threshold 0 -c:a ac3 -b:a 32k`.split(' '),
    join(folder, 'bare.mkv'),
  ]);
  const extras = '--title Title --chapters chapters.txt --attach-file lines.srt --attach-file chapters.txt';
  mkvmerge(`-o full.mkv ${extras} --language 1:de bare.mkv --language 0:fr lines.srt`.split(' '), folder);
}
