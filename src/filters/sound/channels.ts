// Steps that make each channel from the others.
import { kernels } from '#kernels/sound';
import { defineFilter } from '../../engine/define-filter.ts';
import { bool, choice, sound } from '../../engine/params.ts';
import { addressOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../engine/sound/sound.ts';
import { UserError } from '../../platform/errors.ts';
import { isBass, isSurround, sideOf, speakersOf, USUAL_LAYOUTS } from './speakers.ts';

/** A row for each output channel, with its share of each input channel. */
type Matrix = readonly (readonly number[])[];

function mixed(input: Sound, matrix: Matrix): Sound {
  const channels = matrix.length;
  const layout = channels === input.channels ? input.layout : USUAL_LAYOUTS[channels - 1];
  return createSound({ ...input, channels, layout }, [input], async (first, job) => {
    const [source, output] = [await readWindow(job, input, first), newSamples(job, channels)];
    const calls = matrix.flatMap((row, to) =>
      row.map((share, from) =>
        (from === 0 ? kernels.scale : kernels.addScaled)(addressOf(output, to), addressOf(source, from), BLOCK, share),
      ),
    );
    await job.run(calls);
    return output;
  });
}

/** The row that takes one channel alone. */
const only = ({ channels }: Sound, channel: number, share = 1): number[] =>
  Array.from({ length: channels }, (_, each) => (each === channel ? share : 0));

const SIDES = ['left', 'right'] as const;

function channelOn(input: Sound, side: (typeof SIDES)[number]): number {
  const channel = speakersOf(input).findIndex((speaker) => sideOf(speaker) === side);
  if (channel < 0) throw new UserError(`the sound has no ${side} channel.`);
  return channel;
}

/** ITU-R BS.775: the centre and the surrounds go in 3 dB down, and the bass channel is left out. */
function shareOf(speaker: string, side: (typeof SIDES)[number], speech: boolean): number {
  const own = sideOf(speaker);
  if (isBass(speaker) || (own !== side && own !== 'centre')) return 0;
  const share = (own === 'centre' ? Math.SQRT1_2 : 1) * (isSurround(speaker) ? Math.SQRT1_2 : 1);
  return speech && speaker === 'FC' ? 2 * share : share;
}

export const downmix = defineFilter({
  id: 'sound.Downmix',
  title: 'Mix down to stereo',
  summary:
    'Turns surround sound, such as 5.1, into stereo or mono. The level is lowered enough that the mix cannot clip.',
  group: 'Sound',
  params: {
    sound: sound(),
    channels: choice([2, 1], { default: 2, labels: ['Stereo', 'Mono'], doc: 'How many channels are left.' }),
    speech: bool({
      default: false,
      label: 'Clearer speech',
      doc: 'Raises the centre channel, which has the dialogue, by 6 dB against the others.',
    }),
  },
  create({ sound, channels, speech }) {
    if (sound.channels <= channels) return sound;
    const [left, right] = SIDES.map((side) => speakersOf(sound).map((speaker) => shareOf(speaker, side, speech)));
    const rows = channels === 1 ? [left.map((share, channel) => share + right[channel])] : [left, right];
    const most = Math.max(...rows.map((row) => row.reduce((sum, share) => sum + share)));
    return mixed(
      sound,
      rows.map((row) => row.map((share) => share / most)),
    );
  },
});

export const oneChannel = defineFilter({
  id: 'sound.OneChannel',
  title: 'Use one side only',
  summary: 'Plays the left or the right channel on both speakers: for a dead channel, or one language of two.',
  group: 'Sound',
  params: {
    sound: sound(),
    channel: choice(SIDES, { default: 'left', labels: ['Left', 'Right'], doc: 'The channel that is kept.' }),
    mono: bool({ default: false, doc: 'Gives one channel, and not two that are the same.' }),
  },
  create({ sound, channel, mono }) {
    const row = only(sound, sound.channels === 1 ? 0 : channelOn(sound, channel));
    return mixed(sound, mono ? [row] : [row, row]);
  },
});

export const swapChannels = defineFilter({
  id: 'sound.SwapChannels',
  title: 'Swap left and right',
  summary: 'Undoes crossed cables. In surround sound, every pair of speakers is swapped.',
  group: 'Sound',
  params: { sound: sound() },
  create({ sound }) {
    if (sound.channels === 1) return sound;
    const speakers = speakersOf(sound);
    const on = (side: string) => speakers.flatMap((speaker, channel) => (sideOf(speaker) === side ? [channel] : []));
    const [lefts, rights] = SIDES.map(on);
    const opposite = (channel: number) => rights[lefts.indexOf(channel)] ?? lefts[rights.indexOf(channel)] ?? channel;
    return mixed(
      sound,
      speakers.map((_, channel) => only(sound, opposite(channel))),
    );
  },
});

export const invert = defineFilter({
  id: 'sound.Invert',
  title: 'Fix reversed phase',
  summary: 'Inverts one channel. Channels of opposite polarity sound hollow, and cancel out on a phone.',
  group: 'Sound',
  params: {
    sound: sound(),
    channel: choice(SIDES, { default: 'right', labels: ['Left', 'Right'], doc: 'The channel that is inverted.' }),
  },
  create({ sound, channel }) {
    const inverted = channelOn(sound, channel);
    return mixed(
      sound,
      speakersOf(sound).map((_, each) => only(sound, each, each === inverted ? -1 : 1)),
    );
  },
});
