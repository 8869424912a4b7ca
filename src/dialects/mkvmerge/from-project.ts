// A planned project as the arguments with which mkvmerge writes the same file.
import { toHex } from '../../matroska/bytes.ts';
import { toBcp47 } from '../../matroska/language.ts';
import type { InputTrack, Media } from '../../media/media.ts';
import type { Plan, PlannedTrack } from '../../output/model.ts';
import type { PlannedPart } from '../../output/pieces.ts';
import { streamSplitOf } from '../../output/splitter.ts';
import { isParting } from '../../project/settings.ts';
import { numberedName } from '../../platform/file-names.ts';
import { readTags } from '../../project/metadata.ts';
import type { Input, OpenProject } from '../../project/project.ts';
import { HEADER_KEYS } from '../../project/track-header.ts';
import { chaptersToXml } from '../../sidecars/chapters.ts';
import { tagsToXml } from '../../sidecars/tags.ts';
import type { Selection } from './options/syntax.ts';
import { TRACK_OPTIONS, type TrackOptions } from './options/track-options.ts';
import type { MuxInput, MuxPlan } from './plan.ts';

export type MkvmergeJob =
  | {
      readonly plan: MuxPlan;
      /** The edited chapters and tags, by the file names that the plan gives them. */
      readonly sidecars: ReadonlyMap<string, string>;
      /** The project's names of all the files that the plan reads. It looks for them in one folder. */
      readonly needs: readonly string[];
      /** Where mkvmerge's file will differ from ours. */
      readonly caveats: readonly string[];
    }
  /** Why mkvmerge cannot do the job. */
  | { readonly plan?: undefined; readonly reason: string };

/** Saves text under a name that no other file of the job has. */
type SaveSidecar = (name: string, text: string) => string;

/** By the names of FFmpeg's demuxers, and of our sidecars. */
const READ_BY_MKVMERGE =
  /^(matroska|mov|mpeg|mpegts|mpegvideo|avi|flv|ogg|rm|ivf|obu|h264|hevc|vc1|aac|e?ac3|dts|dtshd|truehd|mlp|flac|mp3|wav|w64|wv|tta|caf|srt|ass|webvtt|pgs|vobsub)$/;
/** Browsers use these labels for Windows' supersets, and iconv takes them literally. */
const CHARSETS: Record<string, string | undefined> = {
  shift_jis: 'CP932',
  'euc-kr': 'CP949',
  gbk: 'GB18030',
  big5: 'CP950',
};
const TYPE_ORDER = ['video', 'audio', 'subtitles', 'other'];

/** The tracks of an input that mkvmerge sees, each at the place that is its id. */
function mkvmergeTracks({ format, tracks }: Media): InputTrack[] {
  if (format === 'matroska') return tracks;
  const skipsSubtitles = ['mov', 'mpeg'].includes(format);
  const seen = tracks.filter(({ type, codecId }) => codecId && !(skipsSubtitles && type === 'subtitles'));
  const byType = (a: InputTrack, b: InputTrack) => TYPE_ORDER.indexOf(a.type) - TYPE_ORDER.indexOf(b.type);
  if (format === 'mpeg') return seen.sort((a, b) => byType(a, b) || (a.streamId ?? 0) - (b.streamId ?? 0));
  return ['avi', 'flv'].includes(format) ? seen.sort(byType) : seen;
}

const idOf = ({ input, track }: PlannedPart): number => mkvmergeTracks(input.media).indexOf(track);

const holdsTracks = ({ media }: Input): boolean => !['chapters', 'tags', 'font'].includes(media.format);

function whyNot({ project: { recipe, sequences }, outputs, container }: Plan): string | undefined {
  const [{ tracks }] = outputs;
  const encoded = tracks.find(({ action }) => action === 'encode');
  if (container !== 'mkv') return 'mkvmerge only writes Matroska.';
  if (encoded) return `${encoded.label} is encoded, and mkvmerge can only copy.`;
  if (recipe.trims?.length || recipe.timeTrims || recipe.shared?.length)
    return 'This project cuts its video, which mkvmerge does differently.';
  if (isParting(recipe.split)) return 'mkvmerge cannot find the dates or the blank stretches of a tape.';
  if (recipe.copies?.length) return 'mkvmerge writes no copies beside its output.';
  const unread = sequences.flat().find((input) => holdsTracks(input) && !READ_BY_MKVMERGE.test(input.media.format));
  if (unread) return `mkvmerge cannot read ${unread.media.file.name}.`;
  const leads = tracks.map(({ parts }) => parts[0]);
  if (leads.some((lead) => lead?.track.fromCaptions)) return 'mkvmerge cannot make a track of closed captions.';
  const twice = tracks.find(
    (_, index) => leads[index] && leads.findIndex((lead) => lead?.track === leads[index]?.track) < index,
  );
  if (twice) return `${twice.label} is listed twice, and mkvmerge writes each track once.`;
  const late = tracks.find((_, index) => !leads[index]);
  return late && `${late.label} is not in the first of the joined files, which mkvmerge needs.`;
}

