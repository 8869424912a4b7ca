import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { command } from '../support/command.ts';
import { writePackage } from '../support/plugins.ts';
import { render } from '../support/render.ts';
import { largestError, RATE } from '../support/sounds.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const FAST = { codec: 'x264', preset: 'ultrafast' };
const pictures = (seconds: number, rate = 25) => ['-f', 'lavfi', '-i', `color=s=32x32:r=${rate}:d=${seconds}`];
const sound = (wave: string, seconds: number, rate = RATE) => [
  '-f',
  'lavfi',
  '-i',
  `aevalsrc='${wave}':d=${seconds}:s=${rate}`,
];
const STORED = ['-c:v', 'libx264', '-preset', 'ultrafast', '-c:a', 'pcm_s16le'];
const make = (...args: string[]) => ffmpeg(args);

/** The first channel, with sample 0 at time 0. */
function decode(path: string, track = 0): Float32Array {
  const filter = 'pan=mono|c0=c0,aresample=first_pts=0:min_comp=0.001:min_hard_comp=0.001';
  const args = ['-v', 'error', '-copyts', '-i', path, '-map', `0:a:${track}`, '-af', filter, '-f', 'f32le', '-'];
  return new Float32Array(new Uint8Array(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 28 })).buffer);
}

const describeSound = (path: string) =>
  execFileSync(
    'ffprobe',
    [
      ...'-v error -select_streams a -of csv=p=0 -show_entries'.split(' '),
      'stream=codec_name,sample_rate,channels',
      path,
    ],
    { encoding: 'utf8' },
  ).match(/\w+,\d+,\d+/g);

const loudestAt = (samples: Float32Array) => samples.indexOf(samples.reduce((a, b) => Math.max(a, b)));

describe('an encoded track', () => {
  const pulse = folder.path('pulse.mkv');
  beforeAll(() => void make(...pictures(1), ...sound('0.8*exp(-pow((t-0.5)*4000,2))|0', 1), ...STORED, pulse));

  it.each(['mkv', 'mp4'])('starts on time in every lossy codec, in %s', async (container) => {
    const codecs = ['opus', 'aac', 'ac3', 'eac3', 'mp3'];
    const output = folder.path(`codecs.${container}`);
    await render(pulse, output, {
      version: 2,
      tracks: codecs.map((codec) => ({ from: { type: 'audio' }, audio: { codec } })),
    });
    expect(describeSound(output)).toEqual(codecs.map((codec) => `${codec},48000,2`));
    for (const [track, codec] of codecs.entries())
      expect(Math.abs(loudestAt(decode(output, track)) - RATE / 2), codec).toBeLessThanOrEqual(1);
  });

  it('has its own steps, and is FLAC unless it has a codec', async () => {
    const output = folder.path('steps.mkv');
    const steps = [
      { filter: 'sound.OneChannel', args: { mono: true } },
      { filter: 'sound.Gain', args: { gain: -20 } },
    ];
    await render(pulse, output, {
      version: 2,
      tracks: [{ from: { type: 'audio' } }, { from: { type: 'audio' }, steps, delay: 100 }],
    });
    expect(describeSound(output)).toEqual(['pcm_s16le,48000,2', 'flac,48000,1']);
    expect(decode(output, 1)[0.6 * RATE]).toBeCloseTo(0.08, 4);
    const wrong = [{ from: { type: 'audio' }, steps: [{ filter: 'sound.Gain', args: { gain: 500 } }] }];
    await expect(render(pulse, output, { version: 2, tracks: wrong })).rejects.toThrow(/pulse.mkv: Gain: gain must be/);
  });

  it.each([
    ['outlasts', 124],
    ['stops before', 126],
  ])('is exact to the last sample when it %s long pictures', async (_, seconds) => {
    const [input, output] = [`long-${seconds}.mkv`, 'long-out.mkv'].map((name) => folder.path(name));
    make(...pictures(seconds, 1), ...sound('random(0)-0.5', 124.777, 11_025), ...STORED, input);
    await render(input, output, { audio: { codec: 'flac' } });
    expect(largestError(decode(output), decode(input))).toBe(0);
  });

  it('follows a slower picture, at a lower pitch or at its own', async () => {
    const [input, output] = ['pal.mkv', 'film.mkv'].map((name) => folder.path(name));
    make(...pictures(2.4), ...sound('0.5*sin(2*PI*1000*t)', 2.4), ...STORED, input);
    await render(input, output, {
      version: 2,
      video: FAST,
      steps: [{ filter: 'std.AssumeFPS', args: { fpsnum: 24, fpsden: 1 } }],
      tracks: [{ from: { type: 'audio' } }, { from: { type: 'audio' }, steps: [{ filter: 'sound.KeepPitch' }] }],
    });
    for (const [track, hertz] of [960, 1000].entries()) {
      const samples = decode(output, track);
      expect(samples.length).toBe(2.5 * RATE);
      const second = samples.subarray(RATE, 2 * RATE);
      expect(Math.abs(second.filter((sample, n) => sample > 0 && second[n - 1] <= 0).length - hertz)).toBeLessThan(2);
    }
  });

  it('takes its channels from what is kept, as a copy does too', async () => {
    const [input, output] = ['changing.ts', 'changed.mkv'].map((name) => folder.path(name));
    const part = (wave: string, start: number) =>
      ffmpeg([
        ...pictures(2),
        ...sound(wave, 2),
        ...`-c:v mpeg2video -c:a ac3 -output_ts_offset ${start} -f mpegts -`.split(' '),
      ]);
    writeFileSync(input, Buffer.concat([part('0.1|0.1', 1), part('0|0|0.1|0|0|0', 3)]));
    const tracks = [{ from: { type: 'audio' } }, { from: { type: 'audio' }, audio: { codec: 'flac' } }];
    const keep = (first: number, last: number) =>
      render(input, output, { version: 2, video: FAST, trims: [[first, last]], tracks });
    expect((await keep(60, 90)).join()).not.toContain('changes between');
    expect(execFileSync('mkvmerge', ['-J', output], { encoding: 'utf8' }).match(/(?<="audio_channels": )\d/g)).toEqual([
      '6',
      '6',
    ]);
    expect((await keep(10, 90)).filter((warning) => warning.includes('changes between'))).toHaveLength(2);
  });

  it('mutes a range of source frames, wherever the cut puts it', async () => {
    const [input, output] = ['level.mkv', 'muted.mkv'].map((name) => folder.path(name));
    make(...pictures(2), ...sound('0.5', 2), ...STORED, input);
    const tracks = [{ from: { type: 'audio' }, steps: [{ filter: 'sound.Mute', ranges: [[30, 34]] }] }];
    await render(input, output, {
      version: 2,
      video: FAST,
      trims: [
        [25, 49],
        [0, 4],
      ],
      tracks,
    });
    const samples = decode(output);
    expect([0.19, 0.22, 0.38, 0.41, 0.9, 1.19].map((time) => samples[Math.round(time * RATE)])).toEqual([
      0.5, 0, 0, 0.5, 0.5, 0.5,
    ]);
  });
});

