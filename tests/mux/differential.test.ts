import { basename } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/tools.ts';
import { identify, makeFixtures, mkvmerge } from '../support/mkvtoolnix.ts';
import { storedIn } from './judge.ts';
import { muxBoth } from './support.ts';

const scratch = scratchFolder();
beforeAll(() => {
  makeFixtures(scratch.root);
  mkvmerge('-o half.mkv --split 5s --link full.mkv'.split(' '), scratch.root);
  mkvmerge('-o other.mkv --chapters chapters.txt bare.mkv lines.srt'.split(' '), scratch.root);
});
afterAll(scratch.remove);

/** These are random, measured afresh, or a matter of each program's habits. */
const INCIDENTAL = /^(uid|minimum_timestamp|tag_(_stat.*|bps|duration|number_of.*))$/;

/** What mkvmerge and FFmpeg find in a file: exact facts, and times in milliseconds. */
function examine(file: string, { packets, chapters }: ReturnType<typeof storedIn>[number]) {
  const { container, tracks, attachments, global_tags, warnings, chapters: editions } = identify(file);
  const { title, duration, previous_segment_uid, next_segment_uid } = container.properties;
  // mkvmerge adds a default duration to audio whose codec it knows; we keep the header as it is.
  for (const { type, properties } of tracks) if (type === 'audio') delete properties.default_duration;
  const facts = {
    name: basename(file),
    title,
    warnings,
    global_tags,
    links: [Boolean(previous_segment_uid), Boolean(next_segment_uid)],
    tracks: tracks.map(({ properties }: { properties: object }) =>
      Object.fromEntries(Object.entries(properties).filter(([key]) => !INCIDENTAL.test(key))),
    ),
    attachments: attachments.map((attachment: object) => ({ ...attachment, properties: undefined })),
    chapters: chapters.map(({ tags }) => tags),
    packets: packets.map(({ track, content }) => `${track} ${content}`),
  };
  expect([packets.length > 0, chapters.length]).toEqual([true, editions[0]?.num_entries ?? 0]);
  return { facts, times: [duration / 1e6, ...[...packets, ...chapters].map(({ time }) => time)] };
}

async function expectSame(line: string, toleranceMs = 1) {
  const { ours, theirs } = await muxBoth(scratch.root, line, line.split(' '));
  expect(ours.length).toBe(theirs.length);
  const stored = storedIn(...ours, ...theirs);
  for (const [i, file] of ours.entries()) {
    const [mine, expected] = [examine(file, stored[i]), examine(theirs[i], stored[ours.length + i])];
    expect(mine.facts).toEqual(expected.facts);
    expect(Math.max(...mine.times.map((time, n) => Math.abs(time - expected.times[n])))).toBeLessThan(
      toleranceMs + 0.01,
    );
  }
  return { ours, theirs };
}

