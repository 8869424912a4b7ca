import type { SegmentInfo } from '../matroska/model.ts';
import { asSegmentUid, fromChildren } from './xml-values.ts';
import { parseXml } from './xml.ts';

/** Reads the XML that mkvmerge's `--segmentinfo` takes. */
export const parseSegmentInfo = (name: string, text: string): SegmentInfo =>
  fromChildren(parseXml(name, text, 'Info'), ({ optional, some }) => ({
    uid: optional('SegmentUID', asSegmentUid),
    previousUid: optional('PreviousSegmentUID', asSegmentUid),
    nextUid: optional('NextSegmentUID', asSegmentUid),
    families: some('SegmentFamily', asSegmentUid),
  }));
