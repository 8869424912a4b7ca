// What MKVToolNix and FFmpeg find in an output.
import { extractXml, identify } from '../support/mkvtoolnix.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';

/** The MD5 of each decoded frame. */
export function frameHashes(path: string): string[] {
  const lines = ffmpeg(['-i', path, '-map', '0:v', '-fps_mode', 'passthrough', '-f', 'framemd5', '-']).toString();
  return [...lines.matchAll(/^0,.* (\w{32})$/gm)].map(([, hash]) => hash);
}

/** Each track on a line: codec, language, name and flags. */
export const trackLines = (path: string): string[] =>
  identify(path).tracks.map(({ codec, properties: p }: { codec: string; properties: Record<string, string> }) =>
    [
      codec,
      p.language,
      p.track_name,
      p.default_track && 'default',
      p.forced_track && 'forced',
      p.flag_commentary && 'commentary',
    ]
      .filter(Boolean)
      .join(', '),
  );

export const startOf = (path: string): number =>
  Number(ffprobe(path, '-select_streams', 'v', '-show_streams').streams[0].start_time);

export function chapterSeconds(path: string): number[] {
  const starts = [...extractXml(path, 'chapters').matchAll(/<ChapterTimeStart>(\d+):(\d+):([\d.]+)/g)];
  return starts.map(([, hours, minutes, seconds]) => 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}

/** When a subtitle track shows a picture, as FFmpeg's decoder says. */
export function subtitleSeconds(path: string, track: number): number[] {
  const { frames = [] } = ffprobe(path, '-select_streams', `s:${track}`, '-show_frames');
  return frames.flatMap(({ pts_time, num_rects }: { pts_time: string; num_rects: number }) =>
    num_rects ? [Number(pts_time)] : [],
  );
}
