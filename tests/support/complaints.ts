import { run } from './tools.ts';

/** What native FFmpeg says when it decodes every track, and mkvmerge when it remuxes the file. Both should be silent. */
export function complaintsAbout(path: string) {
  const decoding = run('ffmpeg', [
    '-v',
    'error',
    '-i',
    path,
    '-map',
    '0:v',
    '-map',
    '0:a?',
    '-enc_time_base',
    '-1',
    '-vsync',
    'passthrough',
    '-f',
    'null',
    '-',
  ]).stderr;
  return decoding + (path.endsWith('.mkv') ? run('mkvmerge', ['-q', '-o', `${path}.remux`, path]).stdout : '');
}
