// Small recordings whose sound tracks each have a tone, and the means to tell what became of them.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { command } from '../support/command.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';
import { movingPicture } from './sources.ts';

export interface Recording {
  frames?: number;
  size?: string;
  /** The pitch of each sound track. */
  tones?: number[];
  /** FFmpeg's output arguments. */
  options?: string;
}

export function record(path: string, { frames = 50, size, tones = [], options = '' }: Recording = {}): Buffer {
  const sounds = tones.flatMap((pitch) => ['-f', 'lavfi', '-i', `sine=${pitch}:r=48000:d=${frames / 25}`]);
  const maps = [0, ...tones].flatMap((_, input) => ['-map', `${input}`]);
  ffmpeg([...movingPicture(frames, '25', size), ...sounds, ...maps, ...options.split(' ').filter(Boolean), path]);
  return readFileSync(path);
}

/** Runs `reweave render`, which must succeed. Gives the output's path and what was printed. */
export async function render(input: string, output: string, recipe: object = {}) {
  writeFileSync(`${output}.json`, JSON.stringify({ version: 2, ...recipe }));
  const { status, stdout, stderr } = await command(['render', input, '-r', `${output}.json`, '-o', output]);
  expect(status, stderr).toBe(0);
  return { path: output, said: stdout + stderr };
}

export const streamsOf = (path: string, type: string) =>
  ffprobe(path, '-select_streams', type, '-count_frames', '-show_streams').streams;

export const samplesIn = (path: string, track = 0): Float32Array => {
  const timing = ['-af', 'aresample=48000:async=1:first_pts=0', '-ac', '1'];
  const bytes = ffmpeg(['-copyts', '-i', path, '-map', `0:a:${track}`, ...timing, '-f', 'f32le', '-']);
  return new Float32Array(new Uint8Array(bytes).buffer);
};

/** The pitch of a track, to 20 Hz, in a quarter of a second from each of `times`. Silence gives 0. */
export function pitchesAt(path: string, track: number, times: number[]): number[] {
  const samples = samplesIn(path, track);
  return times.map((time) => {
    const loud = samples.subarray(time * 48_000, (time + 0.25) * 48_000).filter((sample) => Math.abs(sample) > 0.01);
    return 20 * Math.round(loud.filter((sample, i) => sample > 0 && loud[i - 1] < 0).length / 5);
  });
}
