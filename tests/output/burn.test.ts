import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { Screen } from '../../src/output/drawing/drawer.ts';
import { drawerFor } from '../../src/output/drawing/track.ts';
import { command } from '../support/command.ts';
import { makePgs } from '../support/pgs.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const { path } = folder;

mkdirSync(path('mpv/fonts'), { recursive: true });
copyFileSync('node_modules/jassub/dist/default.woff2', path('mpv/fonts/default.woff2'));

const write = (name: string, content: string | Buffer) => (writeFileSync(path(name), content), path(name));

/** A flat picture, five frames a second. */
function makeVideo(name: string, size: string, { filter = 'null', seconds = 1, options = [] as string[] } = {}) {
  const source = `color=0x406080:s=${size}:r=5:d=${seconds},format=yuv420p,${filter}`;
  ffmpeg(['-f', 'lavfi', '-i', source, '-c:v', name.endsWith('.mkv') ? 'ffv1' : 'libx264', ...options, path(name)]);
  return path(name);
}

async function burn(video: string, subtitles: string | undefined, recipe = {}, entry = {}, output = 'out.y4m') {
  const tracks = [{ from: subtitles ? { file: subtitles } : { type: 'subtitles' }, burn: true, ...entry }];
  write('recipe.json', JSON.stringify({ version: 2, tracks, ...recipe }));
  const args = ['render', video, '-r', path('recipe.json'), '-o', path(output), '--force', '--threads', '1'];
  const { status, stderr } = await command(args);
  expect(status, stderr).toBe(0);
  return { file: path(output), stderr };
}

function playedByMpv(video: string, subtitles?: string): string {
  const { status, stdout } = run('mpv', [
    ...[`--config-dir=${path('mpv')}`, '--sub-font-provider=none', '--sub-font=Liberation Sans', '--sid=1'],
    ...[video, ...(subtitles ? [`--sub-file=${subtitles}`] : []), '--no-audio', '--ovc=ffv1', `--o=${path('mpv.mkv')}`],
  ]);
  expect(status, stdout).toBe(0);
  return path('mpv.mkv');
}

/** The samples of each frame, in the file's own format. */
function framesOf(file: string): { width: number; height: number; frames: ArrayLike<number>[] } {
  const [{ width, height, pix_fmt: format }] = ffprobe(file, '-show_streams').streams;
  const { buffer } = Uint8Array.from(ffmpeg(['-i', file, '-map', 'v', '-vsync', '0', '-f', 'rawvideo', '-']));
  const samples = format.endsWith('le') ? new Uint16Array(buffer) : new Uint8Array(buffer);
  const length = 1.5 * width * height;
  const frames = Array.from({ length: samples.length / length }, (_, n) =>
    samples.subarray(n * length, (n + 1) * length),
  );
  return { width, height, frames };
}

/** For each frame, the left, top, right and bottom of what differs from the first pixel, or null. */
function boxesOf(file: string): (number[] | null)[] {
  const { width, height, frames } = framesOf(file);
  return frames.map((frame) => {
    let box: number[] | null = null;
    for (let at = 0; at < width * height; at++) {
      if (Math.abs(frame[at] - frame[0]) < 30) continue;
      const [x, y] = [at % width, Math.floor(at / width)];
      box = [Math.min(box?.[0] ?? x, x), box?.[1] ?? y, Math.max(box?.[2] ?? x, x + 1), y + 1];
    }
    return box;
  });
}

/** How far two files differ, as a share of what the subtitles change in the second. */
function mismatch(ours: string, theirs: string, video: string): number {
  const [a, b, plain] = [ours, theirs, video].map((file) => framesOf(file).frames);
  expect(a.length).toBe(plain.length);
  let [differing, drawn] = [0, 0];
  // mpv sometimes closes its subtitles before it has drawn the last frame.
  for (const [n, frame] of plain.slice(0, -1).entries()) {
    for (let at = 0; at < frame.length; at++) {
      // mpv rounds all that lies near a subtitle.
      if (Math.abs(a[n][at] - b[n][at]) > 1) differing += Math.abs(a[n][at] - b[n][at]);
      drawn += Math.abs(b[n][at] - frame[at]);
    }
  }
  return differing / drawn;
}

