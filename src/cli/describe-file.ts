import { host } from '#host';
import { toNumber } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import { everyChapter } from '../export/chapters.ts';
import { openMatroska } from '../matroska/reader.ts';
import { openSource } from '../media/open-source.ts';
import { probeFile } from '../media/probe.ts';
import type { Source, StreamInfo } from '../media/source.ts';
import { foreignSupply, supplyOf } from '../media/tracks/supply.ts';

export interface FileDescription {
  readonly file: string;
  readonly container: string;
  readonly title: string | null;
  readonly video: ReturnType<typeof describeVideo> | null;
  readonly tracks: readonly StreamInfo[];
  /** Starts are in seconds. */
  readonly chapters: readonly { start: number; title: string }[];
  readonly attachments: readonly { name: string; mimeType: string; size: number }[];
  readonly warnings: readonly string[];
}

function describeVideo({ clip, codec }: Source) {
  const { fieldOrder, sar, matrix, primaries, transfer, range, chromaLocation, rotation } = clip.props;
  const { fps } = clip.timeline;
  return {
    codec: codec.name,
    width: clip.width,
    height: clip.height,
    frames: clip.numFrames,
    scan: fieldOrder === 'progressive' ? 'progressive' : 'interlaced',
    fieldOrder: fieldOrder === 'progressive' ? null : fieldOrder,
    format: clip.format.name,
    fps: fps && `${fps.num}/${fps.den}`,
    duration: toNumber(durationOf(clip.timeline)),
    sar: `${sar.num}:${sar.den}`,
    colour: { matrix, primaries, transfer, range: range ?? null, chromaLocation },
    rotation,
  };
}

export async function describeFile(path: string): Promise<FileDescription> {
  const file = await host.open({ path });
  const info = await probeFile(file);
  using source = info.streams.some(({ type }) => type === 'video') ? await openSource(file) : undefined;
  const contents = await (source
    ? supplyOf(source)
    : info.container === 'matroska'
      ? openMatroska(file)
      : foreignSupply({ file, info }));
  return {
    file: file.name,
    container: info.container,
    title: contents.info.title ?? null,
    video: source ? describeVideo(source) : null,
    tracks: (source?.info ?? info).streams.filter(({ type }) => type !== 'attachment'),
    chapters: everyChapter(contents.editions[0]?.chapters ?? []).map(({ start, names }) => ({
      start: start / 1e9,
      title: names[0]?.text ?? '',
    })),
    attachments: contents.attachments.map(({ name, mimeType, size }) => ({ name, mimeType, size })),
    warnings: source?.warnings ?? [],
  };
}

export function summarise({
  file,
  container,
  video,
  tracks,
  chapters,
  attachments,
  warnings,
}: FileDescription): string {
  const words = (...parts: (string | false | null | undefined | 0)[]) => parts.filter(Boolean).join(', ');
  const picture =
    video &&
    words(
      `${video.width}x${video.height} ${video.format}`,
      `${video.frames} frames at ${video.fps ?? 'a variable rate'}`,
      video.scan,
      video.fieldOrder,
    );
  return [
    `${file} (${container})`,
    ...(picture ? [`  Picture: ${picture}`] : []),
    ...tracks.map(
      (track) =>
        `  Track ${track.index}: ${words(track.type, track.codec, track.channels && `${track.channels} ch`, track.language, track.title)}`,
    ),
    ...chapters.map(({ start, title }) => `  Chapter at ${start.toFixed(3)} s: ${title}`),
    ...attachments.map(({ name, size }) => `  Attachment: ${name}, ${size} bytes`),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ].join('\n');
}
