// A project's sound as it is examined: each track of each file by itself, since two joined tapes have their own faults.
import { add, fromNanoseconds, ZERO } from '../engine/rational.ts';
import type { Sound } from '../engine/sound/sound.ts';
import { frameAt } from '../engine/timeline.ts';
import { type DecodedSound, openSound } from '../media/tracks/decoded-sound.ts';
import { isUserError } from '../platform/errors.ts';
import type { JoinedSource } from './join.ts';
import type { Input, OpenProject } from './project.ts';
import { type Recipe, RECIPE_VERSION, type Step } from './schema.ts';
import type { TrackEntry, TrackSelector } from './schema/tracks.ts';
import { chooseTracks, type JoinedTrack, selectorFor, trackName } from './tracks.ts';

export type Examined = Pick<OpenProject, 'sequences' | 'source'>;

export interface TrackSound {
  readonly sound: Sound;
  readonly track: JoinedTrack<Input>;
  /** Such as "Audio track 2 of film.mkv", unless it is the only one. */
  readonly name?: string;
  /** Its frames, if it is one of several joined files. */
  readonly ranges?: Step['ranges'];
  /** The source frame that is shown at one of its moments. */
  frameAt(seconds: number): number;
}

export interface TrackSounds extends AsyncDisposable {
  readonly sounds: readonly TrackSound[];
  /** About the tracks that cannot be decoded. */
  readonly warnings: readonly string[];
}

const soundTracks = ({ sequences }: Examined): JoinedTrack<Input>[] =>
  chooseTracks({ version: RECIPE_VERSION }, sequences).tracks.filter(({ type }) => type === 'audio');

function placeIn(source: JoinedSource | undefined, track: JoinedTrack<Input>, position: number) {
  const parts = source?.parts.length === track.parts.length ? source.parts : [];
  const { firstFrame = 0, start = ZERO } = parts[position] ?? {};
  const end = parts.at(position + 1)?.firstFrame;
  const ranges: Step['ranges'] = parts.length > 1 ? [[firstFrame, end === undefined ? null : end - 1]] : undefined;
  const frameOf = (seconds: number) =>
    source ? frameAt(source.clip.timeline, add(start, fromNanoseconds(seconds * 1e9))) : 0;
  return { ranges, frameAt: frameOf };
}

export async function openTrackSounds(project: Examined, signal?: AbortSignal): Promise<TrackSounds> {
  const source = await project.source();
  const parts = soundTracks(project).flatMap((joined) =>
    joined.parts.flatMap((part, position) => (part ? { ...part, joined, position } : [])),
  );
  const [opened, sounds, warnings]: [DecodedSound[], TrackSound[], string[]] = [[], [], []];
  const close = async () => void (await Promise.all(opened.map((each) => each[Symbol.asyncDispose]())));
  for (const { input, track, joined, position } of parts) {
    const name = trackName(track, input.media);
    try {
      const stream = await input.media.sound(track, 'picture');
      if (!stream) {
        warnings.push(`${name} cannot be decoded, so it is not examined.`);
        continue;
      }
      const decoded = await openSound(stream.timed, stream.stream, { signal });
      opened.push(decoded);
      const place = placeIn(source, joined, position);
      sounds.push({ sound: decoded.sound, track: joined, name: parts.length > 1 ? name : undefined, ...place });
    } catch (error) {
      if (!isUserError(error)) throw await close().then(() => error);
      warnings.push(`${name} is not examined. ${error.message}`);
    }
  }
  return { sounds, warnings, [Symbol.asyncDispose]: close };
}

/** A recipe's `tracks` that gives these sounds their steps, and keeps every track in its place. */
export function tracksWithSteps(
  project: Examined,
  given: readonly (readonly [TrackSound, readonly Step[]])[],
): Recipe['tracks'] {
  const entries = soundTracks(project).map(({ lead, sequence }, index): TrackEntry => {
    // The main file's go by their order, so that the recipe suits other files too.
    const from: TrackSelector =
      sequence === project.sequences[0]
        ? { type: 'audio', index }
        : selectorFor(lead.input.name, lead.track, lead.input.media.tracks);
    const steps = given.flatMap(([{ track }, steps]) => (track.lead.track === lead.track ? steps : []));
    return steps.length > 0 ? { from, steps } : { from };
  });
  return entries.some(({ steps }) => steps) ? [...entries, { from: { others: true } }] : undefined;
}
