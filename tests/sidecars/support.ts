import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { PacketSource } from '../../src/matroska/model.ts';
import { fileFromBytes, type InputFile } from '../../src/platform/files.ts';
import { extractSubtitles } from '../../src/sidecars/subtitles/extract.ts';
import { openSubtitles } from '../../src/sidecars/subtitles/open.ts';
import { decodeText } from '../../src/sidecars/text.ts';
import { collect } from '../matroska/support.ts';
import { shared } from '../support/shared.ts';

export const sample = (path: string) => shared('samples/sidecars', path);
export const fileAt = (path: string) => fileFromBytes(basename(path), readFileSync(path));
export const textAt = (path: string) => decodeText(path, readFileSync(path)).text;

export async function open(content: string | Uint8Array, companion?: InputFile) {
  return (await openSubtitles(fileFromBytes('subs', Buffer.from(content)), { companion }))!;
}

/** Each packet as its start and end in milliseconds, and its text. */
export async function cuesOf(source: PacketSource) {
  const packets = await collect(source.packets());
  return packets.map(({ time, duration = 0, data }) => [
    time / 1e6,
    (time + duration) / 1e6,
    Buffer.from(data).toString(),
  ]);
}

/** The first track's files, by extension. */
export async function extracted(source: Pick<PacketSource, 'tracks' | 'packets'>): Promise<Record<string, Buffer>> {
  const files: Record<string, Buffer> = {};
  for await (const { extension, bytes } of extractSubtitles(source.tracks[0], source.packets({ tracks: [1] }))) {
    files[extension] = Buffer.concat([files[extension] ?? Buffer.alloc(0), bytes]);
  }
  return files;
}

/** Small, valid files of every text format. */
export const EXAMPLES = {
  srt: '1\n00:00:01,000 --> 00:00:02,500\nCafé\n<i>two</i>\n\n2\n00:00:03,000 --> 00:00:04,000\n12\n',
  webvtt:
    'WEBVTT\n\nNOTE a\n\nid\n00:05.000 --> 00:06.000 align:end\na <00:05.500>b\n\nNOTE x\n\n00:07.000 --> 00:08.000\nz\n',
  ass: `[Script Info]
ScriptType: v4.00

[V4 Styles]
Format: Name, Fontname
Style: D,Arial

[Fonts]
fontname: a_0.ttf
97*D:!

[Events]
Format: Marked, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: Marked=0,0:00:05.00,0:00:07.00,D,,0,0,0,, b, c
Comment: Marked=0,0:00:05.00,0:00:07.00,D,,0,0,0,,note
Dialogue: Marked=0,0:00:01.00,0:00:02.00,D,n,0,0,0,,a

[Aegisub Extradata]
Data: 1,x
`,
  vobsub:
    '# VobSub index file, v7\nsize: 720x480\nid: de, index: 0\ndelay: 00:00:01:000\ntimestamp: 00:00:01:500, filepos: 000000000\n',
  chapters: 'CHAPTER01=00:00:00.000\nCHAPTER01NAME=Intro\nCHAPTER02=00:01:30.500\nCHAPTER02NAME=A=B\n',
  tags: '<?xml version="1.0"?>\n<Tags><Tag><Targets><TrackUID>1</TrackUID></Targets><Simple><Name>A</Name><String>b &amp; c</String></Simple></Tag></Tags>',
  timecodes: '# timecode format v1\nassume 23.976\n10,19,29.97\n',
  template: '[info]\neditions=1\nlang=eng,por\n\n[edition1]\nchapters=2\n1name=A,B\n1chapter=1\n2start=00:01:00.000\n',
  trims: 'FFVideoSource("a#b.mkv")\nTrim(0,99)++Trim(200,-50) # cut\n',
  qpfile: '0 I -1\n100 K\n',
};
