// What a plan does with each track of the inputs, for the page to put in words.
import type { Track } from '../../matroska/model.ts';
import type { InputTrack } from '../../media/media.ts';
import type { Plan, PlannedTrack } from '../../output/model.ts';
import { smartPieces } from '../../output/smart/plan.ts';
import { LOSSY_AUDIO, usualBitrate } from '../../project/codecs.ts';

export interface TrackSummary extends Pick<Track, 'type' | 'name' | 'language'> {
  /** These two are the input's. */
  readonly codec: string;
  readonly channels?: number;
  readonly fate: 'copied' | 'smart' | 'encoded' | 'converted' | 'burnt' | 'dropped';
  /** The recipe's name for the codec that it is encoded with. */
  readonly encoder?: string;
  readonly result?: { readonly channels: number; readonly bitrate?: number };
  /** How many it goes through. */
  readonly steps?: number;
  readonly forced?: boolean;
  readonly delay?: number;
}

const inputsOf = ({ parts, placements }: PlannedTrack): InputTrack[] =>
  [...parts, ...placements.map(({ part }) => part)].flatMap((part) => part?.track ?? []);

const described = ({ type, name, language, flags }: Track, input?: InputTrack) => ({
  ...{ type, name, language, forced: flags?.forced },
  ...{ codec: input?.codec ?? '', channels: input?.audio?.channels },
});

function fateOf({ header, entry, sound, route }: PlannedTrack, plan: Plan): Partial<TrackSummary> {
  const { video, container, outputs, project } = plan;
  const countOf = (steps: typeof entry.steps = []) => steps.filter(({ enabled }) => enabled !== false).length;
  if (sound) {
    const { codec, bitrate } = sound.encoding;
    const { channels } = sound.format;
    const result = {
      channels,
      bitrate: LOSSY_AUDIO.includes(codec) ? (bitrate ?? usualBitrate(codec, channels)) : undefined,
    };
    return { fate: 'encoded', encoder: codec, result, steps: countOf(entry.steps) };
  }
  if (header.type === 'subtitles' && container !== 'mkv') return { fate: 'converted' };
  if (route !== 'pictures') return {};
  const steps = countOf(project.recipe.steps);
  if (video?.kind === 'encode') return { fate: 'encoded', encoder: video.encoding.codec, steps };
  return outputs.flatMap(smartPieces).some(({ isEncoded }) => isEncoded) ? { fate: 'smart', steps } : {};
}

/** In the output's order, and then those that are burnt in or left out. */
export function summariseTracks(plan: Plan): TrackSummary[] {
  const [{ tracks, burning }] = plan.outputs;
  const burnt = burning?.tracks ?? [];
  const summarise = (track: PlannedTrack): TrackSummary => ({
    ...described(track.header, inputsOf(track).at(0)),
    delay: track.entry.delay,
    fate: 'copied',
    ...(burnt.includes(track) ? { fate: 'burnt' } : fateOf(track, plan)),
  });
  const used = new Set([...tracks, ...burnt].flatMap(inputsOf));
  // A track that goes on through joined files is told of once.
  const dropped = plan.project.sequences.flatMap(([{ media }]) => media.tracks.filter((track) => !used.has(track)));
  return [
    ...[...tracks, ...burnt].map(summarise),
    ...dropped.map((track): TrackSummary => ({ ...described(track, track), fate: 'dropped' })),
  ];
}
