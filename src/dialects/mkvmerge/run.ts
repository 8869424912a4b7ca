import { DEFAULT_TIMESTAMP_SCALE } from '../../matroska/elements/segment.ts';
import type { Packet } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import { writeAllOrNone } from './all-or-none.ts';
import { allPackets, type AppendSettings, measureSequence } from './append.ts';
import { gatherAttachments } from './attachments.ts';
import { ChapterPlan } from './chapter-plan.ts';
import type { MuxEnvironment } from './environment.ts';
import { type OpenInput, openInput } from './inputs.ts';
import { type Layout, layOut } from './layout.ts';
import { gatherIdentity, gatherTags } from './metadata.ts';
import { Outputs, type Series } from './outputs.ts';
import type { MuxPlan } from './plan.ts';
import { progressMeter } from './progress.ts';
import { Splitter } from './splitter.ts';

/** A plain remux keeps its file's scale. Anything that makes new times needs at least milliseconds. */
function timestampScale(plan: MuxPlan, inputs: readonly OpenInput[]): number {
  const scales = inputs.map(({ source }) => source.info.timestampScale ?? DEFAULT_TIMESTAMP_SCALE);
  const retimed =
    plan.split ?? plan.noLacing ?? inputs.some(({ kept }) => kept.some(({ timing }) => timing.sync ?? timing.timeOf));
  return (
    plan.timestampScale ?? (inputs.length === 1 && !retimed ? scales[0] : Math.min(DEFAULT_TIMESTAMP_SCALE, ...scales))
  );
}

async function splitterFor(
  { plan, chapters, tracks, info }: Series,
  settings: AppendSettings,
): Promise<Splitter | undefined> {
  let { split } = plan;
  if (split?.by === 'chapters') {
    for (const sequence of settings.layout.sequences)
      if (sequence.length > 1) await measureSequence(sequence, settings);
    // A chapter's time is exact, but the time of the keyframe that it marks has been rounded.
    const slack = (info.timestampScale ?? DEFAULT_TIMESTAMP_SCALE) / 2;
    split = { by: 'timestamps', at: chapters.startsOf(split.at).map((start) => start - slack) };
  }
  return split && new Splitter(split, tracks, plan.maxFiles);
}

function meterFor(
  { sequences }: Layout,
  inputs: readonly OpenInput[],
  report: MuxEnvironment['progress'],
): (packet: Packet) => void {
  const lengths = sequences.map((sequence) =>
    sequence.reduce((sum, { source }) => sum + (source.info.duration ?? Infinity), 0),
  );
  const size = inputs.reduce((sum, { file }) => sum + file.size, 0);
  return progressMeter({ duration: Math.max(...lengths), size }, report);
}

/** Carries out a plan, and returns the names of the files that it wrote. */
export async function runMux(plan: MuxPlan, environment: MuxEnvironment): Promise<string[]> {
  const { output } = plan;
  if (!output) throw new UserError('No output file is named; give one with -o.');
  const inputs: OpenInput[] = [];
  for (const [index, input] of plan.inputs.entries()) inputs.push(await openInput(input, index, environment));
  const layout = layOut(inputs, plan, environment);
  const settings: AppendSettings = {
    layout,
    placements: new Map(),
    byTrack: plan.appendMode === 'track',
    unlace: Boolean(plan.noLacing ?? plan.split),
    signal: environment.signal,
    warn: environment.warn,
  };
  const series: Series = {
    plan,
    output,
    tracks: layout.tracks,
    info: {
      title: (plan.title ?? inputs.find(({ source }) => source.info.title)?.source.info.title) || undefined,
      timestampScale: timestampScale(plan, inputs),
      date: environment.date,
    },
    tags: await gatherTags(plan, inputs, layout, environment),
    attachments: await gatherAttachments(plan, inputs, environment),
    identity: await gatherIdentity(plan, environment),
    chapters: await ChapterPlan.load(plan, inputs, settings.placements, environment),
  };
  if (layout.tracks.length + series.attachments.length + series.chapters.editions.length === 0) {
    throw new UserError(
      inputs.length === 0 ? 'No input file is named.' : 'Nothing would be written: every track is left out.',
    );
  }
  const splitter = await splitterFor(series, settings);

  return writeAllOrNone(environment, async ({ create, progress }) => {
    const meter = meterFor(layout, inputs, progress);
    const outputs = new Outputs(series, create);
    if (!splitter?.startsDropping) await outputs.cut({ action: 'file', time: 0 });
    for await (const packet of await allPackets(settings)) {
      meter(packet);
      const cut = splitter?.before(packet, outputs.size);
      if (cut) await outputs.cut(cut);
      if (cut?.action === 'stop') break;
      await outputs.add(packet);
    }
    return outputs.finish();
  });
}
