// Turns one choice into a job: a mux with an input for each title that it takes tracks from.
import { toBcp47 } from '../../matroska/language.ts';
import type { TrackOptions } from '../../dialects/mkvmerge/options/track-options.ts';
import { UserError } from '../../platform/errors.ts';
import { type Job, muxOf, type PlannedTrack } from '../job.ts';
import { addressOf, type Entry, flagsOf, isDefault, type TrackAddress, type TrackChoice, tracksOf } from './choice.ts';
import { type Disc, type DiscTrack, filesOf, type Title, TRACK_KINDS, type TrackKind } from './disc.ts';
import { type DiscTitle, titleAt } from './lookup.ts';
import { outputOf, shownTitle } from './naming.ts';
import { titleFacts, titleName } from './words.ts';

export interface WantedTrack extends Pick<TrackAddress, 'core' | 'forced'> {
  readonly kind: TrackKind;
  readonly index: number;
}

/** One input of the mux. Its track ids are the places in `wanted`. */
export interface TitleInput {
  readonly name: string;
  readonly title: Title;
  readonly wanted: WantedTrack[];
}

const nameOfTitle = ({ disc, title }: DiscTitle) => `${disc.path || disc.name}, title ${title.id}`;

function trackAt({ index, core }: TrackAddress, kind: TrackKind, from: DiscTitle): DiscTrack {
  const all = from.title.tracks[kind];
  const track = all.at(index);
  if (!track)
    throw new UserError(`${nameOfTitle(from)} has no ${kind} track ${index}: it has ${all.length}, counted from 0.`);
  if (core && !track.core)
    throw new UserError(`Audio track ${index} of ${nameOfTitle(from)} is ${track.codec}, which has no core.`);
  return track;
}

function optionsOf(choice: TrackChoice, track: DiscTrack, byDefault: boolean): TrackOptions {
  const { left = 0, top = 0, right = 0, bottom = 0 } = choice.cropping ?? {};
  return {
    name: choice.name,
    language: (choice.language && toBcp47(choice.language)) ?? track.language ?? 'und',
    default: byDefault,
    ...flagsOf(choice, track),
    cropping: choice.cropping && [left, top, right, bottom],
  };
}

/** Throws a UserError if the choice names a track that is not there. */
export function planTitle(own: DiscTitle, entry: Entry, discs: readonly Disc[]): Job<TitleInput[]> {
  const naming = { ...entry, name: entry.name || own.disc.label };
  const mux = muxOf();
  const inputs: TitleInput[] = [];
  const problems: (string | undefined)[] = [];
  function inputFor(from: DiscTitle): number {
    const name = nameOfTitle(from);
    const known = inputs.findIndex((input) => input.name === name);
    if (known >= 0) return known;
    problems.push(from.disc.problem, from.title.problem);
    // A track that turns out not to be in the stream becomes one of the kind "other", so that the ids hold.
    mux.inputs.push({ file: name, tracks: {}, noOther: true, noChapters: from !== own });
    return inputs.push({ name, title: from.title, wanted: [] }) - 1;
  }
  inputFor(own);

  const tracks = TRACK_KINDS.flatMap((kind) =>
    tracksOf(entry, own.title, kind).map((choice, place, all): PlannedTrack & { at: [number, number] } => {
      const address = addressOf(choice);
      const from = titleAt(address, own, discs);
      const track = trackAt(address, kind, from);
      const input = inputFor(from);
      const id =
        inputs[input].wanted.push({ kind, index: address.index, core: address.core, forced: address.forced }) - 1;
      const options = optionsOf(choice, track, isDefault(kind, all, place));
      mux.inputs[input].tracks[id] = options;
      const { language, name, forced } = options;
      const codec = (address.core && track.core) || track.codec;
      return {
        type: kind === 'subtitle' ? 'subtitles' : kind,
        codec,
        language,
        name,
        default: options.default,
        forced,
        at: [input, id],
      };
    }),
  );
  return {
    output: outputOf(naming),
    inputs: [...new Set(inputs.flatMap(({ title }) => filesOf(title)))].filter(Boolean),
    about: `${titleName(own.title.id)}: ${titleFacts(own.title)}`,
    mux: { ...mux, title: shownTitle(naming), trackOrder: tracks.map(({ at }) => at) },
    joined: Object.fromEntries(
      inputs.map(({ name, title }) => [
        name,
        'video' in title.layout ? title.layout.video : filesOf(title).map((path) => ({ path })),
      ]),
    ),
    tracks,
    warnings: [],
    problem: problems.find(Boolean),
    detail: inputs,
  };
}
