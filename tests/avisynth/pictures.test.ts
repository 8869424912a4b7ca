import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { difference, frameBytes, noise, rawClip, renderRaw, shapeOf } from '../support/clips.ts';
import { command } from '../support/command.ts';
import { filteredNatively, rawInput } from '../support/native.ts';
import { makeNumbered, readBeeps, readNumbers } from '../support/numbered.ts';
import { span } from '../support/playback.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';
import { scriptsOver } from './support.ts';

const shape = shapeOf('YUV420P8', 64, 48);
const smooth = 'nullsrc=s=64x48:d=0.48,format=yuv420p,geq=128+100*sin(X/5+N)*cos(Y/4):128+40*sin(Y/6):128+40*cos(X/7)';
const raws = { noise: noise(shape, 12), smooth: ffmpeg(['-f', 'lavfi', '-i', smooth, '-f', 'rawvideo', '-']) };
const { engine, clipOf } = scriptsOver({ noise: rawClip(shape, raws.noise), smooth: rawClip(shape, raws.smooth) });
const folder = scratchFolder();
afterAll(folder.remove);

const lut = (luma: string, chroma: string) => `lutyuv=y='${luma}':u='${chroma}':v='${chroma}'`;
const convolved = (taps: string, by: number) =>
  `convolution=${Array(4).fill(taps).join(':')}:${by}:${by}:${by},crop=60:44`;
const QUICKLY = ['--threads', '1', '--no-estimate', '--video', 'preset=ultrafast'];
const MITCHELL = 'f=bicubic:param_a=0.3333:param_b=0.3333';

/** A script, FFmpeg's filters for the same, and by how much a sample may differ. */
// prettier-ignore
const CASES: Record<keyof typeof raws, [string, string, number][]> = {
  noise: [
    ['Crop(8, 4, -2, -6).AddBorders(2, 4, 6, 8)', 'crop=54:38:8:4,pad=62:50:2:4', 0],
    ['AddBorders(2, 2, 2, 2, $FF8000)', 'pad=68:52:2:2:0xFF8000', 1],
    ['Letterbox(4, 2)', 'crop=64:42:0:4,pad=64:48:0:4', 0],
    ['TurnLeft', 'transpose=cclock', 0],
    ['TurnRight.FlipVertical', 'transpose=clock,vflip', 0],
    ['AssumeTFF.SeparateFields.Trim(3, 8)', 'setfield=tff,separatefields,trim=start_frame=3:end_frame=9', 0],
    ['SeparateFields.SelectOdd', "setfield=bff,separatefields,select='mod(n,2)'", 0],
    ['AssumeBFF.SeparateFields.SelectEvery(4, 0, 3).Weave', 'interlace=scan=bff:lowpass=off', 0],
    ['StackHorizontal(last, Invert)', `split[a][b];[b]${lut('255-val', '255-val')}[c];[a][c]hstack`, 0],
    ['AssumeTFF.SeparateFields.Trim(1, -22).Weave', 'setfield=tff,separatefields,trim=start_frame=1:end_frame=23,weave=bottom', 0],
    ['MergeChroma(Invert)', lut('val', '255-val'), 0],
    ['ColorYUV(levels="PC->TV")', lut('round(val*219/255)+16', 'round((val-128)*224/255)+128'), 0],
    ['ColorYUV(gain_y=32, off_y=-9, gamma_y=64, cont_u=-64, cont_v=-64)', lut('clip(round(pow(max(val*1.125-9,0)/256,0.8)*256),0,255)', 'round((val-128)*0.75+128)'), 1],
    ['Greyscale', lut('val', '128'), 0],
    ['Limiter', lut('clip(val,16,235)', 'clip(val,16,240)'), 0],
    ['Levels(0, 1, 255, 16, 235, coring=false)', lut('round(val*219/255)+16', 'round((val-128)*219/255)+128'), 0],
    ['Levels(10, 1.3, 240, 0, 255)', lut('round(pow(clip(((val-16)*255/219-10)/230,0,1),1/1.3)*219)+16', 'clip(round((val-128)*255/230+128),16,240)'), 0],
    ['Tweak(bright=-5, cont=1.2, sat=0.72)', lut('clip(round((val-16)*1.2+11),16,235)', 'clip(round((val-128)*0.72+128),16,240)'), 0],
    ['Tweak(hue=20, sat=1.25, coring=false)', 'hue=h=-20:s=1.25', 1],
  ],
  smooth: [
    ['Spline36Resize(96, 72)', 'zscale=96:72:f=spline36', 1],
    ['BicubicResize(32, 24)', `zscale=32:24:${MITCHELL}`, 1],
    ['Lanczos4Resize(40, 32)', 'zscale=40:32:f=lanczos:param_a=4', 1],
    ['AssumeTFF.BilinearResize(64, 32)', 'zscale=64:32:f=bilinear', 1],
    ['PointResize(96, 80, 8, 4, -8, 40)', 'crop=48:40:8:4,scale=96:80:flags=neighbor', 0],
    ['ConvertToYUY2', `zscale=${MITCHELL},format=yuv422p`, 1],
    ['ConvertToRGB32(matrix="Rec709").ConvertToYV24', `zscale=${MITCHELL}:min=709:m=gbr:r=full,format=gbrp,zscale=m=170m:r=limited,format=yuv444p`, 1],
    ['Sharpen(0.585, 0).Crop(2,2,-2,-2)', convolved('0 0 0 -1 6 -1 0 0 0', 1 / 4), 1],
    ['Blur(1).Crop(2,2,-2,-2)', convolved('1 2 1 2 4 2 1 2 1', 1 / 16), 1],
  ],
};

