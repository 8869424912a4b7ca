// Works out what an encoded track is decoded to, checks its steps, and finds what they leave for the encoder.
import { toTicks } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import { spliced } from '../../filters/sound/splice.ts';
import { soundName } from '../../media/changes.ts';
import { UserError } from '../../platform/errors.ts';
import { listed } from '../../platform/words.ts';
import { buildSoundGraph } from '../../project/sound-steps.ts';
import { type Forms, formsOf } from '../../project/track-source.ts';
import type { PlannedSound, PlannedTrack, Planning } from '../model.ts';
import type { Piece } from '../pieces.ts';
import { type AudioEncoding, encoderRate, mostChannels } from './encode.ts';

/** In seconds: stands in for the length of a track that has no pictures to go by. */
const ANY_LENGTH = 3600;

export const keptForms = (pieces: readonly Piece[]): Promise<Forms | undefined> =>
  formsOf(pieces.map((piece) => ({ ...piece, start: piece.sourceStart, end: piece.sourceEnd })));

/** Undefined if the track has no sound that can be read. */
export async function planEncoding(
  track: PlannedTrack,
  { codec, bitrate, steps, timeline }: Omit<AudioEncoding, 'deep'> & Pick<PlannedSound, 'steps' | 'timeline'>,
  { warn }: Planning,
): Promise<PlannedSound | undefined> {
  const { label } = track;
  const forms = await keptForms(track.pieces);
  if (!forms) return undefined;
  const decoded = forms.richest;
  const names = [...new Set(forms.forms.map(soundName))];
  if (names.length > 1) warn(`${label} changes between ${listed(names)}, and is all taken as ${soundName(decoded)}.`);

  const length = timeline ? toTicks(durationOf(timeline), decoded.sampleRate) : ANY_LENGTH * decoded.sampleRate;
  const silence = spliced({ ...decoded, length: Math.max(length, 1) }, []);
  const graph = await buildSoundGraph(steps, { source: silence, timeline });
  for (const { error, advice } of graph.steps) {
    if (error) throw new UserError(`${label}: ${error}`);
    if (advice) warn(`${label}: ${advice.message}`);
  }
  const { channels, layout, sampleRate } = graph.output;
  if (channels > mostChannels(codec)) warn(`${label} is mixed down to ${mostChannels(codec)} channels for ${codec}.`);
  const format = { channels, layout, sampleRate: encoderRate(codec, sampleRate) };
  // Steps make values between those of 16 bits, and rounding to them again would add noise.
  const deep = forms.deep || graph.output !== silence;
  return { decoded, steps, timeline, format, encoding: { codec, bitrate, deep } };
}
