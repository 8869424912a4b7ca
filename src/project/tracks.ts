// Which tracks of the inputs a recipe picks, and which tracks of appended files go on from them. The page loads
// this file too.
import { toBcp47 } from '../matroska/language.ts';
import type { TrackType } from '../matroska/model.ts';
import type { InputTrack } from '../media/media.ts';
import type { Recipe } from './schema.ts';
import type { TrackEntry, TrackSelector, TrackTiming } from './schema/tracks.ts';

/** As much of an input as choosing needs. */
export interface Listed {
  readonly name: string;
  readonly media: { readonly tracks: readonly InputTrack[] };
}

export interface TrackPart<Input> {
  readonly input: Input;
  readonly track: InputTrack;
  readonly timing: TrackTiming;
}

/** A track that runs through a sequence of inputs. */
export interface JoinedTrack<Input> {
  readonly type: TrackType;
  readonly sequence: readonly Input[];
  /** One for each input of the sequence, or undefined where that lacks the track. */
  readonly parts: readonly (TrackPart<Input> | undefined)[];
  /** The first of them, which gives the track its name, language and flags. */
  readonly lead: TrackPart<Input>;
}

export interface ChosenTrack<Input> extends JoinedTrack<Input> {
  /** One is made up for a track that is kept by default. */
  readonly entry: TrackEntry;
  readonly keep: boolean;
}

export interface TrackChoice<Input> {
  /** In the order of the output, with those that the recipe switches off. */
  readonly tracks: readonly ChosenTrack<Input>[];
  /** Those that nothing picks. */
  readonly unlisted: readonly JoinedTrack<Input>[];
  /** About what the recipe asks for and the inputs lack. */
  readonly warnings: readonly string[];
}

/** The names of a project's inputs, by sequence. A file that only a track names plays beside the others. */
export function sequenceNames({ inputs, recipe }: { inputs: readonly string[]; recipe: Recipe }): string[][] {
  const sequenceOf = (name: string, isMain: boolean) => [
    name,
    ...((isMain ? recipe.append : recipe.inputs?.[name]?.append) ?? []),
  ];
  const sequences = inputs.map((name, index) => sequenceOf(name, index === 0));
  for (const { from } of recipe.tracks ?? []) {
    const { file } = from;
    if (file !== undefined && !sequences.some((names) => names.includes(file))) sequences.push(sequenceOf(file, false));
  }
  return sequences;
}

const TYPE_WORDS: Record<TrackType, string> = { video: 'Video', audio: 'Audio', subtitles: 'Subtitle', other: 'Data' };

/** Such as "Audio track 2 of film.mkv". */
export function trackName(track: InputTrack, media: { tracks: readonly InputTrack[]; file: { name: string } }): string {
  const place = media.tracks
    .filter(({ type }) => type === track.type)
    .findIndex(({ number }) => number === track.number);
  return `${TYPE_WORDS[track.type]} track ${place + 1} of ${media.file.name}`;
}

const spoken = ({ language = 'und' }: InputTrack): string => language.split('-')[0];

/** From the closest likeness to the loosest. Tracks in two different languages are never joined. */
const LIKENESSES: ((a: InputTrack, b: InputTrack) => boolean)[] = [
  (a, b) => a.language === b.language && a.name === b.name && !a.flags?.forced === !b.flags?.forced,
  (a, b) => a.language === b.language && !a.flags?.forced === !b.flags?.forced,
  (a, b) => spoken(a) === spoken(b),
  (a, b) => a.type === 'video' || spoken(a) === 'und' || spoken(b) === 'und',
];

/** For each of the `earlier` tracks, the one of `later` that goes on from it. Sound can be converted; subtitles cannot. */
export function pairTracks(earlier: readonly InputTrack[], later: readonly InputTrack[]): (InputTrack | undefined)[] {
  const paired = earlier.map((): InputTrack | undefined => undefined);
  for (const alike of LIKENESSES) {
    for (const [place, track] of earlier.entries()) {
      const fits = ({ type, codecId }: InputTrack) =>
        type === track.type && (type === 'video' || type === 'audio' || codecId === track.codecId);
      paired[place] ??= later.find((other) => fits(other) && !paired.includes(other) && alike(track, other));
    }
  }
  return paired;
}