it.each(['noise', 'smooth'] as const)('gives the pictures that FFmpeg gives, on %s', async (video) => {
  const graphs = CASES[video].map(([, graph]) => graph);
  const expected = filteredNatively(rawInput('yuv420p', shape), graphs, raws[video]);
  for (const [index, [script, , most]] of CASES[video].entries()) {
    const made = await renderRaw(engine, await clipOf(script, video));
    expect.soft(made.length, script).toBe(expected[index].length);
    if (made.length === expected[index].length)
      expect.soft(difference(made, expected[index]).largest, script).toBeLessThanOrEqual(most);
  }
});

it('keeps the right frames through any mix of cuts, joins and changes of rate', async () => {
  const size = frameBytes(shape);
  const parts = fc.array(fc.tuple(fc.nat(30), fc.integer({ min: -5, max: 5 }), fc.boolean()), {
    minLength: 1,
    maxLength: 3,
  });
  const lines = fc.array(fc.oneof(parts, fc.constantFrom('Invert', 'SelectEven', 'Reverse')), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(lines, async (chosen) => {
      // An inverted frame is its number's complement.
      let frames = span(0, 11);
      const script = chosen.map((line) => {
        const before = frames;
        if (line === 'Invert') frames = before.map((n) => ~n);
        else if (line === 'Reverse') frames = before.toReversed();
        else if (line === 'SelectEven') frames = before.filter((_, n) => n % 2 === 0);
        if (typeof line === 'string') return line;
        frames = [];
        const trims = line.map(([start, more, inverts]) => {
          const first = start % before.length;
          const kept = before.slice(first, more === 0 ? undefined : first + (more < 0 ? -more : more + 1));
          frames.push(...kept.map((n) => (inverts ? ~n : n)));
          return `Trim(${first}, ${more > 0 ? first + more : more})${inverts ? '.Invert' : ''}`;
        });
        return trims.join(' ++ ');
      });
      const made = await renderRaw(engine, await clipOf(['last', ...script].join('\n'), 'noise'));
      const stored = (n: number) => raws.noise.subarray(n * size, (n + 1) * size);
      expect(
        made.equals(Buffer.concat(frames.map((n) => (n < 0 ? stored(~n).map((value) => 255 - value) : stored(n))))),
      ).toBe(true);
    }),
    { numRuns: 100 },
  );
});

it('renders a script with Windows paths, and its sound follows cuts made after the rate has doubled', async () => {
  makeNumbered(folder.path('Tape 1.ts'), { frames: 30, fields: 'bff', beeps: [0.3, 0.5, 0.9] });
  const script =
    'FFMS2("D:\\Captures\\TAPE 1.TS", atrack=-1)\r\nDelayAudio(0.04)\r\nQTGMC(Preset="Draft")\r\nTrim(41, 50) ++ Trim(11, 20)\r\n';
  writeFileSync(folder.path('a.avs'), script);
  const { status, stderr } = await command(['render', folder.path('a.avs'), '-o', folder.path('a.mkv'), ...QUICKLY]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('a.avs, line 3: QTGMC is replaced')]);
  expect(readNumbers(folder.path('a.mkv'))).toEqual([...span(41, 50), ...span(11, 20)]);
  expect(readBeeps(folder.path('a.mkv'), true)).toEqual([0.12, 0.32].map((time) => expect.closeTo(time, 1.4)));
});

it('takes a script as the recipe for another video, with a dub, and never writes over its files', async () => {
  makeNumbered(folder.path('other.ts'), { frames: 20, beeps: [0.6] });
  ffmpeg(['-f', 'lavfi', '-i', "aevalsrc='between(t,0.3,0.31)*cos(6000*t)':d=1:s=48000", folder.path('dub.wav')]);
  writeFileSync(folder.path('b.avs'), 'AudioDub(MPEG2Source("gone.d2v"), WAVSource("dub.wav"))\nTrim(5, -10)');
  writeFileSync(folder.path('b.srt'), '1\n00:00:00,300 --> 00:00:00,400\nHello\n');
  const render = (...args: string[]) => command(['render', ...args, ...QUICKLY], folder.root);
  expect((await render('other.ts', 'b.srt', '-r', 'b.avs', '-o', 'b.mkv')).status).toBe(0);
  expect(readNumbers(folder.path('b.mkv'))).toEqual(span(5, 14));
  expect(readBeeps(folder.path('b.mkv'), true)).toEqual([expect.closeTo(0.1, 2)]);
  expect(String(ffmpeg(['-i', folder.path('b.mkv'), '-f', 'srt', '-']))).toContain('00:00:00,100 -->');
  expect((await render('b.avs', '-o', 'c.mkv')).stderr).toContain('b.avs needs gone.d2v, which cannot be found.');
  writeFileSync(folder.path('c.avs'), 'FFVideoSource("b.mkv").Invert');
  expect(await render('c.avs', '-o', 'b.mkv', '--force')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('input'),
  });
});
