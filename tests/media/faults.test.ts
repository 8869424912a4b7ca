// Real recordings that have gone wrong, from the folder of third-party samples.
import { existsSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { shared } from '../support/shared.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { pitchesAt, render, streamsOf } from './recordings.ts';
import { expectSameFrames, framesInOrder, nativeFrames, open } from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const copyOf = async (name: string, recipe = {}) =>
  (await render(shared('faults', name), folder.path(`${name}.mkv`), { video: { codec: 'copy' }, ...recipe })).path;

describe.skipIf(!existsSync(shared('faults')))('recordings from elsewhere', () => {
  test.each([
    ['starts-mid-group.wtv', 48],
    ['bframes-without-pts.flv', 30],
    ['h264-false-extradata.avi', 25],
    ['h264-start-codes.mp4', 63],
    ['empty-video-streams.wmv', 44],
  ])("%s opens as FFmpeg's frames", async (name, count) => {
    using source = await open(shared('faults', name));
    const { clip, codec, stream } = source;
    const frames = await framesInOrder(clip);
    const truth = nativeFrames(shared('faults', name), clip, ['-map', '-0:v', '-map', `0:${stream.index}`]);
    expect([frames.length, source.damage]).toEqual([count, []]);
    expectSameFrames(codec.name, clip, frames, truth.slice(-count));
  });

  test('a second sample description gives its own pictures', async () => {
    const path = shared('faults', 'two-sample-descriptions.mp4');
    using source = await open(path);
    const clip = source.clipFor([[2, 3]]);
    const truth = nativeFrames(path, clip, ['-vf', 'scale=128:128']);
    expect((await framesInOrder(clip)).slice(2)).toEqual(truth.slice(2));
  });

  test('a programme guide does not swap the sound', async () => {
    const path = await copyOf('programme-guide.ts', { trims: [[300, 449]] });
    expect([0, 1].flatMap((track) => pitchesAt(path, track, [1]))).toEqual([440, 880]);
  });

  test.each([
    ['new-pids.ts', 100],
    ['realvideo3.rm', 109],
    ['two-sample-descriptions.mp4', 4],
  ])('a copy of %s has all its frames', async (name, count) => {
    expect(streamsOf(await copyOf(name), 'v')).toMatchObject([{ nb_read_frames: String(count) }]);
  });

  test('closed captions come through an encode', async () => {
    const path = await copyOf('closed-captions.ts', { video: { codec: 'ffv1' } });
    expect(String(ffmpeg(['-i', path, '-f', 'srt', '-']))).toMatch(
      /^1\n00:00:00,1[67]\d --> 00:00:01,3[67]\d\nHELLO!\n\n$/,
    );
  });

  test('a copy of VC-1 has evenly spaced frames', async () => {
    const { frames } = ffprobe(await copyOf('vc1.ism'), '-select_streams', 'v', '-show_frames');
    const times: number[] = frames.map((frame: Record<string, number>) => frame.best_effort_timestamp).slice(0, -1);
    expect(times[0]).toBe(0);
    expect(times.slice(1).filter((time, n) => Math.abs(time - times[n] - 42) > 1)).toEqual([]);
  });
});
