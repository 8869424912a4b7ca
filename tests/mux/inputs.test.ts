import { writeFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { probePackets, samplesIn } from '../matroska/support.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { extractXml, identify, mkvmerge } from '../support/mkvtoolnix.ts';
import { decodedAll, storedIn } from './judge.ts';
import { mux } from './support.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const [ours, theirs] = [scratch.path('ours.mkv'), scratch.path('theirs.mkv')];

/** The times of our first track, and of mkvmerge's. */
const bothTimes = () =>
  storedIn(ours, theirs).map(({ packets }) =>
    packets.flatMap(({ track, time }) => (track === 0 ? [Math.round(time)] : [])),
  );

function expectDecodedLike(file: string, kind: 'a' | 'v'): void {
  const [mine, expected] = decodedAll(kind, ours, file);
  expect(mine).toBe(expected);
}

describe('raw streams', () => {
  it.each([
    ['h264', '-c:v libx264 -g 12 -x264-params open-gop=1', ''],
    ['h264', '-c:v libx264 -flags +ildct', '--default-duration 0:50i'],
    ['hevc', '-c:v libx265 -x265-params log-level=none:keyint=12', ''],
  ])('%s with %s gets the times that mkvmerge gives', async (extension, codec, options) => {
    const raw = scratch.path(`raw.${extension}`);
    ffmpeg([...`-f lavfi -i testsrc=d=1.5:s=64x64:r=24000/1001 -pix_fmt yuv420p ${codec}`.split(' '), raw]);
    const args = [...options.split(' ').filter(Boolean), raw];
    expect(await mux(['-o', ours, ...args])).toEqual([]);
    mkvmerge(['-o', theirs, ...args]);
    expectDecodedLike(raw, 'v');
    // mkvmerge adds up rounded durations, so a time of exactly half a millisecond goes the other way.
    const [mine, expected] = bothTimes();
    expect(mine).toHaveLength(36);
    expect(mine.map((time, i) => Math.abs(time - expected[i]) <= 1)).toEqual(expected.map(() => true));
    expect(identify(ours).tracks[0].properties.default_track).toBe(true);
  });

  it.each([
    ['wav', 'pcm_s24le'],
    ['thd', 'truehd -strict -2'],
    ['mp3', 'libmp3lame -write_xing 0'],
  ])('.%s decodes the same', async (extension, codec) => {
    const raw = scratch.path(`raw.${extension}`);
    ffmpeg([...`-f lavfi -i sine=d=1:r=48000 -ac 2 -c:a ${codec}`.split(' '), raw]);
    await mux(['-o', ours, raw]);
    expectDecodedLike(raw, 'a');
  });
});

it('keeps AAC from a transport stream in step, beside other sound', async () => {
  const stream = scratch.path('broadcast.ts');
  const inputs = '-f lavfi -i testsrc=d=1:s=64x64 -itsoffset 0.3 -f lavfi -i sine=d=0.6:r=48000 -map 0 -map 1 -map 1';
  ffmpeg([...`${inputs} -c:a:0 aac -c:a:1 ac3`.split(' '), stream]);
  expect(await mux(['-o', ours, stream])).toEqual([]);
  const delays = (file: string) =>
    probePackets(file).map(([first], _, [[video]]) =>
      Math.round((Number(first.pts_time) - Number(video.pts_time)) * 1000),
    );
  expect(delays(ours)).toEqual(delays(stream));
  expectDecodedLike(stream, 'a');
});

it('takes the languages and chapters of an MP4 file', async () => {
  const [movie, metadata] = [scratch.path('movie.mp4'), scratch.path('metadata.txt')];
  writeFileSync(metadata, ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=Eins\n');
  const inputs = '-f lavfi -i testsrc=d=0.5:s=64x64 -f lavfi -i sine=d=0.5';
  ffmpeg(['-i', metadata, ...`${inputs} -pix_fmt yuv420p -metadata:s:a language=deu`.split(' '), movie]);
  expect(await mux(['-o', ours, '--chapter-language', 'de', movie])).toEqual([]);
  expect(identify(ours).tracks[1].properties).toMatchObject({ language: 'ger', language_ietf: 'de' });
  expect(extractXml(ours, 'chapters')).toMatch(/Eins[^]*>ger</);
  expectDecodedLike(movie, 'v');
});

describe.skipIf(!hasShared)('the samples', () => {
  it.each(samplesIn('audio'))('%s decodes the same', async (name) => {
    const path = shared('samples/audio', name);
    await mux(['-o', ours, path]);
    const audioOf = (file: string) =>
      ffprobe(file, '-select_streams', 'a', '-show_entries', 'stream=profile,channels,sample_rate').streams;
    expect(audioOf(ours)).toEqual(audioOf(path));
    // These two end within a frame, which a muxer drops.
    if (name.endsWith('.ac3')) mkvmerge(['-o', theirs, path]);
    expectDecodedLike(name.endsWith('.ac3') ? theirs : path, 'a');
  });

  it.each(samplesIn('sidecars/subtitles', /^(czech|css|format|multi|vobsub\.idx)/))(
    '%s is stored as mkvmerge stores it',
    async (name) => {
      const path = shared('samples/sidecars/subtitles', name);
      await mux(['-o', ours, path]);
      mkvmerge(['-o', theirs, ...(name.includes('1250') ? ['--sub-charset', '0:cp1250'] : []), path]);
      const summary = (file: string) =>
        identify(file).tracks.map(
          ({
            properties: { codec_id, language, content_encoding_algorithms },
          }: {
            properties: Record<string, string>;
          }) => [codec_id, language, content_encoding_algorithms],
        );
      expect(summary(ours)).toEqual(summary(theirs));
      const [mine, expected] = bothTimes();
      expect([mine.length > 0, mine]).toEqual([true, expected]);
    },
  );

  it.each(samplesIn('sidecars/chapters', /xml$/))('%s gives the chapters that mkvmerge gives', async (name) => {
    const args = [
      '--chapters',
      shared('samples/sidecars/chapters', name),
      shared('samples/sidecars/subtitles/markup.srt'),
    ];
    await mux(['-o', ours, ...args]);
    mkvmerge(['-o', theirs, ...args]);
    const facts = (file: string) =>
      extractXml(file, 'chapters')
        .split('\n')
        .filter((line) => /Time|String|Atom|Segment|Language>|Flag.*>1</.test(line) && !line.includes('Enabled'))
        .sort();
    expect(facts(ours)).toEqual(facts(theirs));
  });

  it('takes tags and segment information from XML', async () => {
    const tags = (name: string) => shared('samples/sidecars/tags', name);
    const args = [
      '--global-tags',
      tags('nested_tags.xml'),
      '--tags',
      `0:${tags('test1-tag.xml')}`,
      '--segmentinfo',
      tags('segmentinfo.xml'),
      '--disable-track-statistics-tags',
      shared('samples/sidecars/subtitles/markup.srt'),
    ];
    await mux(['-o', ours, ...args]);
    mkvmerge(['-o', theirs, ...args]);
    const facts = (file: string) => [
      extractXml(file, 'tags')
        .match(/ *<(Name|String)>.*/g)
        ?.sort(),
      Object.entries(identify(file).container.properties).filter(([key]) => key.endsWith('uid')),
    ];
    expect(facts(ours)).toEqual(facts(theirs));
  });
});
