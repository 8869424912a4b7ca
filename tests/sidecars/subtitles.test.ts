import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import type { Packet, Track } from '../../src/matroska/model.ts';
import { fileFromBytes } from '../../src/platform/files.ts';
import { openSubtitles } from '../../src/sidecars/subtitles/open.ts';
import { collect } from '../matroska/support.ts';
import { hasShared } from '../support/shared.ts';
import { ffprobe, run, scratchFolder } from '../support/tools.ts';
import { cuesOf, EXAMPLES, extracted, fileAt, open, sample } from './support.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const sourceOf = (track: Partial<Track>, packets: Packet[]) => ({
  tracks: [{ number: 1, type: 'subtitles', codecId: '', ...track } satisfies Track],
  async *packets() {
    yield* packets;
  },
});

/** What mkvmerge stores for a file: times, sizes and hashes as ffprobe sees them, and what mkvextract gives back. */
function throughMkvmerge(path: string, extension: string, ...options: string[]) {
  const mkv = folder.path('muxed.mkv');
  expect(run('mkvmerge', ['-o', mkv, '--compression', '0:none', ...options, path]).status).toBeLessThan(2);
  run('mkvextract', [mkv, 'tracks', `0:${folder.path(`back.${extension}`)}`]);
  const { packets, streams } = ffprobe(mkv, '-show_packets', '-show_streams', '-show_data_hash', 'md5');
  return { packets, header: streams[0].extradata_hash, back: readFileSync(folder.path(`back.${extension}`)) };
}

const md5 = (bytes?: Uint8Array) => bytes && `MD5:${createHash('md5').update(bytes).digest('hex')}`;

async function expectLikeMkvmerge(path: string) {
  const companion = path.endsWith('.idx') ? fileAt(path.replace(/idx$/, 'sub')) : undefined;
  const source = (await openSubtitles(fileAt(path), { companion }))!;
  const extension = path.slice(-3);
  const theirs = throughMkvmerge(path, extension, ...(source.guessed ? ['--sub-charset', `0:${source.encoding}`] : []));
  const packets = await collect(source.packets());
  expect(packets.map(({ time, data }) => [Math.round(time / 1e6), md5(data)])).toEqual(
    theirs.packets.map((packet: { pts: number; data_hash: string }) => [packet.pts, packet.data_hash]),
  );
  if (extension !== 'sup') {
    expect(packets.map(({ duration }) => Math.round(duration! / 1e6))).toEqual(
      theirs.packets.map((packet: { duration?: number }) => packet.duration ?? 0),
    );
  }
  if (['ass', 'ssa', 'idx'].includes(extension)) expect(md5(source.tracks[0].codecPrivate)).toBe(theirs.header);
  const files = await extracted(source);
  const withoutBlankLines = (bytes: Buffer) => bytes.toString('latin1').replace(/\n+/g, '\n');
  expect(withoutBlankLines(files[extension])).toBe(withoutBlankLines(theirs.back));
  if (companion) expect(files.sub.equals(readFileSync(folder.path('back.sub')))).toBe(true);
}

describe('against mkvmerge and mkvextract', () => {
  it.each([
    ['a.srt', EXAMPLES.srt],
    ['a.vtt', EXAMPLES.webvtt],
    ['a.ssa', EXAMPLES.ass],
  ])('%s', async (name, text) => {
    writeFileSync(folder.path(name), text);
    await expectLikeMkvmerge(folder.path(name));
  });

  describe.skipIf(!hasShared)('real files', () => {
    const names = hasShared ? readdirSync(sample('subtitles')).filter((name) => !name.endsWith('.sub')) : ['none'];
    it.each(names)('%s', (name) => expectLikeMkvmerge(sample(`subtitles/${name}`)));
  });
});

describe('SRT as people save it', () => {
  it.each([
    ['dots in times', (text: string) => text.replaceAll(',', '.')],
    ['no cue numbers', (text: string) => text.replace(/^\d\n/gm, '')],
    ['repeated cue numbers', (text: string) => text.replace(/^\d$/gm, '7')],
    ['stray blanks', (text: string) => `\n \n${text.replaceAll('\n', ' \t\n ')}`],
    ['no blank lines', (text: string) => text.replaceAll('\n\n', '\n')],
    [
      'short times and arrows',
      (text: string) => text.replaceAll('00:00:0', '0:0:').replaceAll(' --> ', '->').replace('500', '5'),
    ],
    ['coordinates', (text: string) => text.replace('500', '500 X1:10 X2:20 Y1:1 Y2:2')],
  ])('%s', async (_, change) => {
    expect(await cuesOf(await open(change(EXAMPLES.srt)))).toEqual([
      [1000, 2500, 'Café\r\n<i>two</i>'],
      [3000, 4000, '12'],
    ]);
  });

  it('names the line of a time that it cannot read', async () => {
    await expect(open(EXAMPLES.srt.replace('04,000', '0x,000'))).rejects.toThrow(/subs, line 7/);
  });

  it('warns of a cue that ends before it starts', async () => {
    const source = await open(EXAMPLES.srt.replace('04,000', '02,000'));
    expect(await cuesOf(source)).toHaveLength(1);
    expect(source.warnings).toEqual([expect.stringContaining('00:00:03.000')]);
  });
});