describe('scripts and plugins', () => {
  const [input, output] = ['steady.mkv', 'scripted.mkv'].map((name) => folder.path(name));
  beforeAll(() => {
    make(...pictures(0.4), ...sound('0.5|0', 0.4), ...STORED, input);
    writePackage(folder.path('node_modules/reweave-plugin-voice'), {
      'package.json': JSON.stringify({ name: 'reweave-plugin-voice', version: '1.0.0', reweave: { api: 1 } }),
      'index.js': `import { defineFilter, float, sound } from 'reweave/plugin';
        export default defineFilter({
          id: 'voice.Soften', title: 'Soften', summary: 'Softens.', group: 'Sound',
          params: { sound: sound(), by: float({ default: 6, doc: 'How much.' }) },
          create: ({ sound, by }) => sound.Gain({ gain: -by }),
        });`,
    });
  });
  function run(recipe: object) {
    writeFileSync(folder.path('recipe.json'), JSON.stringify({ version: 2, video: FAST, ...recipe }));
    return command(['render', input, '-r', 'recipe.json', '-o', output, '--force'], folder.path('.'));
  }

  it("apply after a track's own steps, which may be a plugin's", async () => {
    const script =
      'source.setOutput(); core.sound.Downmix({ sound, channels: 1 }).voice.Soften({ by: 20 }).setOutput();';
    const steps = [{ filter: 'voice.Soften', args: { by: 20 }, ranges: [[5, 9]] }];
    const { status, stderr } = await run({ script, tracks: [{ from: { type: 'audio' }, steps }] });
    expect([status, stderr]).toEqual([0, expect.stringContaining('stored as FLAC')]);
    const samples = decode(output);
    expect(samples[0.1 * RATE]).toBeCloseTo(0.025, 5);
    expect(samples[0.3 * RATE]).toBeCloseTo(0.0025, 5);
  });

  it.each([
    [{ script: 'source.setOutput();\nsound.Gain({ gain: 500 });' }, /line 2.*Gain: gain must be/s],
    [{ script: 'sound.Loudnes();' }, /no filter sound.Loudnes.*Loudness/s],
    [{ steps: [{ filter: 'voice.Soften' }] }, /belongs in a track's steps/],
  ])('say what is wrong with %j', async (recipe, message) => {
    expect((await run(recipe)).stderr).toMatch(message);
  });
});