function joinedTracks<Input extends Listed>(sequence: readonly Input[]): JoinedTrack<Input>[] {
  const joined: { lead: TrackPart<Input>; parts: (TrackPart<Input> | undefined)[] }[] = [];
  for (const [position, input] of sequence.entries()) {
    const partOf = (track: InputTrack) => ({ input, track, timing: {} });
    const paired = pairTracks(
      joined.map(({ lead }) => lead.track),
      input.media.tracks,
    );
    paired.forEach((track, place) => joined[place].parts.push(track && partOf(track)));
    for (const lead of input.media.tracks.filter((track) => !paired.includes(track)).map(partOf)) {
      joined.push({ lead, parts: [...Array.from({ length: position }, () => undefined), lead] });
    }
  }
  return joined.map((track) => ({ ...track, sequence, type: track.lead.track.type }));
}

function matches({ type, language, uid, id }: TrackSelector, track: InputTrack): boolean {
  const isNamed = uid !== undefined || id !== undefined;
  const wanted = language && toBcp47(language);
  return (
    (type ? track.type === type : isNamed || track.type === 'audio' || track.type === 'subtitles') &&
    (!wanted || `${track.language ?? 'und'}-`.startsWith(`${wanted}-`)) &&
    (uid === undefined || track.uid === BigInt(uid)) &&
    (id === undefined || track.streamId === id)
  );
}

const atIndex = <T>(items: readonly T[], index: number | undefined): readonly T[] =>
  index === undefined ? items : items.slice(index, index + 1);

/** Picks this track of its file and no other, by what it is wherever the container says. */
export function selectorFor(file: string | undefined, track: InputTrack, all: readonly InputTrack[]): TrackSelector {
  const { type, uid, streamId: id } = track;
  const selectors: TrackSelector[] = [
    { file, type, uid: uid?.toString() },
    { file, type, id },
  ];
  const sure = selectors.find(
    (selector) =>
      (selector.uid ?? selector.id) !== undefined && all.filter((each) => matches(selector, each)).length === 1,
  );
  const index = all.filter((each) => each.type === type).findIndex(({ number }) => number === track.number);
  return sure ?? { file, type, index };
}

function describeSelector({ file, type, language, uid, id, index }: TrackSelector): string {
  const kind = type ? TYPE_WORDS[type].toLowerCase() : 'sound or subtitle';
  const words = [`${kind} track`, index !== undefined && index + 1, language && `in the language ${language}`];
  return [...words, (uid ?? id) !== undefined && `with the id ${uid ?? id}`, file && `of ${file}`]
    .filter(Boolean)
    .join(' ');
}

/** Gives a track's parts the entry's timing, and the parts that the entry lists in place of those that were paired. */
function withEntry<Input extends Listed>(joined: JoinedTrack<Input>, entry: TrackEntry): ChosenTrack<Input> {
  const { delay, stretch, timestamps, defaultDuration } = entry;
  const timing = { delay, stretch, timestamps, defaultDuration };
  const lead = { ...joined.lead, timing };
  const parts = joined.sequence.map((input, position): TrackPart<Input> | undefined => {
    const paired = joined.parts[position];
    if (paired === joined.lead) return lead;
    if (!entry.parts) return paired && { ...paired, timing: { ...timing, timestamps: undefined } };
    const listed = entry.parts.find(({ from }) => from.file === input.name);
    const [track] = listed
      ? atIndex(
          input.media.tracks.filter((each) => matches(listed.from, each)),
          listed.from.index,
        )
      : [];
    return listed && track && { input, track, timing: listed };
  });
  return { ...joined, lead, parts, entry, keep: entry.keep ?? true };
}

/** The main input's tracks of one type that `keep` asks for, in its order. */
function keptByPlace<Input extends Listed>(
  { keep }: Recipe,
  type: 'audio' | 'subtitles',
  tracks: readonly JoinedTrack<Input>[],
  warnings: string[],
): JoinedTrack<Input>[] {
  const all = tracks.filter((track) => track.type === type);
  const choice = keep?.[type] ?? true;
  if (typeof choice === 'boolean') return choice ? all : [];
  const found = [...new Set(choice)].flatMap((place) => all.at(place) ?? []);
  const missing = choice.find((place) => place >= all.length);
  if (missing === undefined) return found;
  // The recipe was made for another file. Too much sound is less of a loss than none.
  const outcome =
    found.length === 0 && all.length > 0 ? `, so ${all.length > 1 ? 'they are all' : 'that is'} kept` : '';
  warnings.push(
    `The recipe keeps ${describeSelector({ type, index: missing })}, but the video has ${all.length}${outcome}.`,
  );
  return outcome ? all : found;
}

