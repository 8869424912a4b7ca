// One entry of a media.json as a project, with an input for each title that it takes tracks from.
import { toBcp47 } from '../../matroska/language.ts';
import { type Disc, type DiscTrack, TRACK_KINDS, TRACK_TYPES, type TrackKind } from '../../media/discs/disc.ts';
import type { TitleInput } from '../../media/discs/title-media.ts';
import { UserError } from '../../platform/errors.ts';
import type { Recipe } from '../../project/schema.ts';
import type { TrackEntry, TrackHeader } from '../../project/schema/tracks.ts';
import { addressOf, type Entry, flagsOf, isDefault, type TrackAddress, type TrackChoice, tracksOf } from './choice.ts';
import { type DiscTitle, titleAt } from './lookup.ts';
import { shownTitle } from './naming.ts';

export interface TitleProject {
  /** The project's inputs, the one with the pictures first. */
  readonly titles: readonly TitleInput[];
  readonly recipe: Partial<Recipe>;
  /** Why one of them cannot be read. */
  readonly problem?: string;
}

/** Added to a stream's id for its core or its forced lines. It is above any PID. */
const PART = 0x10000;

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

function headerOf(choice: TrackChoice, track: DiscTrack, byDefault: boolean): TrackHeader {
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
export function projectFromEntry(
  own: DiscTitle,
  entry: Entry & { name: string },
  discs: readonly Disc[],
): TitleProject {
  const inputs: TitleInput[] = [];
  const problems: (string | undefined)[] = [];
  function inputFor(from: DiscTitle): TitleInput {
    const name = nameOfTitle(from);
    problems.push(from.disc.problem, from.title.problem);
    return (
      inputs.find((input) => input.name === name) ?? inputs[inputs.push({ name, title: from.title, wanted: [] }) - 1]
    );
  }
  const [video] = tracksOf(entry, own.title, 'video');
  if (video) inputFor(titleAt(addressOf(video), own, discs));
  const { name: ownName } = inputFor(own);

  const tracks = TRACK_KINDS.flatMap((kind) =>
    tracksOf(entry, own.title, kind).map((choice, place, all): TrackEntry => {
      const address = addressOf(choice);
      const from = titleAt(address, own, discs);
      const track = trackAt(address, kind, from);
      const { index, core, forced } = address;
      const { name, wanted } = inputFor(from);
      const id = track.id + (core || forced ? PART : 0);
      if (!wanted.some((each) => each.kind === kind && each.id === id)) {
        wanted.push({ kind, index, core, forced, id, codec: (core && track.core) || track.codec });
      }
      return {
        from: { file: name, type: TRACK_TYPES[kind], id },
        ...headerOf(choice, track, isDefault(kind, all, place)),
      };
    }),
  );
  const others = inputs.filter(({ name }) => name !== ownName).map(({ name }) => [name, { chapters: false }]);
  const recipe = { title: shownTitle(entry), inputs: Object.fromEntries(others), tracks };
  return { titles: inputs, recipe, problem: problems.find(Boolean) };
}
