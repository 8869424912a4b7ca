// mkvmerge's arguments as a project. Track ids only mean something in an opened file, so this opens the inputs.
import type { Media } from '../../media/media.ts';
import { openMedia } from '../../media/open-media.ts';
import { UserError } from '../../platform/errors.ts';
import { withExtension } from '../../platform/file-names.ts';
import { DEFAULT_CHAPTER_LANGUAGE } from '../../project/chapters.ts';
import type { Project, ProjectFiles } from '../../project/project.ts';
import type { Recipe } from '../../project/schema.ts';
import type { InputSettings, Split } from '../../project/schema/files.ts';
import type { TrackEntry, TrackSelector, TrackTiming } from '../../project/schema/tracks.ts';
import { pairTracks, selectorFor } from '../../project/tracks.ts';
import {
  checkInput,
  type KeptTrack,
  keptTracks,
  missingIds,
  optionsFor,
  selects,
  storableTracks,
  unstorableWarnings,
} from './inputs.ts';
import type { Sync } from './options/syntax.ts';
import type { TrackOptions } from './options/track-options.ts';
import type { MuxInput, MuxPlan } from './plan.ts';

export interface Translation extends Disposable {
  readonly project: Project;
  /** They hold the inputs that were opened here, until the translation is disposed of. */
  readonly files: ProjectFiles;
  readonly warnings: readonly string[];
}

interface NamedInput {
  /** Its place among the arguments' files. */
  readonly index: number;
  /** Its name in the project, which differs from the file's if that is given twice. */
  readonly name: string;
  readonly plan: MuxInput;
  readonly media: Media;
  readonly kept: readonly KeptTrack[];
}

const syncOf = (sync?: Sync) => sync && { delay: sync.delay, stretch: sync.factor };

const timingOf = ({ sync, timestamps, defaultDuration }: TrackOptions): TrackTiming => ({
  ...syncOf(sync),
  timestamps,
  defaultDuration,
});

const selectorOf = ({ name, media }: NamedInput, track: KeptTrack['track']): TrackSelector =>
  selectorFor(name, track, media.tracks);

function entryOf(input: NamedInput, { id, track, options }: KeptTrack): TrackEntry {
  const { noTrackTags, trackTags } = input.plan;
  const header = Object.fromEntries(Object.entries(options).filter(([key]) => key !== 'sync' && key !== 'charset'));
  const keepsTags = !noTrackTags && selects(trackTags, id, track.language);
  return {
    from: selectorOf(input, track),
    ...header,
    ...timingOf(options),
    tags: options.tags ?? (keepsTags ? undefined : []),
  };
}

/**
 * The track that this one follows: the one with its id in the nearest earlier file, unless the arguments say otherwise.
 * Where that would join two languages although the right one is there, it is the one in its own language.
 */
function predecessor(kept: KeptTrack, input: NamedInput, earlier: readonly NamedInput[], plan: MuxPlan): KeptTrack {
  const [, , file, id = kept.id] =
    plan.appendTo?.find(([from, track]) => from === input.index && track === kept.id) ?? [];
  const candidates = earlier.filter(({ index }) => file === undefined || index === file).flatMap((other) => other.kept);
  const found = candidates.findLast((other) => other.id === id);
  if (!found) {
    throw new UserError(
      `Track ${kept.id} of ${input.media.file.name} cannot be appended: the file before it has no track ${id}, or that track is not kept.`,
    );
  }
  if (plan.appendTo) return found;
  const before = earlier[earlier.length - 1].kept;
  const paired = pairTracks(
    before.map(({ track }) => track),
    input.kept.map(({ track }) => track),
  );
  const isCrossed = before.some((each) =>
    input.kept.some(
      ({ id: same, track }) =>
        same === each.id && track.type === each.track.type && pairTracks([each.track], [track])[0] !== track,
    ),
  );
  return isCrossed && input.kept.every(({ track }) => paired.includes(track))
    ? before[paired.indexOf(kept.track)]
    : found;
}