describe('the same result as mkvmerge', () => {
  it.each([
    '--title New --language 0:jpn --language 1:pt-BR --track-name 1:Töne --track-name 2: full.mkv',
    '--default-track-flag 0:1 --default-track 2:no --forced-display-flag 2 --track-enabled-flag 1:0 --commentary-flag 1 full.mkv',
    '--hearing-impaired-flag 2 --visual-impaired-flag 1:yes --text-descriptions-flag 2:0 --original-flag -1 full.mkv',
    '--display-dimensions 0:320x180 --cropping 0:2,4,6,8 --field-order 0:6 --stereo-mode 0:top_bottom_left_first bare.mkv',
    '--aspect-ratio 0:16/9 -A bare.mkv --aspect-ratio 0:1 -A bare.mkv --aspect-ratio-factor 0:1.5 -A bare.mkv',
    '--color-matrix-coefficients 0:9 --colour-range 0:2 --color-transfer-characteristics 0:16 --color-primaries 0:9 --max-content-light 0:1000 --max-frame-light 0:400 bare.mkv',
    '--chromaticity-coordinates 0:0.68,0.32,0.265,0.69,0.15,0.06 --white-color-coordinates 0:0.3127,0.329 --max-luminance 0:1000 --min-luminance 0:0.5 bare.mkv',
    '--chroma-subsample 0:1,1 --cb-subsample 0:1,0 --chroma-siting 0:1,2 --color-bits-per-channel 0:8 --projection-type 0:1 --projection-pose-roll 0:90 --projection-pose-yaw 0:180 bare.mkv',
    '--sync 0:120 --sync 1:-1500 --sync 2:2000,25/24 --chapter-sync 250 full.mkv',
    '-y 0:0,2 full.mkv',
    '--default-duration 0:24000/1001fps bare.mkv',
    '--timestamps 0:times.txt bare.mkv',
    '-a !1 -s fre -m 2 --no-chapters --no-global-tags -T full.mkv',
    '-S -M --track-tags 1 full.mkv --default-language es --sub-charset 0:cp1252 --compression 0:zlib latin.srt',
    '--track-order 1:0,0:1,0:0 full.mkv lines.srt',
    '--tags 1:tags.xml --global-tags tags.xml --attachment-name a.txt --attachment-description Words --attachment-mime-type x/y --attach-file times.txt bare.mkv',
    '--chapter-language de --chapter-sync 500 --chapters chapters.txt bare.mkv',
  ])('track options: %s', async (line) => void (await expectSame(line)));

  it.each([
    'full.mkv + full.mkv',
    '[ full.mkv other.mkv ] --append-mode track',
    'half-001.mkv +half-002.mkv',
    'bare.mkv + bare.mkv lines.srt + lines.srt',
    'full.mkv + lines.srt --append-to 1:0:0:2',
    'bare.mkv --generate-chapters-name-template <NUM:3>@<START:%M-%S.%1n> --generate-chapters interval:3500ms',
  ])('appending: %s', async (line) => void (await expectSame(line)));

  // mkvmerge starts a generated chapter at the first video frame, 5 ms into each file.
  it('a chapter for each appended file', async () =>
    void (await expectSame('bare.mkv + bare.mkv --generate-chapters when-appending', 5)));

  it.each([
    '--split size:75k full.mkv',
    '--split 3500ms --attach-file-once times.txt -m 1:first,2 full.mkv',
    '--split duration:00:00:02 --split-max-files 2 --link full.mkv',
    '--split timestamps:00:00:02.006,7s full.mkv',
    '--split frames:50,101 full.mkv',
    '--split parts:2s-4s,6s- full.mkv',
    '--split parts:-2s,6s- --link full.mkv',
    '--split parts-frames:26-51,-76 full.mkv',
    '--split chapters:all full.mkv',
    '--split chapters:3 --chapters chapters.txt bare.mkv',
    '--split 6s -D full.mkv',
    '--split 12s full.mkv + other.mkv',
  ])('splitting: %s', async (line) => void (await expectSame(line)));

  // mkvmerge closes a gap by the end of the last dropped audio frame, which makes the video overlap. We go by the video.
  it.each(['--split parts:1.5s-3.5s,+6s-8s full.mkv', '--split parts-frames:-26,+101-151,201- full.mkv'])(
    'joined parts: %s',
    async (line) => void (await expectSame(line, 32)),
  );

  it('links files by the UIDs that it is given', async () => {
    const [first, second] = ['01'.repeat(16), 'ab'.repeat(16)];
    const links = `--segment-uid 0x${first},${second} --link-to-previous =full.mkv --link-to-next ${'cd'.repeat(16)}`;
    const { ours } = await expectSame(`--split 5s --link ${links} bare.mkv`);
    const uids = (file: string) =>
      ['previous_', '', 'next_'].map((which) => identify(file).container.properties[`${which}segment_uid`]);
    // mkvmerge itself points the first file at a random UID here, which breaks the link.
    expect(ours.map(uids)).toEqual([
      [uids(scratch.path('full.mkv'))[1], first, second],
      [first, second, 'cd'.repeat(16)],
    ]);
  });
});
