import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { host } from '#host';
import { Engine } from '../../src/engine/engine.ts';
import { diagnose } from '../../src/filters/fields/diagnosis/diagnose.ts';
import { openSource } from '../../src/media/open-source.ts';
import { scanOf } from '../../src/filters/fields/measured-order.ts';
import { difference, rawClip, shapeOf } from '../support/clips.ts';
import { filteredNatively } from '../support/native.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, reweave, scratchFolder } from '../support/tools.ts';
import { pictures, range, split, spread } from './footage.ts';

const folder = scratchFolder();
const engine = new Engine({ threads: 1 });
afterAll(() => {
  folder.remove();
  engine[Symbol.dispose]();
});
const inFolder = (...args: string[]) => reweave(args, { cwd: folder.root });

describe('film that was telecined, cut off-cadence and compressed, with the wrong field order in its flags', () => {
  const film = pictures(100);
  const telecined = spread(film, [2, 3]);
  const edited = [...telecined.slice(0, 23), ...telecined.slice(46, 69), ...telecined.slice(93, 117)];
  const video = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p', '-s', '160x96', '-r', '30000/1001', '-i', '-'];
  const sound = ['-f', 'lavfi', '-i', `sine=d=${(70 * 1001) / 30000}`, '-c:a', 'pcm_s16le'];
  const codec = ['-c:v', 'mpeg2video', '-q:v', '4', '-bf', '2', '-flags', '+ildct+ilme', '-top', '0'];
  ffmpeg([...video, ...sound, ...codec, folder.path('disc.mkv')], Buffer.concat(edited));

  test('is probed as telecined', () => {
    const { video } = JSON.parse(inFolder('probe', 'disc.mkv', '--json', '--sample', '48', '--parity', 'bff').stdout);
    expect(video).toMatchObject({ scan: 'telecined', fieldOrder: 'tff', flaggedAs: 'bff', diagnosis: { sampled: 48 } });
  });

  test('comes back under auto, at 24000/1001 and in sync', () => {
    expect(inFolder('render', 'disc.mkv', '-r', 'auto', '-o', 'film.mkv').stderr).toContain(
      'Telecined film, top field first',
    );
    const { streams } = ffprobe(folder.path('film.mkv'), '-show_streams');
    expect(streams[0]).toMatchObject({ r_frame_rate: '24000/1001', field_order: 'progressive' });
    const frames = split(ffmpeg(['-i', folder.path('film.mkv'), '-fps_mode', 'passthrough', '-f', 'rawvideo', '-']));
    const samples = ffmpeg(['-i', folder.path('film.mkv'), '-f', 's16le', '-']).length / 2;
    expect(samples / 44100).toBeCloseTo((frames.length * 1001) / 24000, 2);

    // A glance at the top rows finds the candidate, which is then compared in full.
    const glance = (picture: Buffer) => picture.subarray(0, 160 * 8);
    const nearest = frames.map((frame) => {
      const scores = film.map((picture) => difference(glance(frame), glance(picture)).psnr);
      const best = scores.indexOf(Math.max(...scores));
      return difference(frame, film[best]).psnr > 33 ? best : NaN;
    });
    const faults = range(1, 55).filter((n) => nearest[n] !== nearest[n - 1] + 1);
    const cuts = [23, 46].map((frame) => frame * 0.8);
    expect(faults.filter((n) => cuts.every((cut) => Math.abs(n - cut) > 2))).toEqual([]);
  });

  test("TFM's output is written beside the recipe, and never over a file", () => {
    const steps = [{ filter: 'tivtc.TFM', args: { order: 1, output: 'matches.txt' } }];
    writeFileSync(folder.path('log.json'), JSON.stringify({ version: 1, steps }));
    expect(inFolder('render', 'disc.mkv', '-r', 'log.json', '-o', 'one.y4m').status).toBe(0);
    expect(readFileSync(folder.path('matches.txt'), 'utf8')).toMatch(/^2 p - \[\d+\]$/m);
    const again = inFolder('render', 'disc.mkv', '-r', 'log.json', '-o', 'two.y4m');
    expect([again.status, again.stderr, existsSync(folder.path('two.y4m'))]).toEqual([
      1,
      expect.stringContaining('matches.txt'),
      false,
    ]);
  });

  test('the settings of the diagnosis need auto', () => {
    expect(inFolder('render', 'disc.mkv', '--parity', 'tff', '-o', 'no.mkv').stderr).toContain(
      'only work with -r auto',
    );
  });
});

describe.skipIf(!hasShared)('real footage', () => {
  test.each([
    ['mpeg2_576i_field_pictures.ts', 'interlaced', 'bff'],
    ['mpeg2_480i_flower_garden.m2v', 'interlaced', 'tff'],
    ['mpeg2_422_608i.m2v', 'interlaced', 'tff'],
    ['h264_480i_mbaff_bff.mkv', 'interlaced', 'bff'],
    ['h264_cif_paff_canoe.264', 'interlaced', 'tff'],
    ['dv_ntsc_sony_camcorder.dv', 'interlaced', 'bff'],
    ['mpeg2_480_soft_telecine.m2v', 'soft', null],
    ['mpeg2_480_flagged_interlaced_uncombed.ts', 'progressive', null],
    ['h264_mbaff_open_gop_cropped.mp4', 'progressive', null],
    ['dv_pal_test_pattern.mov', 'progressive', null],
  ])('%s is %s', async (name, verdict, fieldOrder) => {
    using source = await openSource(await host.open({ path: shared('samples/video', name) }));
    expect(await scanOf(source.clip, {}, source.keyframes).read({ engine })).toMatchObject({ verdict, fieldOrder });
  });

  test.each([
    ['truth_anime_180p24_444.mkv', 320, 180],
    ['truth_foreman_cif.264', 352, 288],
    ['truth_park_joy_270p50.y4m', 480, 270],
  ])('%s is told from its interlaced and telecined versions', async (name, width, height) => {
    const versions = [
      ['null', 'progressive', null],
      ['tinterlace=interleave_top', 'interlaced', 'tff'],
      ['tinterlace=interleave_bottom', 'interlaced', 'bff'],
      ['telecine', 'telecined', 'tff'],
    ] as const;
    const made = filteredNatively(
      ['-i', shared('samples/video', name)],
      versions.map(([filter]) => `format=gray,${filter}`),
    );
    for (const [index, [filter, verdict, fieldOrder]] of versions.entries()) {
      const clip = rawClip(shapeOf('GRAY8', width, height), made[index], {
        fieldOrder: fieldOrder === 'bff' ? 'tff' : 'bff',
      });
      expect(await diagnose(clip, { engine }), filter).toMatchObject({ verdict, fieldOrder });
    }
  });
});
