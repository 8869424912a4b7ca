// Works out what an encoded track is decoded to, checks its steps, and finds what they leave for the encoder.
import { toNumber } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import { silence } from '../../filters/sound/splice.ts';
import { soundName } from '../../media/changes.ts';
import { UserError } from '../../platform/errors.ts';
import { listed } from '../../platform/words.ts';
import { buildSoundGraph } from '../../project/sound-steps.ts';
import { type Forms, formsOf } from '../../project/track-source.ts';
import type { PlannedSound, PlannedTrack, Planning } from '../model.ts';
import type { Piece } from '../pieces.ts';
import { type AudioEncoding, encoderRate, mostChannels } from './encode.ts';

export const keptForms = (pieces: readonly Piece[], shortest?: number): Promise<Forms | undefined> =>
  formsOf(
    pieces.map((piece) => ({ ...piece, start: piece.sourceStart, end: piece.sourceEnd })),
    shortest,
  );

/** Undefined if the track has no sound that can be read. */
export async function planEncoding(
  track: PlannedTrack,
  {
    codec,
    bitrate,
    steps,
    timeline,
    expand,
  }: Omit<AudioEncoding, 'deep'> & Pick<PlannedSound, 'steps' | 'timeline' | 'expand'>,
  { project: { recipe }, warn }: Planning,
): Promise<PlannedSound | undefined> {
  const { label } = track;
  const forms = await keptForms(track.pieces);
  if (!forms) return undefined;
  const decoded = forms.richest;
  const names = [...new Set(forms.forms.map(soundName))];
  if (names.length > 1) warn(`${label} changes between ${listed(names)}, and is all taken as ${soundName(decoded)}.`);

  const source = silence(decoded, timeline && toNumber(durationOf(timeline)));
  let graph = await buildSoundGraph(steps, { source, timeline, expand });
  for (const { error, advice } of graph.steps) {
    if (error) throw new UserError(`${label}: ${error}`);
    if (advice) warn(`${label}: ${advice.message}`);
  }
  if (recipe.plays && graph.output.channels !== 2) {
    steps = [...steps, { filter: graph.output.channels > 2 ? 'sound.Downmix' : 'sound.OneChannel' }];
    graph = await buildSoundGraph(steps, { source, timeline, expand });
  }
  const { channels, layout } = graph.output;
  const sampleRate = Math.min(graph.output.sampleRate, recipe.plays ? 48_000 : Infinity);
  if (channels > mostChannels(codec)) warn(`${label} is mixed down to ${mostChannels(codec)} channels for ${codec}.`);
  const format = { channels, layout, sampleRate: encoderRate(codec, sampleRate) };
  // Steps make values between those of 16 bits, and rounding to them again would add noise.
  const deep = forms.deep || graph.output !== source;
  return { decoded, steps, timeline, expand, format, encoding: { codec, bitrate, deep } };
}
