// What a disc holds, as plain data. Durations and chapter starts are in nanoseconds.
import type { Part } from '../../platform/joined-file.ts';

export interface DiscTrack {
  /** Its PID on a Blu-ray, and FFmpeg's stream id on a DVD. */
  readonly id: number;
  /** As users know it. */
  readonly codec: string;
  /** A BCP 47 tag. */
  readonly language?: string;
  /** The picture size or the speakers, as far as the disc's tables tell. */
  readonly form?: string;
  /** The codec of the simpler stream that it carries for older players. */
  readonly core?: string;
  readonly commentary?: boolean;
  readonly forced?: boolean;
}

/** Named as in media.json. */
export const TRACK_KINDS = ['video', 'audio', 'subtitle'] as const;
export type TrackKind = (typeof TRACK_KINDS)[number];
export const TRACK_TYPES = { video: 'video', audio: 'audio', subtitle: 'subtitles' } as const;
export type DiscTracks = Readonly<Record<TrackKind, readonly DiscTrack[]>>;

export interface DiscChapter {
  readonly start: number;
  /** The place of the play item or cell that it starts in. */
  readonly piece: number;
  /** On a Blu-ray, the time in that item's clip, in ticks of 45 kHz. */
  readonly clock?: number;
}

/** A stretch of a Blu-ray's clip, in ticks of 45 kHz. */
export interface PlayItem {
  readonly clip: string;
  /** Which of the clip's clocks the times belong to. */
  readonly sequence: number;
  readonly from: number;
  readonly to: number;
  /** Its clip is the rest of the same stream as the one before. */
  readonly continues: boolean;
}

/** A run of a DVD's sectors, counted from the start of its title set's video. */
export interface Cell {
  readonly first: number;
  readonly last: number;
  /** Where its last group of pictures starts. */
  readonly lastUnit: number;
  /** Other angles or versions lie between its sectors. */
  readonly interleaved: boolean;
}

export interface BlurayLayout {
  readonly items: readonly (PlayItem & { readonly stream: string; readonly info?: string })[];
}

export interface DvdLayout {
  readonly video: readonly Part[];
  readonly cells: readonly Cell[];
  /** The 16 colours of its subtitles, as hexadecimal RGB. */
  readonly palette: readonly string[];
}

export interface Title {
  /** What media.json calls it: `00800.mpls`, `00245.mpls:2` for an angle, `00006.m2ts`, or `01` on a DVD. */
  readonly id: string;
  readonly duration: number;
  readonly chapters: readonly DiscChapter[];
  readonly tracks: DiscTracks;
  readonly layout: BlurayLayout | DvdLayout;
  /** Why it cannot be read. */
  readonly problem?: string;
}

export interface Disc {
  readonly format: 'Blu-ray' | 'DVD';
  /** The name of its folder or image. */
  readonly name: string;
  /** Where that is in the batch's folder. */
  readonly path: string;
  /** The name of the film, as well as it is known. */
  readonly label: string;
  /** The SHA-1 of a Blu-ray's Unit_Key_RO.inf, which tells discs apart whatever their folders are called. */
  readonly hash?: string;
  readonly titles: readonly Title[];
  readonly warnings: readonly string[];
  /** Why none of it can be read. */
  readonly problem?: string;
}

export const encrypted = (name: string, scheme: string): string =>
  `${name} is encrypted (${scheme}), and Reweave decrypts nothing: it reads only unencrypted discs.`;

/** The files that a title plays, each once. */
export const filesOf = ({ layout }: Title): string[] => [
  ...new Set('items' in layout ? layout.items.map(({ stream }) => stream) : layout.video.map(({ path }) => path)),
];

/** The files that tell a disc from any other: those of its longest title. */
export const originOf = ({ titles }: Disc): string[] =>
  [longestOf(titles) ?? []].flat().flatMap(filesOf).filter(Boolean);

export const longestOf = (titles: readonly Title[]): Title | undefined =>
  titles.reduce<Title | undefined>(
    (best, title) => (best && best.duration >= title.duration ? best : title),
    undefined,
  );
