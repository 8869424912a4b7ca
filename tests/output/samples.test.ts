import { readdirSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { render } from '../support/render.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const names = hasShared
  ? readdirSync(shared('samples/video')).filter((name) => !/^truth_.*\.(mp4|264)$/.test(name))
  : ['(absent)'];

/** Every packet is parsed, but only the sound and the first pictures are decoded. */
function lookAt(path: string) {
  const { streams } = ffprobe(path, '-count_packets', '-show_streams');
  const errors = (...args: string[]) => run('ffmpeg', ['-v', 'error', '-i', path, ...args, '-f', 'null', '-']).stderr;
  const audio = streams.filter(({ codec_type, nb_read_packets }) => codec_type === 'audio' && nb_read_packets > 0);
  const pictures = run('ffmpeg', [
    '-v',
    'error',
    '-noautorotate',
    '-i',
    path,
    '-map',
    '0:v:0',
    '-vsync',
    'passthrough',
    '-frames:v',
    '3',
    '-f',
    'md5',
    '-',
  ]).stdout;
  return { audio, pictures, audioErrors: audio.length > 0 ? errors('-map', '0:a') : '' };
}

describe.skipIf(!hasShared)('with no recipe', () => {
  test.each(names)('%s is copied with its pictures and sound', async (name) => {
    const [source, output] = [shared('samples/video', name), folder.path('copy.mkv')];
    const warnings = await render(source, output, {});
    const [before, after] = [lookAt(source), lookAt(output)];
    expect(run('mkvmerge', ['-q', '-o', folder.path('remux.mkv'), output]).stdout).toBe('');
    if (!warnings.some((warning) => warning.includes('hidden'))) expect(after.pictures).toBe(before.pictures);
    expect(after.audio.map(({ codec_name }) => codec_name)).toEqual(before.audio.map(({ codec_name }) => codec_name));
    expect(after.audioErrors).toBe('');
  });
});