describe('ASS', () => {
  it('turns embedded fonts into attachments', async () => {
    const [font] = (await open(EXAMPLES.ass)).attachments;
    expect([font.name, Buffer.from(await font.read(0, font.size)).toString()]).toEqual(['a_0.ttf', 'abcd']);
  });

  it('blames a Format line that has no Text', async () => {
    await expect(open(EXAMPLES.ass.replace(', Text', ', Txet'))).rejects.toThrow(/line 13.*no Text column/);
  });

  it('follows a Format line with other columns', async () => {
    const script =
      '[Script Info]\nScriptType: v4.00+\n[Events]\nFormat: End, Start, Actor, Text\nDialogue: 0:00:02.00,0:00:01.00,Al,a,b';
    expect(await cuesOf(await open(script))).toEqual([[1000, 2000, '0,,,Al,,,,,a,b']]);
  });
});

describe('writing, then reading', () => {
  const line = fc.stringMatching(/^[\w<{é日][\w ,.{}<é日]{0,12}[\w}]$|^\d{1,2}$/);
  const timed = <T>(content: fc.Arbitrary<T>) =>
    fc
      .array(fc.tuple(fc.nat(4e5), fc.integer({ min: 1, max: 900 }), content), { minLength: 1, maxLength: 6 })
      .map((cues) =>
        cues
          .sort((a, b) => a[0] - b[0])
          .map(([start, length, value]) => ({ time: start * 1e7, duration: length * 1e7, value })),
      );
  const roundTrip = async (track: Partial<Track>, packets: Packet[]) => {
    const { sub, ...files } = await extracted(sourceOf(track, packets));
    return collect((await open(Object.values(files)[0], sub && fileFromBytes('a.sub', sub))).packets());
  };

  it.each([
    ['S_TEXT/UTF8', (lines: string[]) => lines.join('\r\n')],
    ['S_TEXT/WEBVTT', (lines: string[]) => lines.join('\n')],
    ['S_TEXT/ASS', (lines: string[], index: number) => `${index},1,Main,,0,0,0,,${lines.join('\\N')}`],
  ])('keeps %s', async (codecId, store) => {
    const header = codecId.endsWith('ASS') ? '[Script Info]\nScriptType: v4.00+' : '';
    const property = fc.asyncProperty(timed(fc.array(line, { minLength: 1, maxLength: 3 })), async (cues) => {
      const packets = cues.map(({ value, ...times }, index) => {
        return { track: 1, key: true, ...times, data: new TextEncoder().encode(store(value, index)) };
      });
      expect(await roundTrip({ codecId, codecPrivate: Buffer.from(header) }, packets)).toEqual(packets);
    });
    await fc.assert(property, { seed: 2 });
  });

  it('keeps PGS', async () => {
    const property = fc.asyncProperty(timed(fc.uint8Array({ maxLength: 200 })), async (cues) => {
      const packets = cues.map(({ time, value }) => {
        return { track: 1, key: true, time, data: Uint8Array.of(0x16, 0, value.length, ...value, 0x80, 0, 0) };
      });
      expect(await roundTrip({ codecId: 'S_HDMV/PGS' }, packets)).toEqual(packets);
    });
    await fc.assert(property, { seed: 3, numRuns: 30 });
  });

  it('keeps VobSub pictures that just fill, or just miss filling, a pack', async () => {
    const packets = [12, 2012, 2013, 2014, 2018, 2019, 2020, 4043, 4044, 9000].map((size, index) => {
      const data = new Uint8Array(size).fill(0x55);
      data.set([size >> 8, size & 255, 0, 4, 0, 90, 0, 4, 2, 0xff]);
      return { track: 1, key: true, time: index * 2e9, duration: 1.024e9, data };
    });
    expect(await roundTrip({ codecId: 'S_VOBSUB' }, packets)).toEqual(packets);
  });

  it('writes WebM cues as WebVTT', async () => {
    const packet = { track: 1, key: true, time: 1e9, duration: 1e9, data: Buffer.from('id\nline:0\nHi') };
    const { vtt } = await extracted(sourceOf({ codecId: 'D_WEBVTT/SUBTITLES' }, [packet]));
    expect(vtt.toString()).toBe('\ufeffWEBVTT\n\nid\n00:00:01.000 --> 00:00:02.000 line:0\nHi\n');
  });
});

describe('VobSub', () => {
  it('asks for the .sub file, and refuses the wrong one', async () => {
    await expect(open(EXAMPLES.vobsub)).rejects.toThrow(/needs the \.sub/);
    const source = await open(EXAMPLES.vobsub, fileFromBytes('a.sub', Buffer.from('{1}{2}MicroDVD')));
    await expect(collect(source.packets())).rejects.toThrow(/a\.sub holds none/);
  });
});