const script = (lines: string[], { font = 'Liberation Sans', info = '' } = {}) => `[Script Info]
ScriptType: v4.00+
PlayResX: 640
PlayResY: 360
ScaledBorderAndShadow: yes
${info}

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, ScaleX, ScaleY, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV
Style: Default,${font},40,&H00FFFFFF,&H0000C0FF,&H00200000,&H80000000,100,100,1,2,2,2,10,10,10

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
${lines.map((line) => line.replace(/^(\S+) (\S+) /, 'Dialogue: 0,0:00:0$1,0:00:0$2,Default,,0,0,0,,')).join('\n')}
`;
const square = (x: number, y: number, colour = 'FFFFFF') =>
  `{\\an7\\pos(${x},${y})\\bord0\\shad0\\c&H${colour}&\\p1}m 0 0 l 80 0 80 40 0 40`;

const BT709 = ['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709', '-color_range', 'tv'];
const wide = makeVideo('wide.mkv', '640x360', { options: BT709 });
const anamorphic = makeVideo('anamorphic.mkv', '480x360', { filter: 'setsar=4/3' });
const srt = write(
  'lines.srt',
  `1\n00:00:00,200 --> 00:00:00,600\nA line that is long enough to be broken, <u>softly</u>\nand <font color="yellow">in colour</font>\n
2\n00:00:00,400 --> 00:00:00,800\n{\\an8}<b>Above</b>\n`,
);
const ass = write(
  'lines.ass',
  script([
    '0.00 0.50 {\\k20}Ka{\\kf30}raoke',
    '0.20 1.00 Makes way',
    '0.20 0.80 {\\move(100,60,400,100)\\frz10\\blur2\\fad(300,0)\\c&H20C020&}Sign',
    `0.00 1.00 ${square(500, 20, '2020E0')}`,
  ]),
);
const BOXES = [
  { start: 0.2, end: 0.6, left: 200, top: 620, width: 600, height: 60 },
  { start: 0.8, end: 1, left: 400, top: 40, width: 200, height: 40, forced: true },
];
const sup = write('boxes.sup', makePgs({ width: 1280, height: 720 }, BOXES));

// Some versions of mpv widen the borders of plain text on any screen but one of 4:3.
test.each([
  ['SRT', makeVideo('narrow.mkv', '480x360'), srt],
  ['SRT on wide pixels', makeVideo('squeezed.mkv', '360x360', { filter: 'setsar=4/3' }), srt],
  ['ASS', wide, ass],
  ['ASS on wide pixels', anamorphic, ass],
  ['PGS', wide, sup],
])('%s looks as in mpv', async (_, video, subtitles) => {
  const { file, stderr } = await burn(video, subtitles);
  expect(stderr).not.toMatch(/font/);
  expect(mismatch(file, playedByMpv(video, subtitles), video)).toBeLessThan(0.05);
});

test.each(['dvdsub', 'dvbsub'])('%s within a video looks as in mpv', async (codec) => {
  const video = makeVideo('sd.mkv', '720x576');
  const boxes = BOXES.map((box) => ({ ...box, left: box.left / 2, top: box.top / 2, width: box.width / 2 }));
  const pictures = write('sd.sup', makePgs({ width: 720, height: 576 }, boxes));
  ffmpeg([
    '-copyts',
    '-i',
    video,
    '-fix_sub_duration',
    '-i',
    pictures,
    '-c:v',
    'copy',
    '-c:s',
    codec,
    path('with.mkv'),
  ]);
  const { file } = await burn(path('with.mkv'), undefined);
  expect(boxesOf(file).map(Boolean)).toEqual([false, true, true, false, true]);
  expect(mismatch(file, playedByMpv(path('with.mkv')), video)).toBeLessThan(0.05);
});

test.skipIf(!hasShared)('closed captions are burnt in for as long as they show', async () => {
  const shown = boxesOf((await burn(shared('faults/closed-captions.ts'), undefined)).file).map(Boolean);
  expect([shown[0], shown[35]]).toEqual([false, true]);
});

