// Lines a dub up with the video's own sound.
import type { AnalysisContext } from '../engine/measurement.ts';
import { type Alignment, lineUp } from '../filters/sound/line-up.ts';
import { UserError } from '../platform/errors.ts';
import type { Input, OpenProject } from './project.ts';
import type { TrackSelector } from './schema/tracks.ts';
import { openWholeSound, type TrackSource } from './track-source.ts';
import { chooseTracks, type JoinedTrack, trackName } from './tracks.ts';

export interface FoundAlignment extends Alignment {
  /** A sentence on how sure it is. */
  readonly summary: string;
}

const nameOf = ({ lead }: JoinedTrack<Input>): string => trackName(lead.track, lead.input.media);

/** The first sound track that a selector picks. */
function trackFor({ recipe, sequences }: OpenProject, from: TrackSelector): JoinedTrack<Input> {
  const { tracks } = chooseTracks(
    { ...recipe, keep: undefined, tracks: [{ from: { ...from, type: 'audio' } }] },
    sequences,
  );
  const track = tracks.find(({ type }) => type === 'audio');
  const file = sequences.flat().find(({ name }) => name === from.file)?.media.file ?? sequences[0][0].media.file;
  if (!track) throw new UserError(`${file.name} has no ${from.index ? 'such ' : ''}sound track.`);
  return track;
}

/** How the dub must be moved to fit the original. Both count as their files have them. */
export async function lineUpTracks(
  project: OpenProject,
  selectors: { original: TrackSelector; dub: TrackSelector },
  context: AnalysisContext,
): Promise<FoundAlignment> {
  async function open(track: JoinedTrack<Input>, toItsEnd: boolean): Promise<TrackSource> {
    const source = await openWholeSound(project, track, { toItsEnd, signal: context.signal });
    if (!source) throw new UserError(`${nameOf(track)} has no sound that can be read.`);
    return source;
  }
  const [original, dub] = [trackFor(project, selectors.original), trackFor(project, selectors.dub)];
  await using own = await open(original, false);
  await using other = await open(dub, true);
  const found = await lineUp(own.sound, other.sound, context);
  if (!found)
    throw new UserError(`${nameOf(dub)} has too little in common with the other track to be lined up with it.`);
  const share = `${found.agreeing} of ${found.compared} passages agree`;
  const summary = found.sure
    ? `Sure: ${share}.`
    : `Not sure: only ${share}. The two may be cut differently, so listen in a few places.`;
  return { ...found, summary };
}
