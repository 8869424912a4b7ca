// Steps that change a sound's rate, speed or timing.
import { defineFilter } from '../../engine/define-filter.ts';
import { float, int, sound } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { atSampleRate } from './resample.ts';
import { spliced } from './splice.ts';

export const resample = defineFilter({
  id: 'sound.Resample',
  title: 'Change the sample rate',
  summary: 'Converts to another sample rate. An encoder that cannot take the rate has this done for it.',
  group: 'Sound',
  params: {
    sound: sound(),
    rate: int({ default: 48_000, min: 8000, max: 192_000, unit: 'Hz', doc: 'Video uses 48000, and a CD 44100.' }),
  },
  create: ({ sound, rate }) => atSampleRate(sound, rate),
});

export const keepPitch = defineFilter({
  id: 'sound.KeepPitch',
  title: 'Keep the pitch',
  summary:
    "Keeps voices at their pitch wherever the track changes speed: by its own stretch, or with the picture's frame rate.",
  group: 'Sound',
  params: {
    sound: sound(),
    speed: float({
      default: 1,
      min: 0.25,
      max: 4,
      advanced: true,
      doc: 'A further change of speed, which the picture does not follow.',
    }),
  },
  create({ sound, speed }) {
    const length = Math.round(sound.length / speed);
    return spliced({ ...sound, length }, [{ sound, first: 0, end: length, from: 0, step: speed }], {
      keepsPitch: true,
    });
  },
});

const moment = (label: string, doc: string) => float({ min: 0, unit: 's', optional: true, label, doc });
const delay = (label: string) =>
  float({ default: 0, unit: 'ms', label, doc: 'How much later the sound should come there. Negative for earlier.' });

/** No clock drifts like this, so a larger change is a slip of the hand. */
const MOST_DRIFT = 0.25;

export const sync = defineFilter({
  id: 'sound.Sync',
  title: 'Fix drifting sync',
  summary: 'Sets the sync at two points, and stretches the sound to fit: for a capture that slowly drifts.',
  group: 'Sound',
  params: {
    sound: sound(),
    first: moment('First point', "The picture's time in the source. By default, its start."),
    first_delay: delay('Delay there'),
    second: moment('Second point', "The picture's time in the source. By default, its end."),
    second_delay: delay('Delay there'),
  },
  create({ sound, first = 0, first_delay, second = sound.length / sound.sampleRate, second_delay }) {
    if (first === second) throw new UserError('the two points must be at different times.');
    const drift = (second_delay - first_delay) / 1000 / (second - first);
    if (Math.abs(drift) > MOST_DRIFT)
      throw new UserError(`the delays differ too much for points that are ${Math.abs(second - first)} s apart.`);
    const from = (first * drift - first_delay / 1000) * sound.sampleRate;
    return spliced(sound, [{ sound, first: 0, end: sound.length, from, step: 1 - drift }]);
  },
});