test('only the forced cues are burnt in, and a track that has none says so', async () => {
  const { file } = await burn(wide, sup, {}, { burn: 'forced' });
  expect(boxesOf(file)).toEqual([null, null, null, null, [200, 20, 300, 40]]);
  expect((await burn(wide, srt, {}, { burn: 'forced' })).stderr).toMatch(/lines.srt has no forced subtitles/);
});

test('subtitles follow a delay, joins, cuts and a change of rate, and are no track of the output', async () => {
  const timed = write('timed.ass', script([`0.20 0.60 ${square(80, 40)}`]));
  ffmpeg(['-i', wide, '-i', timed, '-c', 'copy', path('part.mkv')]);
  const steps = [{ filter: 'std.Interleave', args: { clips: ['source', 'source'] } }];
  const recipe = { append: ['part.mkv'], trims: [[3, 8]], steps, video: { codec: 'ffv1' } };
  const { file } = await burn(path('part.mkv'), undefined, recipe, { delay: 100 }, 'out.mkv');
  const shown = boxesOf(file).flatMap((box, n) => (box ? [n] : []));
  expect(shown).toEqual([0, 7, 8, 9, 10]);
  expect(ffprobe(file, '-show_streams').streams).toHaveLength(1);
});

test('after a crop and a resize, signs stay on their part of the picture and speech stays within it', async () => {
  const steps = [
    { filter: 'std.Crop', args: { left: 40, top: 20, bottom: 60 } },
    { filter: 'resize.Bicubic', args: { width: 300, height: 140 } },
  ];
  const signs = write('signs.ass', script([`0.00 0.20 ${square(80, 40)}`, '0.20 0.40 Speech']));
  const [sign, speech] = boxesOf((await burn(wide, signs, { steps })).file);
  expect(sign).toEqual([20, 10, 60, 30]);
  expect(speech![3]).toBeLessThan(138);
  expect(speech![1]).toBeGreaterThan(115);
  const [, low] = boxesOf((await burn(wide, sup, { steps })).file);
  expect(low).toEqual([30, 121, 180, 136]);
});

test('on a video that is stored on its side, they are upright as it is shown', async () => {
  const flat = makeVideo('flat.mp4', '360x640');
  ffmpeg(['-i', flat, '-c', 'copy', '-metadata:s:v', 'rotate=90', path('turned.mp4')]);
  const corner = write('corner.ass', script([`0.00 1.00 ${square(80, 40)}`]));
  const { file } = await burn(path('turned.mp4'), corner, { video: { preset: 'ultrafast' } }, {}, 'out.mp4');
  ffmpeg(['-i', file, path('upright.y4m')]);
  expect(boxesOf(path('upright.y4m'))[0]).toEqual([80, 40, 160, 80]);
});

const tagged = (matrix: string, transfer: string, primaries: string, range = 'tv') =>
  `-colorspace ${matrix} -color_trc ${transfer} -color_primaries ${primaries} -color_range ${range}`.split(' ');