function optionsOf(
  { entry, header }: PlannedTrack,
  part: PlannedPart,
  isLead: boolean,
  lead: number,
  save: SaveSidecar,
): TrackOptions {
  const { encoding, guessed } = part.input.media;
  const { delay = 0, stretch: factor = 1 } = part.timing.sync ?? {};
  const sync = { delay: Math.round((delay + lead) / 1e6), factor };
  const options: TrackOptions = {
    sync: sync.delay === 0 && factor === 1 ? undefined : sync,
    // mkvmerge would not make the same guess.
    charset: encoding && (guessed || !encoding.startsWith('utf')) ? (CHARSETS[encoding] ?? encoding) : undefined,
  };
  if (!isLead) return options;
  const settings = HEADER_KEYS.filter((key) => key in TRACK_OPTIONS).map((key) => [key, entry[key]]);
  const { tags, timestamps, defaultDuration } = entry;
  return {
    ...Object.fromEntries(settings),
    ...{ ...options, timestamps, defaultDuration },
    language: entry.language && toBcp47(entry.language),
    // It takes a track of a file with no flags for a default one.
    default: entry.default ?? (part.input.media.format === 'matroska' ? undefined : header.flags?.default),
    tags:
      typeof tags === 'object'
        ? tags.length > 0
          ? save('track-tags.xml', tagsToXml(readTags(tags)))
          : undefined
        : tags,
  };
}

async function inputOf(input: Input, { project, outputs: [{ tracks }] }: Plan, save: SaveSidecar): Promise<MuxInput> {
  const { recipe, sequences } = project;
  const { name, media } = input;
  const settings = recipe.inputs?.[name];
  const sequence = sequences.find((each) => each.includes(input)) ?? [];
  const isMain = sequence === sequences[0];
  // mkvmerge counts from the start of the main file, where the project counts from its first picture.
  const lead = isMain || recipe.timing === 'stored' ? 0 : await sequences[0][0].media.origin();
  const own = tracks.flatMap((track) =>
    track.parts.flatMap((part) => (part?.input === input && idOf(part) >= 0 ? [{ track, part }] : [])),
  );
  const allBut = (items: number[]): Selection | undefined => (items.length > 0 ? { except: true, items } : undefined);
  const dropped = (type: string) =>
    allBut(
      mkvmergeTracks(media).flatMap((track, id) =>
        track.type === type && !own.some(({ part }) => part.track === track) ? [id] : [],
      ),
    );
  const { except = [] } = settings?.attachments || {};
  return {
    file: settings?.file ?? name,
    appended: input !== sequence[0],
    tracks: Object.fromEntries(
      own.map(({ track, part }) => [idOf(part), optionsOf(track, part, part === track.parts[0], lead, save)]),
    ),
    ...{ video: dropped('video'), audio: dropped('audio'), subtitles: dropped('subtitles'), other: dropped('other') },
    noAttachments:
      media.attachments.length > 0 &&
      (settings?.attachments === false || (isMain && recipe.keep?.attachments === false)),
    attachments: allBut(
      media.attachments.flatMap((each, index) =>
        except.includes(each.name) || except.includes(index + 1) ? [index + 1] : [],
      ),
    ),
    noTrackTags: media.tags.length > 0 && isMain && recipe.keep?.tags === false,
    trackTags: allBut(
      own.filter(({ track, part }) => track.entry.tags && part === track.parts[0]).map(({ part }) => idOf(part)),
    ),
  };
}

/** Left to itself, mkvmerge joins tracks by their ids. */
function appendedTo(tracks: readonly PlannedTrack[], inputs: readonly Input[]): MuxPlan['appendTo'] {
  const placeOf = (part: PlannedPart) => [inputs.indexOf(part.input), idOf(part)];
  const pairs = tracks.flatMap(({ parts }) => {
    const present = parts.filter((part) => part !== undefined).filter((part) => idOf(part) >= 0);
    return present.slice(1).map((part, index) => [...placeOf(part), ...placeOf(present[index])]);
  });
  return pairs.some(([file, id, before, beforeId]) => id !== beforeId || before !== file - 1) ? pairs : undefined;
}

