import { kernels } from '#kernels/sound';
import { defineFilter } from '../../engine/define-filter.ts';
import { float, sound } from '../../engine/params.ts';
import { BLOCK } from '../../engine/sound/sound.ts';
import { eachChannel } from './each-channel.ts';

export const gain = defineFilter({
  id: 'sound.Gain',
  title: 'Make louder or quieter',
  summary: 'Changes the level of every channel by the same amount.',
  group: 'Sound',
  params: {
    sound: sound(),
    gain: float({
      default: 0,
      min: -96,
      max: 96,
      unit: 'dB',
      doc: '6 doubles the samples and -6 halves them. Peaks that end up above full scale clip when they are encoded.',
    }),
  },
  create({ sound, gain }) {
    if (gain === 0) return sound;
    return eachChannel(sound, {}, ({ source, target }) => kernels.scale(target, source, BLOCK, 10 ** (gain / 20)));
  },
});