test.each([
  ['BT.601', 'yuv420p', tagged('smpte170m', 'smpte170m', 'smpte170m'), '0000FF', [81, 90, 240]],
  ['BT.709 in 10 bits', 'yuv420p10le', BT709, '0000FF', [250, 409, 960]],
  ['full range', 'yuv420p', tagged('bt709', 'bt709', 'bt709', 'pc'), 'FFFFFF', [255, 128, 128]],
  // BT.2408 puts the white of graphics at 58% of PQ and 75% of HLG.
  ['PQ', 'yuv420p10le', tagged('bt2020nc', 'smpte2084', 'bt2020'), 'FFFFFF', [573, 512, 512]],
  ['HLG', 'yuv420p10le', tagged('bt2020nc', 'arib-std-b67', 'bt2020'), 'FFFFFF', [721, 512, 512]],
])('colours are those of %s, and no other sample changes', async (_, format, options, colour, expected) => {
  const video = makeVideo('coded.mkv', '64x36', { filter: `noise=alls=40,format=${format}`, seconds: 0.2, options });
  const patch = write('patch.ass', script([`0.00 1.00 ${square(80, 40, colour)}`], { info: 'YCbCr Matrix: None' }));
  const { file } = await burn(video, patch, { video: { codec: 'ffv1' } }, {}, 'out.mkv');
  const [before, after] = [video, file].map((each) => Array.from(framesOf(each).frames[0]));
  const starts = [0, 64 * 36, 64 * 45];
  expect(starts.map((start, plane) => after[start + (plane ? 2 * 32 + 5 : 5 * 64 + 10)])).toEqual(expected);
  const isNear = (at: number) => {
    const plane = starts.findLastIndex((start) => start <= at);
    const [width, scale] = plane ? [32, 2] : [64, 1];
    const [x, y] = [(at - starts[plane]) % width, Math.floor((at - starts[plane]) / width)].map((n) => n * scale);
    return x >= 6 && x <= 16 && y >= 2 && y <= 8;
  };
  expect(after.filter((_, at) => !isNear(at))).toEqual(before.filter((_, at) => !isNear(at)));
});

test.skipIf(!hasShared)(
  'a font is taken from beside the script or from the video, and a missing one is named',
  async () => {
    const font = shared('samples/sidecars/fonts/CabinCondensed-Regular.ttf');
    mkdirSync(path('own'));
    const lettered = write('own/lines.ass', script(['0.00 1.00 In its own font'], { font: 'Cabin Condensed' }));
    expect((await burn(wide, lettered)).stderr).toMatch(/lines.ass uses the font Cabin Condensed, which was not found/);
    const attach = ['-attach', font, '-metadata:s:t', 'mimetype=font/ttf'];
    ffmpeg(['-i', wide, '-i', lettered, '-c', 'copy', ...attach, path('fonts.mkv')]);
    const attached = readFileSync((await burn(path('fonts.mkv'), undefined)).file);
    copyFileSync(font, path('own/cabin.ttf'));
    const { file } = await burn(wide, lettered);
    expect(readFileSync(file).equals(attached)).toBe(true);
    expect(mismatch(file, playedByMpv(path('fonts.mkv')), wide)).toBeLessThan(0.05);
  },
);

test('what a moment shows does not depend on the moments that were drawn before', async () => {
  const header = { number: 1, type: 'subtitles', codecId: 'S_TEXT/UTF8' } as const;
  const size = { width: 160, height: 90 };
  const screen: Screen = {
    ...size,
    aspect: 16 / 9,
    source: { left: 0, top: 0, width: 1, height: 1 },
    stored: size,
    isBt709: false,
  };
  const span = fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 6 }));
  const order = fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 });
  const sameInAnyOrder = async (spans: [number, number][], seconds: number[]) => {
    const cues = spans
      .toSorted((a, b) => a[0] - b[0])
      .map(([start, length], n) => ({
        track: 1,
        key: true,
        time: start * 1e9,
        duration: length * 1e9,
        data: Buffer.from(`${n}`),
      }));
    async function rowsAt(times: number[]) {
      using drawer = { [Symbol.dispose]() {}, ...(await drawerFor(header, cues, { files: [] })) };
      const rows: number[][] = [];
      for (const time of times) rows[time] = (await drawer.draw(time * 1e9, screen)).sprites.map(({ top }) => top);
      return rows;
    }
    expect(await rowsAt(seconds)).toEqual(await rowsAt([...seconds.keys()]));
  };
  await fc.assert(fc.asyncProperty(fc.array(span, { minLength: 3, maxLength: 6 }), order, sameInAnyOrder), {
    numRuns: 10,
  });
});

test('a copy of the video cannot have subtitles burnt in', async () => {
  const recipe = { version: 2, video: { codec: 'copy' }, tracks: [{ from: { file: srt }, burn: true }] };
  const { stderr } = await command([
    'render',
    wide,
    '-r',
    write('copy.json', JSON.stringify(recipe)),
    '-o',
    path('no.mkv'),
  ]);
  expect(stderr).toMatch(/cannot be burnt into copied video/);
});
