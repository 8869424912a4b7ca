// A mux as plain data. Files are named, not held, so a plan can be saved, sent to a worker or shown as a command.
import { option, toggle, type Values } from './options/option.ts';
import { split } from './options/split-syntax.ts';
import {
  anyText,
  attachmentSelection,
  fileName,
  language,
  listOf,
  oneOf,
  segmentUid,
  sync,
  type Syntax,
  time,
  trackSelection,
  whole,
} from './options/syntax.ts';
import type { TrackOptions } from './options/track-options.ts';

const generateChapters: Syntax<'when-appending' | number> = {
  expected: 'when-appending, or an interval as in interval:5m',
  parse(text) {
    if (text === 'when-appending') return text;
    const interval = text.startsWith('interval:') ? time.parse(text.slice('interval:'.length)) : undefined;
    return interval || undefined;
  },
  format: (mode) => (typeof mode === 'string' ? mode : `interval:${time.format(mode)}`),
};

const idLists = (length: number, expected: string) => listOf(listOf(whole(), { separator: ':', length, expected }));

export const GLOBAL_OPTIONS = {
  output: option('--output -o', fileName),
  webm: toggle('--webm -w'),
  title: option('--title', anyText),
  defaultLanguage: option('--default-language', language),
  // mkvmerge needs these two before the options that they affect.
  chapterLanguage: option('--chapter-language', language),
  chapterCharset: option('--chapter-charset', anyText),
  chapters: option('--chapters', fileName),
  chapterNameTemplate: option('--generate-chapters-name-template', anyText),
  generateChapters: option('--generate-chapters', generateChapters),
  segmentInfo: option('--segmentinfo', fileName),
  segmentUids: option('--segment-uid', listOf(segmentUid)),
  previousUid: option('--link-to-previous', segmentUid),
  nextUid: option('--link-to-next', segmentUid),
  split: option('--split', split),
  maxFiles: option('--split-max-files', whole(2)),
  link: toggle('--link'),
  appendMode: option('--append-mode', oneOf('file', 'track')),
  appendTo: option('--append-to', idLists(4, 'file:track:file:track')),
  trackOrder: option('--track-order', idLists(2, 'file:track')),
  timestampScale: option('--timestamp-scale --timecode-scale', whole(1000, 10_000_000)),
  noDate: toggle('--no-date'),
  noCues: toggle('--no-cues'),
  noLacing: toggle('--disable-lacing'),
  noStatistics: toggle('--disable-track-statistics-tags'),
};

/** These apply to the next input file. */
export const INPUT_OPTIONS = {
  video: option('--video-tracks -d --vtracks', trackSelection),
  audio: option('--audio-tracks -a --atracks', trackSelection),
  subtitles: option('--subtitle-tracks -s --stracks', trackSelection),
  other: option('--button-tracks -b --btracks', trackSelection),
  attachments: option('--attachments -m', attachmentSelection),
  trackTags: option('--track-tags', trackSelection),
  noVideo: toggle('--no-video -D'),
  noAudio: toggle('--no-audio -A'),
  noSubtitles: toggle('--no-subtitles -S --no-subs'),
  noOther: toggle('--no-buttons -B'),
  noAttachments: toggle('--no-attachments -M'),
  noTrackTags: toggle('--no-track-tags -T'),
  noGlobalTags: toggle('--no-global-tags'),
  noChapters: toggle('--no-chapters'),
  chapterSync: option('--chapter-sync', sync),
};

/** These apply to the next attached file. */
export const ATTACHMENT_OPTIONS = {
  name: option('--attachment-name', anyText),
  mimeType: option('--attachment-mime-type', anyText),
  description: option('--attachment-description', anyText),
};

export interface MuxInput extends Values<typeof INPUT_OPTIONS> {
  file: string;
  /** Plays after the input before it, on the same tracks. */
  appended?: boolean;
  /** By track id, which is the track's place in its file, from 0. The id -1 stands for all of them. */
  tracks: Partial<Record<number, TrackOptions>>;
}

export interface NewAttachment extends Values<typeof ATTACHMENT_OPTIONS> {
  file: string;
  /** When splitting, only the first file gets it. */
  once?: boolean;
}

export interface MuxPlan extends Values<typeof GLOBAL_OPTIONS> {
  inputs: MuxInput[];
  attachments: NewAttachment[];
  globalTags: string[];
  /** For the chapters of the `chapters` file. */
  chapterSync?: MuxInput['chapterSync'];
}
