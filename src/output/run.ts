// Carries out a plan: a stream for each track, interleaved, split into files, written and checked.
import type { Engine } from '../engine/engine.ts';
import { DEFAULT_TIMESTAMP_SCALE } from '../matroska/elements/segment.ts';
import { interleave } from '../matroska/interleave.ts';
import type { Packet } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile, OutputFile } from '../platform/files.ts';
import { importOnce } from '../platform/import-once.ts';
import type { CheckedOutput } from '../platform/read-back.ts';
import { writeAllOrNone } from './all-or-none.ts';
import { OutputCheck } from './check/check.ts';
import { FileSeries, namedPlans, OutputFiles, plannedNames } from './files.ts';
import type { FilePlan, Plan, Tell } from './model.ts';
import { indexRoom } from './mp4-index.ts';
import { packetMeter, type Progress, ProgressMeter } from './progress.ts';
import { shortageOf } from './size.ts';
import { chapterStarts, SizeLimit, Splitter } from './splitter.ts';
import type { Run } from './streams/open.ts';
import { measureSequence, type WholeSettings, wholeStreams } from './streams/whole.ts';

// That needs the codecs, and a remux starts sooner without them.
const importOpen = importOnce(() => import('./streams/open.ts'));

export interface RunOptions {
  /** Needed unless every track is copied. */
  readonly engine?: Engine;
  /** Of the output. The files of a split are named after it. */
  readonly name: string;
  /** The files are committed if the export succeeds, and all are discarded if it does not. */
  create(name: string): Promise<OutputFile>;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Hears, at the start, if the disk may be too small. */
  onShortage?(warning: string): void;
  /** Hears of each of the result's warnings as it is found, and may throw to stop the export. */
  onWarning?(warning: string): void;
  /** Hears when each track's last packet starts, or -Infinity if it has none. It may throw too. */
  onTrackEnd?(time: number): void;
}

export interface ExportResult {
  /** Of the files that were written. */
  readonly names: readonly string[];
  readonly frames: number;
  /** How many of them an earlier run encoded. */
  readonly resumedFrames: number;
  readonly bytes: number;
  /** What was only found while exporting, such as damage. */
  readonly warnings: readonly string[];
}

async function splitterFor(
  { split, contents }: FilePlan,
  files: OutputFiles,
  whole: WholeSettings,
): Promise<Splitter | undefined> {
  if (split?.by !== 'chapters') return split && new Splitter(split, files.tracks);
  for (const sequence of whole.sequences) if (sequence.length > 1) await measureSequence(sequence, whole);
  // A chapter's time is exact, but the time of the keyframe that it marks has been rounded.
  const slack = (contents.info.timestampScale ?? DEFAULT_TIMESTAMP_SCALE) / 2;
  const at = chapterStarts(files.editions, split.at).map((start) => start - slack);
  return new Splitter({ ...split, by: 'timestamps', at }, files.tracks);
}

async function writeFile(file: FilePlan, series: FileSeries, run: Run, { onTrackEnd }: RunOptions): Promise<void> {
  const { plan, meter, signal, warn } = run;
  const { recipe, sequences } = plan.project;
  const whole: WholeSettings = {
    ...{ signal, warn, landings: new Map() },
    sequences: file.cut ? sequences.filter(({ length }) => length === 1) : sequences,
    tracks: file.tracks.filter(({ route }) => route === 'whole'),
    byTrack: recipe.matroska?.appendMode === 'track',
    unlace: Boolean(recipe.matroska?.noLacing ?? file.split),
  };
  const files = new OutputFiles(plan, file, series, whole.landings, run);
  await file.burning?.prepare(signal, (fraction) => meter.readingSubtitles(fraction));
  // Its frames have a fixed size, so the size of the file says all.
  if (plan.container === 'y4m') return (await importOpen()).writeRawPictures(file, await files.first(), run);

  await using opened =
    whole.tracks.length < file.tracks.length
      ? await (await importOpen()).openStreams(file, () => files.first(), run)
      : undefined;
  for (const { header } of opened?.streams ?? []) if (header) files.tracks[header.number - 1] = header;
  const splitter = await splitterFor(file, files, whole);
  const streams = [...(await wholeStreams(whole)), ...(opened?.streams ?? []).map(({ packets }) => packets)];
  let packets: AsyncIterable<Packet> = streams.length === 1 ? streams[0] : interleave(streams);
  const limit =
    file.split?.by === 'limit'
      ? new SizeLimit(file.split.every, { ...file.contents, tracks: files.tracks }, warn, indexRoom(recipe, file))
      : undefined;
  if (limit) packets = limit.watch(packets);
  const measure = file.tracks.some(({ route }) => route === 'pictures') ? undefined : packetMeter(plan, file, meter);

  if (!splitter?.startsDropping) await files.cut({ action: 'file', time: 0 });
  const check = new OutputCheck(file, files.tracks, run);
  files.viewing = check.viewing;
  let isWhole = true;
  for await (const packet of packets) {
    check.add(packet);
    measure?.(packet);
    const point = splitter?.before(packet, limit?.sizeWithGroup ?? files.size);
    if (point?.action === 'file') limit?.startFile();
    if (point) await files.cut(point);
    isWhole = point?.action !== 'stop';
    if (!isWhole) break;
    await files.add(packet);
  }
  for (const { last } of check.tallies) onTrackEnd?.(last);
  await files.finish(isWhole ? check.inspection : undefined);
}

