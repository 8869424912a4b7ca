// A file's contents in the shape of mkvmerge's identification, which scripts rely on.
import { toHex } from '../../matroska/bytes.ts';
import type { Chapter, Tag } from '../../matroska/model.ts';
import { withoutStatistics } from '../../matroska/statistics.ts';
import { mkvmergeCodecName } from '../../media/codec-names.ts';
import { trackProperties } from './identify-track.ts';
import type { Identified } from './inputs.ts';
import { isTrackTag, tagsOfTrack } from '../../matroska/tags.ts';

const FORMAT_VERSION = 17;

const CONTAINERS = new Map([
  ['matroska', 'Matroska'],
  ['srt', 'SRT subtitles'],
  ['ass', 'SSA/ASS subtitles'],
  ['webvtt', 'WebVTT subtitles'],
  ['pgs', 'PGSSUP'],
  ['vobsub', 'VobSub'],
  ['mov', 'QuickTime/MP4'],
  ['mpeg', 'MPEG program stream'],
  ['mpegts', 'MPEG transport stream'],
  ['ogg', 'Ogg/OGM'],
  ['h264', 'AVC/H.264'],
  ['hevc', 'HEVC/H.265'],
  ['ac3', 'AC-3'],
  ['eac3', 'AC-3'],
  ['truehd', 'TrueHD'],
]);

const countChapters = (chapters: readonly Chapter[] = []): number =>
  chapters.reduce((sum, { children }) => sum + 1 + countChapters(children), 0);
const countTags = (tags: readonly Tag[]): number => tags.reduce((sum, { simple }) => sum + simple.length, 0);
const entries = (count: number) => (count > 0 ? [{ num_entries: count }] : []);

function identification(name: string, source: Identified) {
  const { info, tracks } = source;
  const tags = withoutStatistics(source.tags);
  const properties = {
    title: info.title,
    duration: info.duration,
    date_utc: info.date?.toISOString().replace(/\.\d+/, ''),
    muxing_application: info.muxingApp,
    writing_application: info.writingApp,
    segment_uid: info.uid && toHex(info.uid),
    previous_segment_uid: info.previousUid && toHex(info.previousUid),
    next_segment_uid: info.nextUid && toHex(info.nextUid),
    is_providing_timestamps: true,
  };
  return {
    attachments: source.attachments.map(({ name: file_name, mimeType, description = '', size, uid }, i) => ({
      id: i + 1,
      file_name,
      content_type: mimeType,
      description,
      size,
      properties: { uid },
    })),
    chapters: entries(countChapters(source.editions.flatMap(({ chapters }) => chapters))),
    container: {
      type: CONTAINERS.get(source.format) ?? source.format.toUpperCase(),
      recognized: true,
      supported: true,
      properties,
    },
    errors: [],
    file_name: name,
    global_tags: entries(countTags(tags.filter((tag) => !isTrackTag(tag)))),
    identification_format_version: FORMAT_VERSION,
    track_tags: tracks.flatMap((track, id) =>
      entries(countTags(tagsOfTrack(track, tags))).map((entry) => ({ ...entry, track_id: id })),
    ),
    tracks: tracks.map((track, id) => ({
      id,
      type: track.type === 'other' ? 'buttons' : track.type,
      codec: mkvmergeCodecName(track),
      properties: trackProperties(track, source),
    })),
    warnings: source.warnings,
  };
}

export function identifyAsJson(name: string, source: Identified): string {
  // UIDs are bare 64-bit numbers, which JSON.stringify cannot write. Only a key named "uid" has this place on a line.
  const text = JSON.stringify(
    identification(name, source),
    (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value),
    2,
  );
  return text.replace(/^( *"uid": )"(\d+)"/gm, '$1$2');
}

export function unrecognisedAsJson(name: string): string {
  const container = { recognized: false, supported: false };
  return JSON.stringify(
    { container, errors: [], file_name: name, identification_format_version: FORMAT_VERSION, warnings: [] },
    undefined,
    2,
  );
}

export function identifyAsText(name: string, source: Identified): string {
  const found = identification(name, source);
  const counted = (label: string, { num_entries: count }: { num_entries: number }) =>
    `${label}: ${count} ${count === 1 ? 'entry' : 'entries'}`;
  return [
    `File '${name}': container: ${found.container.type}`,
    ...found.tracks.map(({ id, type, codec }) => `Track ID ${id}: ${type} (${codec})`),
    ...found.attachments.map(
      ({ id, content_type, size, description, file_name }) =>
        `Attachment ID ${id}: type '${content_type}', size ${size} bytes, ${description && `description '${description}', `}file name '${file_name}'`,
    ),
    ...found.chapters.map((entry) => counted('Chapters', entry)),
    ...found.global_tags.map((entry) => counted('Global tags', entry)),
    ...found.track_tags.map((entry) => counted(`Tags for track ID ${entry.track_id}`, entry)),
  ].join('\n');
}
