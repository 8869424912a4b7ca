// The small elements that describe a file and index it.
import { version } from '../../../package.json';
import { encode, list, master, optional, optionalList, record, required, rest } from '../ebml/fields.ts';
import { binary, date, float, text, uid, uint } from '../ebml/values.ts';
import { ID } from '../ids.ts';
import type { Attachment, SegmentInfo } from '../model.ts';

export const APPLICATION = `Reweave ${version}`;
export const DEFAULT_TIMESTAMP_SCALE = 1_000_000;

export const ebmlElement = record({
  docType: required(0x4282, text, 'matroska'),
  docTypeVersion: required(0x4287, uint, 1),
  docTypeReadVersion: required(0x4285, uint, 1),
});

export const fileHeader = (docType = 'matroska'): Uint8Array =>
  encode(ID.Ebml, ebmlElement, { docType, docTypeVersion: 4, docTypeReadVersion: 2 });

/** In the file the duration counts ticks of the timestamp scale. */
const storedInfo = record<SegmentInfo>({
  timestampScale: optional(0x2ad7b1, uint),
  muxingApp: optional(0x4d80, text),
  writingApp: optional(0x5741, text),
  duration: optional(0x4489, float),
  date: optional(0x4461, date),
  title: optional(0x7ba9, text),
  uid: optional(0x73a4, binary),
  previousUid: optional(0x3cb923, binary),
  nextUid: optional(0x3eb923, binary),
  families: optionalList(0x4444, binary),
  extra: rest,
});

export const infoElement: typeof storedInfo = {
  read(data, budget) {
    const info = storedInfo.read(data, budget);
    info.timestampScale ||= DEFAULT_TIMESTAMP_SCALE;
    if (info.duration !== undefined) info.duration = Math.round(info.duration * info.timestampScale);
    return info;
  },
  write({ timestampScale = DEFAULT_TIMESTAMP_SCALE, duration, ...info }) {
    const ticks = duration ? duration / timestampScale : undefined;
    return storedInfo.write({
      ...info,
      timestampScale,
      duration: ticks,
      muxingApp: APPLICATION,
      writingApp: APPLICATION,
    });
  },
};

/** Positions count from the start of the segment's content. */
export interface SeekEntry {
  id: number;
  position: number;
}

export const seekHeadElement = master(
  list(0x4dbb, record<SeekEntry>({ id: required(0x53ab, uint, 0), position: required(0x53ac, uint, 0) })),
);

export const cuePointElement = record({
  ticks: required(0xb3, uint, 0),
  places: list(
    0xb7,
    record<{ track: number; cluster: number; withinCluster?: number; duration?: number }>({
      track: required(0xf7, uint, 0),
      cluster: required(0xf1, uint, 0),
      withinCluster: optional(0xf0, uint),
      duration: optional(0xb2, uint),
    }),
  ),
});

/** An AttachedFile without its FileData. */
export const attachmentDetails = record<Omit<Attachment, 'size' | 'read'>>({
  description: optional(0x467e, text),
  name: required(0x466e, text, ''),
  mimeType: required(0x4660, text, 'application/octet-stream'),
  uid: optional(0x46ae, uid),
});