function tracksOf(sequences: readonly (readonly NamedInput[])[], plan: MuxPlan): TrackEntry[] {
  const inputs = sequences.flat();
  const entries = new Map<KeptTrack, TrackEntry>();
  for (const [first, ...others] of sequences) {
    for (const kept of first.kept)
      entries.set(kept, { ...entryOf(first, kept), ...(others.length > 0 && { parts: [] }) });
  }
  const named = (plan.trackOrder ?? []).flatMap(([file, id]) => {
    if (!inputs[file])
      throw new UserError(`The track order names file ${file}, but the files are numbered 0 to ${inputs.length - 1}.`);
    return inputs[file].kept.flatMap((kept) => (kept.id === id && entries.get(kept)) || []);
  });
  const ordered = [...new Set([...named, ...entries.values()])];
  for (const sequence of sequences) {
    for (const [position, input] of [...sequence.entries()].slice(1)) {
      for (const kept of input.kept) {
        const entry = entries.get(predecessor(kept, input, sequence.slice(0, position), plan)) as TrackEntry;
        if (entry.parts?.some(({ from }) => from.file === input.name))
          throw new UserError(`Two tracks of ${input.media.file.name} are appended to the same track.`);
        entry.parts?.push({ from: selectorOf(input, kept.track), ...timingOf(kept.options) });
        entries.set(kept, entry);
      }
    }
  }
  // What is not listed would be reported as left out, though the arguments asked for that.
  const dropped = inputs.flatMap((input) =>
    input.media.tracks
      .filter((track) => !input.kept.some((kept) => kept.track === track))
      .map((track): TrackEntry => ({ from: selectorOf(input, track), keep: false })),
  );
  return [...ordered, ...dropped];
}

function settingsOf({ name, plan, media }: NamedInput): InputSettings {
  const places = media.attachments.map((_, index) => index + 1);
  const isOnce = (place: number) => plan.attachments?.items.includes(`${place}:first`) ?? false;
  const except = places.filter((place) =>
    isOnce(place) ? plan.attachments?.except : !selects(plan.attachments, place),
  );
  return {
    file: name === plan.file ? undefined : plan.file,
    charset: optionsFor(plan, 0).charset,
    chapters: plan.noChapters ? false : syncOf(plan.chapterSync),
    tags: plan.noGlobalTags ? false : plan.appended,
    attachments: plan.noAttachments ? false : plan.attachments && { except, once: places.filter(isOnce) },
  };
}

function splitOf({ split, maxFiles }: MuxPlan): Split | undefined {
  const seconds = (time: number) => time / 1e9;
  if (!split) return undefined;
  if ('every' in split)
    return split.by === 'size' ? { afterSize: split.every, maxFiles } : { duration: seconds(split.every), maxFiles };
  if ('at' in split) {
    if (split.by === 'timestamps') return { times: split.at.map(seconds), maxFiles };
    return split.by === 'frames' ? { frames: split.at, maxFiles } : { chapters: split.at, maxFiles };
  }
  if (split.by === 'parts-frames') return { frameParts: split.parts, maxFiles };
  return {
    parts: split.parts.map(({ start, end, joined }) => ({
      start: start && seconds(start),
      end: end && seconds(end),
      joined,
    })),
    maxFiles,
  };
}

function outputSettings(plan: MuxPlan): Partial<Recipe> {
  const {
    generateChapters: every,
    segmentInfo,
    segmentUids,
    previousUid,
    nextUid,
    link,
    appendMode,
    defaultLanguage,
  } = plan;
  const { timestampScale, noDate, noCues, noLacing, noStatistics, chapterLanguage = DEFAULT_CHAPTER_LANGUAGE } = plan;
  return {
    title: plan.title,
    attachments: plan.attachments.length > 0 ? plan.attachments : undefined,
    split: splitOf(plan),
    generateChapters: every
      ? { every: every === 'when-appending' ? 'part' : every / 1e9, name: plan.chapterNameTemplate }
      : undefined,
    matroska: {
      webm: (plan.webm ?? /\.webm[av]?$/i.test(plan.output ?? '')) || undefined,
      ...{ segmentInfo, segmentUids, previousUid, nextUid, link, appendMode, defaultLanguage, chapterLanguage },
      ...{ timestampScale, noDate, noCues, noLacing, noStatistics },
    },
  };
}

