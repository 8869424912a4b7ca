// The parts of a disc title need not have the same streams: a studio's logo often has one sound track, or none.
import { isUserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { joinFiles } from '../platform/joined-file.ts';
import { probeFile } from './probe.ts';
import type { FileInfo, Section, StreamInfo } from './source.ts';

const isSame = (a: StreamInfo, b: StreamInfo) => a.id === b.id && a.codec === b.codec;

/** Whether the packets of one can go on from those of the other. Raw samples do not describe themselves. */
export const continues = (a: StreamInfo, b: StreamInfo): boolean =>
  isSame(a, b) &&
  (!a.codec.startsWith('pcm_') ||
    (a.channels === b.channels && a.sampleRate === b.sampleRate && a.bitDepth === b.bitDepth));

async function streamsIn(file: InputFile, section: Section, signal?: AbortSignal): Promise<StreamInfo[]> {
  try {
    const bytes = joinFiles(file.name, [{ file, start: section.firstByte, end: section.endByte }]);
    const { streams } = await probeFile(bytes, signal);
    return streams.filter(({ type, channels }) => type === 'subtitles' || (type === 'audio' && channels));
  } catch (error) {
    if (isUserError(error)) return [];
    throw error;
  }
}

/** Gives each section its own streams, and the file all of them, as the longest section that has each describes it. */
export async function withPartStreams(
  file: InputFile,
  info: FileInfo,
  given: readonly Section[],
  signal?: AbortSignal,
): Promise<{ info: FileInfo; sections: readonly Section[] }> {
  if (given.length === 1) return { info, sections: given };
  const sections: (Section & { streams: StreamInfo[] })[] = [];
  for (const section of given) sections.push({ ...section, streams: await streamsIn(file, section, signal) });
  const all = [...info.streams];
  const shortestFirst = sections.toSorted((a, b) => a.endByte - a.firstByte - (b.endByte - b.firstByte));
  for (const stream of shortestFirst.flatMap(({ streams }) => streams)) {
    const index = all.find((known) => isSame(known, stream))?.index ?? all.length;
    all[index] = { ...stream, index };
  }
  return { info: { ...info, streams: all }, sections };
}
