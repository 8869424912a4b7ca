import { host } from '#host';
import { Engine } from '../engine/engine.ts';
import { toNumber } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import { everyChapter } from '../matroska/editions.ts';
import type { Diagnosis } from '../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import { describeScan } from '../filters/fields/diagnosis/words.ts';
import { scanOf } from '../filters/fields/measured-order.ts';
import { takesOf } from '../media/dates.ts';
import { openMedia } from '../media/open-media.ts';
import { probeFile } from '../media/probe.ts';
import type { Change, Source, StreamInfo } from '../media/source.ts';
import { isUserError } from '../platform/errors.ts';
import { formatDate } from '../sidecars/dates.ts';

export interface FileDescription {
  readonly file: string;
  readonly container: string;
  readonly title: string | null;
  readonly video: ReturnType<typeof describeVideo> | null;
  readonly tracks: readonly StreamInfo[];
  /** Of a broadcast. `tracks` are those of the one that opens by default. */
  readonly programmes: readonly { number: number; name: string | null }[];
  readonly changes: readonly Change[];
  /** When it was shot. */
  readonly date: string | null;
  /** The first frame of each recording on it that has a date, with the time that the camera's clock showed. */
  readonly takes: readonly { frame: number; date: string }[];
  /** Starts are in seconds. */
  readonly chapters: readonly { start: number; title: string }[];
  readonly attachments: readonly { name: string; mimeType: string; size: number }[];
  readonly warnings: readonly string[];
}

/** Film is telecined however its fields were spread, and `verdict` says which way. */
const kindOf = (verdict: Diagnosis['verdict']) => (verdict === 'soft' || verdict === 'shifted' ? 'telecined' : verdict);

/** Pictures that cannot be decoded are judged by their flags, with a warning. */
async function judge(source: Source, tuning: DiagnosisOptions, warnings: string[]): Promise<Diagnosis> {
  using engine = new Engine();
  try {
    return await scanOf(source.clip, tuning, source.keyframes).read({ engine });
  } catch (error) {
    if (!isUserError(error)) throw error;
    warnings.push(`${error.message} Its scan is taken from its flags.`);
    const flag = source.clip.props.fieldOrder;
    const scan =
      flag === 'progressive'
        ? { verdict: flag, fieldOrder: null }
        : { verdict: 'interlaced' as const, fieldOrder: flag };
    return { ...scan, ranges: [], evidence: 0, sampled: 0, moving: 0 };
  }
}

function describeVideo(source: Source, diagnosis: Diagnosis) {
  const { clip, codec } = source;
  const { fieldOrder, sar, matrix, primaries, transfer, range, chromaLocation, rotation } = clip.props;
  const { fps } = clip.timeline;
  return {
    codec: codec.name,
    width: clip.width,
    height: clip.height,
    frames: clip.numFrames,
    scan: kindOf(diagnosis.verdict),
    fieldOrder: diagnosis.fieldOrder,
    flaggedAs: fieldOrder,
    diagnosis,
    format: clip.format.name,
    fps: fps && `${fps.num}/${fps.den}`,
    duration: toNumber(durationOf(clip.timeline)),
    sar: `${sar.num}:${sar.den}`,
    colour: { matrix, primaries, transfer, range: range ?? null, chromaLocation },
    rotation,
  };
}

export async function describeFile(path: string, tuning: DiagnosisOptions): Promise<FileDescription> {
  const file = await host.open({ path });
  const info = await probeFile(file);
  using media = await openMedia(file);
  const [source, contents] = [await media.source(), await media.on('picture')];
  const takes = source ? await takesOf(media, source) : [];
  const warnings: string[] = [];
  const video = source ? describeVideo(source, await judge(source, tuning, warnings)) : null;
  return {
    file: file.name,
    container: info.container,
    title: contents.info.title ?? null,
    video,
    tracks: (source?.info ?? info).streams
      .filter(({ type }) => type !== 'attachment')
      .map((stream) => ({ ...stream, place: undefined, periods: undefined })),
    programmes: (source?.info ?? info).programmes.map(({ number, name = null }) => ({ number, name })),
    changes: source?.changes ?? [],
    date: contents.info.date?.toISOString() ?? null,
    takes: takes.flatMap(({ frame, date }) => (date ? { frame, date: formatDate(date) } : [])),
    chapters: everyChapter(contents.editions[0]?.chapters ?? []).map(({ start, names }) => ({
      start: start / 1e9,
      title: names[0]?.text ?? '',
    })),
    attachments: contents.attachments.map(({ name, mimeType, size }) => ({ name, mimeType, size })),
    warnings: [...(source?.warnings ?? []), ...warnings],
  };
}

function scanLines({ verdict, fieldOrder, ranges }: Diagnosis): string[] {
  const parts = ranges.map(
    (range) => `    Frames ${range.first} to ${range.last}: ${describeScan(range.scan, range.fieldOrder)}`,
  );
  return [`  Scan: ${describeScan(verdict, fieldOrder)}`, ...(parts.length > 1 ? parts : [])];
}

export function summarise({
  file,
  container,
  video,
  tracks,
  changes,
  takes,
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
    );
  return [
    `${file} (${container})`,
    ...(picture ? [`  Picture: ${picture}`] : []),
    ...(video ? scanLines(video.diagnosis) : []),
    ...tracks.map(
      (track) =>
        `  Track ${track.index}: ${words(track.type, track.codec, track.channels && `${track.channels} ch`, track.language, track.title)}`,
    ),
    ...takes.map(
      ({ frame, date }) => `  Date: ${date.replace('T', ' ')}${takes.length > 1 ? `, from frame ${frame}` : ''}`,
    ),
    ...changes.map(({ frame, before, after }) => `  Change at frame ${frame}: ${before} to ${after}`),
    ...chapters.map(({ start, title }) => `  Chapter at ${start.toFixed(3)} s: ${title}`),
    ...attachments.map(({ name, size }) => `  Attachment: ${name}, ${size} bytes`),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ].join('\n');
}
