// A broadcast goes from stereo to 5.1 and back, and a copy's header has to say what the kept packets are.
import { soundName } from '../../media/changes.ts';
import { importOnce } from '../../platform/import-once.ts';
import { listed } from '../../platform/words.ts';
import type { PlannedTrack, Planning } from '../model.ts';
import type { PlannedPart } from '../pieces.ts';

// That needs the filters and the encoders, and a remux starts sooner without them.
export const importPlanEncoding = importOnce(() => import('./plan-encoding.ts'));

/** In seconds. Even one packet of another form would not decode. */
const HALF_AAC_PACKET = 0.01;

/** AAC has its channels in the track's set-up alone, where up to six are given by their number. */
function aacSetUp(setUp: Uint8Array | undefined, from: number, to: number): Uint8Array | undefined {
  if (!setUp || to > 6 || ((setUp[1] >> 3) & 15) !== from) return undefined;
  return setUp.map((byte, at) => (at === 1 ? (byte & 0x87) | (to << 3) : byte));
}

/** Gives the end of a sentence that starts with the track's name, if no copy would play. */
export async function inKeptForm(
  track: PlannedTrack,
  used: readonly PlannedPart[],
  { project, warn, offer }: Planning,
): Promise<PlannedTrack | string> {
  const { header, label, sequence } = track;
  const sources =
    sequence === project.sequences[0] ? await Promise.all(used.map(({ input }) => input.media.source())) : [];
  const changes = sources.some((source) => source?.changes.some(({ kind }) => kind === 'sound'));
  if (!changes || !header.audio || header.codecId.startsWith('A_PCM')) return track;
  const isAac = header.codecId.startsWith('A_AAC');
  const { keptForms } = await importPlanEncoding();
  const { forms = [] } = (await keptForms(track.pieces, isAac ? HALF_AAC_PACKET : undefined)) ?? {};
  const names = [...new Set(forms.map(soundName))];
  const { channels, sampleRate } = forms.at(0) ?? header.audio;
  if (names.length > 1) {
    const change = `changes between ${listed(names)}`;
    if (isAac || forms.some((form) => form.sampleRate !== sampleRate)) return change;
    const warning = `${label} ${change}. A copy keeps that, and some players will not follow it.`;
    warn(warning);
    offer?.({ warning, label: 'Encode the sound as FLAC', change: { audio: { codec: 'flac' } } });
    if (!project.recipe.split)
      offer?.({ warning, label: 'Start a new file at each change', change: { split: 'changes' } });
  }
  let { codecPrivate } = header;
  if (isAac && (channels !== header.audio.channels || sampleRate !== header.audio.sampleRate)) {
    codecPrivate = aacSetUp(codecPrivate, header.audio.channels, channels);
    if (!codecPrivate || sampleRate !== header.audio.sampleRate) return `has changed to ${names[0]} in what is kept`;
  }
  return { ...track, header: { ...header, codecPrivate, audio: { ...header.audio, channels, sampleRate } } };
}