/** Whether the chapters or the global tags are anything but those of one input as they are stored. */
function edits({ recipe, sequences }: OpenProject, what: 'chapters' | 'tags'): boolean {
  const given = what === 'tags' ? recipe.tags : (recipe.editions ?? recipe.chapters ?? recipe.generateChapters);
  const [main, ...others] = sequences.flat();
  const isMoved = recipe.inputs?.[main.name]?.[what] !== undefined || recipe.keep?.[what] === false;
  const addsSome = ({ media }: Input) =>
    what === 'tags' ? media.tags.length > 0 : ['matroska', 'mov', 'chapters'].includes(media.format);
  return given !== undefined || isMoved || others.some(addsSome);
}

export async function muxFromProject(project: OpenProject, planned: Plan, output: string): Promise<MkvmergeJob> {
  const reason = whyNot(planned);
  if (reason) return { reason };
  const { recipe, sequences } = project;
  const [{ tracks, contents }] = planned.outputs;
  const all = sequences.flat();
  const sidecars = new Map<string, string>();
  const save: SaveSidecar = (wanted, text) => {
    let name = wanted;
    for (let n = 2; sidecars.has(name) || all.some((input) => input.name === name); n++)
      name = numberedName(wanted, n, '');
    sidecars.set(name, text);
    return name;
  };
  const inputs = all.filter(holdsTracks);
  const [editsChapters, editsTags] = [edits(project, 'chapters'), edits(project, 'tags')];
  const muxed: MuxInput[] = [];
  for (const input of inputs) {
    const isContainer = ['matroska', 'mov'].includes(input.media.format);
    muxed.push({
      ...(await inputOf(input, planned, save)),
      noChapters: editsChapters && isContainer,
      noGlobalTags: editsTags && isContainer,
    });
  }
  const leads = tracks.flatMap(({ parts: [lead] }) => lead ?? []);
  const order = leads.filter((lead) => idOf(lead) >= 0).map((lead) => [inputs.indexOf(lead.input), idOf(lead)]);
  const editions = planned.editions.filter(({ chapters }) => chapters.length > 0);
  const globalTags = contents.tags.filter(({ targets }) => !targets.trackUids?.length);
  const split = streamSplitOf(recipe.split);
  const { keepUids, chapterLanguage, segmentInfo, ...matroska } = recipe.matroska ?? {};
  const { info } = planned.outputs[planned.outputs.length - 1].contents;
  const plan: MuxPlan = {
    ...{ ...matroska, output, title: recipe.title, inputs: muxed, segmentInfo, chapterLanguage },
    ...(keepUids && {
      segmentUids: planned.segmentUids.length > 0 ? planned.segmentUids.map(toHex) : undefined,
      previousUid: info.previousUid && toHex(info.previousUid),
      nextUid: info.nextUid && toHex(info.nextUid),
    }),
    split:
      typeof split === 'object'
        ? split.by === 'limit'
          ? { by: 'size', every: split.every }
          : ({ ...split, by: split.by } as MuxPlan['split'])
        : undefined,
    maxFiles: typeof split === 'object' ? split.maxFiles : undefined,
    // Recent versions put the video first unless they are told the order.
    trackOrder: order.length > 1 ? order : undefined,
    appendTo: appendedTo(tracks, inputs),
    attachments: [
      ...(recipe.attachments ?? []),
      ...all.filter(({ media }) => media.format === 'font').map(({ name }) => ({ file: name })),
    ],
    chapters: editsChapters && editions.length > 0 ? save('chapters.xml', chaptersToXml(editions)) : undefined,
    globalTags: editsTags && globalTags.length > 0 ? [save('tags.xml', tagsToXml(globalTags))] : [],
  };
  const caveats = [
    ...tracks
      .filter(({ parts: [lead] }) => lead && idOf(lead) < 0)
      .map(({ label }) => `${label} is left out, as mkvmerge cannot read it there.`),
    ...(typeof split === 'object' && split.by === 'limit'
      ? ['mkvmerge ends each file after it has reached the size, so its files are a little larger.']
      : []),
    ...(recipe.date ? ['mkvmerge gives the file the date of writing, and not that of the recording.'] : []),
  ];
  const needs = [...new Set([...muxed, ...plan.attachments].map(({ file }) => file))];
  return { plan, sidecars, needs, caveats };
}