export function chooseTracks<Input extends Listed>(
  recipe: Recipe,
  sequences: readonly (readonly Input[])[],
): TrackChoice<Input> {
  const warnings: string[] = [];
  const [main = [], ...beside] = sequences.map(joinedTracks);
  const all = [...main, ...beside.flat()];
  const [audio, subtitles] = (['audio', 'subtitles'] as const).map((type) => keptByPlace(recipe, type, main, warnings));
  const isRemoved = (track: JoinedTrack<Input>) =>
    main.includes(track) &&
    (track.type === 'audio' || track.type === 'subtitles') &&
    ![...audio, ...subtitles].includes(track);

  const entries = recipe.tracks ?? [];
  const named = new Set(entries.map(({ from }) => from.file));
  const unnamed = all.filter(({ sequence }) => sequence === sequences[0] || !named.has(sequence[0].name));
  function pick(from: TrackSelector, taken: readonly JoinedTrack<Input>[] = []): readonly JoinedTrack<Input>[] {
    const partOf = ({ lead, parts }: JoinedTrack<Input>) =>
      from.file === undefined ? lead : parts.find((part) => part?.input.name === from.file);
    const candidates = (from.file === undefined ? unnamed : all).filter((joined) => {
      const part = partOf(joined);
      return part && matches(from, part.track) && !taken.includes(joined);
    });
    // Those of an appended file count in its own order, and not in that of the tracks that they follow.
    const placeOf = (part?: TrackPart<Input>) => (part && from.file ? part.input.media.tracks.indexOf(part.track) : 0);
    return atIndex(
      candidates.sort((a, b) => placeOf(partOf(a)) - placeOf(partOf(b))),
      from.index,
    );
  }
  const direct = entries.map(({ from }) => (from.others ? [] : pick(from)));
  const picks = entries.flatMap((entry, place): [JoinedTrack<Input>, TrackEntry][] => {
    const picked = entry.from.others ? pick(entry.from, direct.flat()) : direct[place];
    if (picked.length === 0 && !entry.from.others && entry.keep !== false)
      warnings.push(`The recipe asks for ${describeSelector(entry.from)}, and there is none.`);
    return picked.map((joined) => [joined, entry]);
  });

  const ofType = (type: TrackType) => beside.flat().filter((track) => track.type === type);
  const byType = [...audio, ...ofType('audio'), ...subtitles, ...ofType('subtitles')];
  const videos = main.filter(({ type }) => type === 'video');
  const isChosen = ({ lead: { input, track } }: JoinedTrack<Input>) =>
    (track.streamId ?? input.media.tracks.indexOf(track)) === recipe.source?.videoStream;
  // Outside Matroska, only the video that was opened has a codec id.
  const pictures = videos.find(isChosen) ?? videos.find(({ lead }) => lead.track.codecId) ?? videos.at(0);
  const hasPictures = picks.some(([joined]) => joined.type === 'video' && main.includes(joined));
  const defaults =
    recipe.timing === 'stored' && !recipe.tracks
      ? all
      : [...(pictures && !hasPictures ? [pictures] : []), ...(recipe.tracks ? [] : byType)];
  picks.unshift(
    ...defaults.map((joined): [JoinedTrack<Input>, TrackEntry] => {
      const { input, track } = joined.lead;
      return [joined, { from: selectorFor(input.name, track, input.media.tracks) }];
    }),
  );

  const tracks = picks.map(([joined, entry]) => {
    const isMuted = joined.type === 'audio' && (entry.audio?.codec ?? recipe.audio?.codec) === 'none';
    const chosen = withEntry(joined, entry);
    return isMuted || isRemoved(joined) ? { ...chosen, keep: false } : chosen;
  });
  const isListed = ({ lead }: JoinedTrack<Input>) =>
    tracks.some(({ parts }) => parts.some((part) => part?.input === lead.input && part.track === lead.track));
  return { tracks, unlisted: all.filter((track) => !isListed(track) && !isRemoved(track)), warnings };
}