export async function projectFromMux(plan: MuxPlan, files: ProjectFiles, signal?: AbortSignal): Promise<Translation> {
  const opened = new Map<string, Media>();
  const own: Media[] = [];
  const close = () => own.forEach((media) => media[Symbol.dispose]());
  const warnings: string[] = [];

  async function open(file: string, encoding?: string): Promise<{ name: string; media: Media }> {
    let name = file;
    for (let use = 2; opened.has(name); use++) name = `${file} (${use})`;
    const sibling = (extension: string) => files.open(withExtension(file, extension));
    const options = {
      storedOnly: true,
      encoding,
      sibling,
      signal,
      chapterLanguage: plan.chapterLanguage ?? DEFAULT_CHAPTER_LANGUAGE,
    };
    const media =
      (await files.media?.(file, options)) ?? own[own.push(await openMedia(await files.open(file), options)) - 1];
    opened.set(name, media);
    return { name, media };
  }

  async function openSidecar(
    file: string,
    format: string,
    settings: InputSettings = {},
  ): Promise<[string, InputSettings]> {
    const { name, media } = await open(file, settings.charset);
    if (media.format !== format) throw new UserError(`${media.file.name} is not a ${format} file.`);
    return [name, { ...settings, file: name === file ? undefined : file }];
  }

  try {
    const sequences: NamedInput[][] = [];
    for (const [index, input] of plan.inputs.entries()) {
      const { name, media } = await open(input.file, optionsFor(input, 0).charset);
      checkInput(media);
      warnings.push(...unstorableWarnings(media));
      for (const id of missingIds(input, storableTracks(media).length))
        warnings.push(`${media.file.name} has no track with the ID ${id}, so the options for it were ignored.`);
      if (!input.appended || sequences.length === 0) sequences.push([]);
      sequences[sequences.length - 1].push({ index, name, plan: input, media, kept: keptTracks(input, media) });
    }
    const sidecars: [string, InputSettings][] = [];
    if (plan.chapters)
      sidecars.push(
        await openSidecar(plan.chapters, 'chapters', {
          charset: plan.chapterCharset,
          chapters: syncOf(plan.chapterSync),
        }),
      );
    for (const file of plan.globalTags) sidecars.push(await openSidecar(file, 'tags'));

    const followers = (sequence: readonly NamedInput[] = []) =>
      sequence.length > 1 ? sequence.slice(1).map(({ name }) => name) : undefined;
    const settings = sequences.flatMap((sequence, place) =>
      sequence.map((input, position): [string, InputSettings] => [
        input.name,
        { ...settingsOf(input), append: place > 0 && position === 0 ? followers(sequence) : undefined },
      ]),
    );
    const recipe: Recipe = {
      ...{ version: 2, timing: 'stored', append: followers(sequences.at(0)), keep: { chapters: true } },
      inputs: Object.fromEntries([...settings, ...sidecars]),
      tracks: tracksOf(sequences, plan),
      ...outputSettings(plan),
    };
    const inputs = [...sequences.map(([{ name }]) => name), ...sidecars.map(([name]) => name)];
    const media: ProjectFiles['media'] = (name, options) =>
      opened.has(name) ? Promise.resolve(opened.get(name) as Media) : files.media?.(name, options);
    return { project: { inputs, recipe }, files: { open: files.open, media }, warnings, [Symbol.dispose]: close };
  } catch (error) {
    close();
    throw error;
  }
}
