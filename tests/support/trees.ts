// Folder trees for batches, and what MKVToolNix finds in their outputs.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { identify } from './mkvtoolnix.ts';
import { ffmpeg } from './tools.ts';

export type Tree = Record<string, string | Uint8Array>;

export function writeTree(root: string, tree: Tree): string {
  for (const [path, content] of Object.entries(tree)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

/** Every file and link, the hidden ones too. */
export const listTree = (root: string): string[] =>
  readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .sort();

/** Ten frames with sound, in the container that `path` names. */
export function tinyVideo(path: string): Buffer {
  const sources = '-f lavfi -i testsrc2=d=0.4:s=64x48:r=25 -f lavfi -i sine=d=0.4:r=48000';
  ffmpeg([...`${sources} -c:v libx264 -preset ultrafast -c:a flac -strict -2`.split(' '), path]);
  return readFileSync(path);
}

export const srt = (text: string) => `1\n00:00:00,100 --> 00:00:00,300\n${text}\n`;
export const CHAPTERS = 'CHAPTER01=00:00:00.000\nCHAPTER01NAME=One\nCHAPTER02=00:00:00.200\nCHAPTER02NAME=Two\n';
export const TAGS =
  '<?xml version="1.0"?><Tags><Tag><Simple><Name>ARTIST</Name><String>Me</String></Simple></Tag></Tags>';

interface Identified {
  type: string;
  properties: { language: string; track_name?: string; default_track: boolean; forced_track: boolean };
}

/** Subtitle tracks read as "language name default forced". */
export function contentsOf(file: string) {
  const { container, tracks, attachments, chapters } = identify(file);
  const describe = ({ properties: { language, track_name, default_track, forced_track } }: Identified) =>
    [language, track_name, default_track && 'default', forced_track && 'forced'].filter(Boolean).join(' ');
  return {
    title: container.properties.title as string | undefined,
    tracks: (tracks as Identified[]).map((track) => (track.type === 'subtitles' ? describe(track) : track.type)),
    attachments: (attachments as { file_name: string }[]).map(({ file_name }) => file_name).sort(),
    chapters: (chapters[0]?.num_entries ?? 0) as number,
  };
}

/** The text of a file's first subtitle track, as FFmpeg reads it. */
export const firstSubtitles = (file: string): string =>
  ffmpeg(['-copyts', '-i', file, '-map', '0:s:0', '-f', 'srt', '-']).toString();
