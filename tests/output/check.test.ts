// Exports that are broken on purpose, each in a way that the check must find.
import { existsSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { add, rational } from '../../src/engine/rational.ts';
import type { Packet } from '../../src/matroska/model.ts';
import type { Media } from '../../src/media/media.ts';
import { openMedia } from '../../src/media/open-media.ts';
import type { VideoPacket } from '../../src/media/source.ts';
import { planProject } from '../../src/output/plan.ts';
import { runPlan } from '../../src/output/run.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';
import { openProject } from '../../src/project/project.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { render } from '../support/render.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const [source, out, failed] = ['source.mkv', 'out.mkv', 'out.failed.mkv'].map((name) => folder.path(name));
const TRIMS = [
  [0, 49],
  [100, 149],
];

beforeAll(() => {
  const pictures = makeNumbered(folder.path('pictures.mkv'), {
    frames: 150,
    encode: '-an -c:v libx264 -g 10 -sc_threshold 0'.split(' '),
  });
  ffmpeg(['-i', pictures, ...'-f lavfi -i anoisesrc=d=6:c=pink:r=48000:seed=1 -c:v copy -c:a mp2'.split(' '), source]);
});

let isChecking = false;

async function exportThrough(spoil: (media: Media) => Media | Promise<Media>, settings: object = {}, input = source) {
  rmSync(failed, { force: true });
  isChecking = false;
  using engine = new Engine({ threads: 1 });
  using media = await openMedia(await openPath(input));
  const recipe = parseRecipe({ version: 2, trims: TRIMS, video: { codec: 'copy' }, ...settings }, 'recipe');
  const project = await openProject({ inputs: [input], recipe }, { open: openPath, media: async () => spoil(media) });
  const graph = await buildGraph(recipe, {
    engine,
    source: (await project.source())!.clip,
    readFile: () => Promise.reject(new Error()),
  });
  const plan = await planProject(project, { container: 'mkv', graph });
  return await runPlan(plan, {
    engine,
    name: out,
    onTrackEnd: () => (isChecking = true),
    create: (path) => createOutput(path, { force: true, inputs: [] }),
  });
}

/** Spoils the export's own reading of the sound, and not the check's. */
const withSound = (change: (packet: Packet) => Packet[]) => (media: Media) => {
  const on: Media['on'] = async (clock) => {
    const timed = await media.on(clock);
    async function* spoilt(options: object) {
      for await (const packet of timed.packets(options)) yield* change(packet);
    }
    return { ...timed, packets: (options = {}) => (isChecking ? timed.packets(options) : spoilt(options)) };
  };
  return { ...media, on };
};

const withPictures = (change: (packet: VideoPacket) => VideoPacket[]) => async (media: Media) => {
  const own = (await media.source())!;
  async function* videoPackets(keyframe: number) {
    for await (const packet of own.videoPackets(keyframe)) yield* change(packet);
  }
  return { ...media, source: async () => ({ ...own, videoPackets }) };
};

const without = (from: number, to: number) =>
  withSound((packet) => (packet.time >= from * 1e9 && packet.time < to * 1e9 ? [] : [packet]));

test('a good export passes, with nothing to say', async () => {
  expect((await exportThrough((media) => media)).warnings).toEqual([]);
  expect(readNumbers(out)).toEqual([...span(0, 49), ...span(100, 149)]);
});

test.each([
  [
    'an empty track',
    without(-1, 9),
    /audio track 2 has no sound from 00:00:00.000 to 00:00:02.000, where source.mkv has some/,
  ],
  ['a gap', without(4.5, 5), /audio track 2 has no sound from 00:00:02.[45]\d+ to 00:00:03.0\d+/],
  ['a short track', without(5.2, 9), /audio track 2 has no sound from 00:00:03.2\d+ to 00:00:04.000/],
  [
    'sound that is late after a join',
    withSound((packet) => [{ ...packet, time: packet.time + (packet.time > 3e9 ? 96e6 : 0) }]),
    /audio track 2 is out of step with the pictures from 00:00:02.000/,
  ],
  [
    'sound that has the right packets, and does not decode',
    withSound((packet) => [
      packet.time > 4.1e9 ? { ...packet, data: new Uint8Array(packet.data.length).fill(7) } : packet,
    ]),
    /audio track 2 does not play at 00:00:02.200/,
  ],
  [
    'a lost frame',
    withPictures((packet) => (packet.frame === 25 ? [] : [packet])),
    /video track 1 has 99 frames instead of 100/,
  ],
  [
    'a join that does not decode',
    withPictures((packet) => [packet.frame === 100 ? { ...packet, data: packet.data.subarray(0, 12) } : packet]),
    /video track 1 gives no picture for frame (4[89]|50) \(00:00:0/,
  ],
  [
    'the wrong frames after a join',
    withPictures(({ frame, ...packet }) =>
      frame! < 100
        ? [{ ...packet, frame }]
        : frame! < 110
          ? []
          : [{ ...packet, frame: frame! - 10 }, ...(frame! >= 140 ? [{ ...packet, key: false, frame }] : [])],
    ),
    /video track 1 shows the wrong picture at frame 50/,
  ],
])('%s fails, and the file is kept under another name', async (_, spoil, fault) => {
  rmSync(out, { force: true });
  await expect(exportThrough(spoil)).rejects.toThrow(fault);
  expect([existsSync(out), existsSync(failed)]).toEqual([false, true]);
});

const breaking = (frame: number) =>
  withPictures((packet) => [packet.frame === frame ? { ...packet, data: packet.data.subarray(0, 12) } : packet]);

test('each file of a split by size is decoded', async () => {
  const settings = { trims: undefined, split: { size: '120kB' } };
  const { names } = await exportThrough((media) => media, settings);
  expect(names.flatMap((name) => readNumbers(name))).toEqual(span(0, 149));
  const [second] = readNumbers(names[1]);
  await expect(exportThrough(breaking(second), settings)).rejects.toThrow(
    /out-002.*video track 1 (gives no|shows the wrong) picture/,
  );
});

test('a join in AV1 is decoded', async () => {
  const encode = '-an -c:v libaom-av1 -usage realtime -cpu-used 8 -g 10'.split(' ');
  const av1 = makeNumbered(folder.path('av1.mkv'), { frames: 30, encode });
  const trims = [
    [0, 9],
    [20, 29],
  ];
  await exportThrough((media) => media, { trims }, av1);
  expect(readNumbers(out)).toEqual([...span(0, 9), ...span(20, 29)]);
  await expect(exportThrough(breaking(21), { trims }, av1)).rejects.toThrow(
    /video track 1 gives no picture for frame 11/,
  );
});

test('a track that is passed through whole, and comes out short, fails', async () => {
  await expect(exportThrough(without(3, 9), { trims: undefined, timing: 'stored' })).rejects.toThrow(
    /video track 1 has 75 of the 150 packets that its input has/,
  );
});

test('encoded sound that is off at a join fails', async () => {
  // Everything that is decoded while the file is being written comes from 100 ms later.
  const late = (media: Media): Media => ({
    ...media,
    async sound(track, clock) {
      const { timed, stream } = (await media.sound(track, clock))!;
      const sections = timed.index!.sections.map((section) => ({
        ...section,
        clock: add(section.clock, rational(1, 10)),
      }));
      return { stream, timed: isChecking ? timed : { ...timed, index: { ...timed.index!, sections } } };
    },
  });
  await expect(exportThrough(late, { audio: { codec: 'aac' } })).rejects.toThrow(
    /audio track 2 is about (99|100|101) ms early at 00:00:00.000/,
  );
});

test('a gap that the input has too is a warning', async () => {
  const holed = folder.path('holed.mkv');
  ffmpeg(['-i', source, '-c:v', 'copy', '-af', "aselect='not(between(t,0.5,1))'", '-c:a', 'mp2', holed]);
  const { warnings } = await exportThrough((media) => media, {}, holed);
  expect(warnings).toEqual([
    expect.stringMatching(/^Audio track 1 of holed.mkv has no sound for the output from 00:00:00.[45]\d+ to/),
  ]);
});

test('H.264 is not joined at an open keyframe, and HEVC is made safe there', async () => {
  const trims = [
    [12, 30],
    [60, 80],
  ];
  const avc = makeNumbered(folder.path('open.ts'), {
    frames: 90,
    encode: '-an -c:v libx264 -g 10 -x264-params open-gop=1:scenecut=0:b-adapt=0'.split(' '),
  });
  expect(await render(avc, out, { trims, video: { codec: 'copy' } })).toEqual([
    expect.stringContaining('open ones, which cannot follow a cut'),
    expect.stringContaining('keeps frames 10 to 89'),
  ]);
  expect(readNumbers(out)).toEqual(span(10, 89));
  const hevc = makeNumbered(folder.path('open.mkv'), {
    frames: 90,
    encode: '-an -c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=10:open-gop=1'.split(' '),
  });
  const [told] = await render(hevc, out, { trims, video: { codec: 'copy' } });
  expect(readNumbers(out)).toEqual(
    [...told.matchAll(/(\d+) to (\d+)/g)].flatMap(([, first, last]) => span(Number(first), Number(last))),
  );
  expect(told).toMatch(/10 to \d+, 60 to/);
});

test('samples in long packets are cut where the pictures are', async () => {
  const encode = '-c:v ffv1 -g 1 -af asetnsamples=96000 -c:a pcm_s16le'.split(' ');
  const long = makeNumbered(folder.path('long.mkv'), { frames: 100, beeps: [0.6, 1.6, 2.6, 3.6], encode });
  await render(long, out, {
    trims: [
      [10, 44],
      [60, 69],
    ],
    video: { codec: 'copy' },
  });
  expect(readBeeps(out).map((time) => time.toFixed(3))).toEqual(['0.200', '1.200', '1.600']);
});

test('MP4 keeps a full range, and colours that are only partly known', async () => {
  const tagged = makeNumbered(folder.path('tagged.mkv'), {
    frames: 5,
    encode: '-an -c:v mpeg4 -colorspace bt709 -color_range pc'.split(' '),
  });
  await render(tagged, folder.path('tagged.mp4'), {});
  expect(ffprobe(folder.path('tagged.mp4'), '-show_streams').streams[0]).toMatchObject({
    color_space: 'bt709',
    color_range: 'pc',
  });
});