export async function runPlan(plan: Plan, options: RunOptions): Promise<ExportResult> {
  const inputs = plan.project.sequences.flat().map(({ media }) => media);
  const known = new Set([...plan.warnings, ...inputs.flatMap(({ warnings }) => warnings)]);
  const found = new Set<string>();
  const warn: Tell = (warning) => {
    if (known.has(warning) || found.has(warning)) return;
    found.add(warning);
    options.onWarning?.(warning);
  };
  // Whatever ends the export must also stop every codec that it started.
  const finished = new AbortController();
  const signal = AbortSignal.any(options.signal ? [options.signal, finished.signal] : [finished.signal]);
  const plans = namedPlans(plan, options.name);
  const outputs = plans.flatMap((each) => each.plan.outputs);
  // It refuses names that clash.
  if (plan.copies) plannedNames(plan, options.name);
  const frames = outputs.reduce((sum, { video }) => sum + (video?.clip.numFrames ?? 0), 0);
  const meter = new ProgressMeter(frames, signal, options.onProgress);
  const written: CheckedOutput[] = [];

  const names: string[] = [];

  /** Each plan's files are written while those before can still be refused, so that all stay or none. */
  function writePlan(index: number): Promise<void> {
    const { plan, name } = plans[index];
    const first = written.length;
    async function onPassed(files: readonly InputFile[]): Promise<void> {
      const reading = plan.copies?.useMaster?.(files, signal);
      if (index + 1 < plans.length) await writePlan(index + 1).finally(() => reading?.[Symbol.dispose]());
    }
    const destination = {
      create: options.create,
      signal,
      onChecking: (done: number) => meter.checking(done),
      onPassed,
    };
    return writeAllOrNone(destination, async (create) => {
      const series = new FileSeries(plan, name, async (path) => {
        const output = written[written.push(await create(path)) - 1];
        const shortage =
          written.length === first + 1 ? shortageOf(plan, output.name, await output.freeBytes?.()) : undefined;
        if (shortage?.certain) throw new UserError(shortage.message);
        if (shortage) options.onShortage?.(shortage.message);
        return output;
      });
      for (const file of plan.outputs)
        await writeFile(file, series, { plan, engine: options.engine, meter, signal, warn }, options);
      signal.throwIfAborted();
      names.push(...series.names);
    });
  }

  try {
    await writePlan(0);
    inputs.flatMap(({ warnings }) => warnings).forEach(warn);
    for (const { burning } of outputs) burning?.warnings.forEach(warn);
    const bytes = written.reduce((sum, { size }) => sum + size, 0);
    return { names, frames, resumedFrames: meter.resumedFrames, bytes, warnings: [...found] };
  } catch (error) {
    // An input that has gone or changed explains any failure better than its symptom does.
    for (const { file } of signal.aborted ? [] : inputs) await file.read(0, 1);
    const isCodec = error instanceof Error && error.name === 'FfmpegError';
    throw isCodec
      ? new UserError(`${written.at(-1)?.name ?? options.name} could not be encoded (${error.message}).`)
      : error;
  } finally {
    finished.abort();
  }
}
