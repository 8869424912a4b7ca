import { isAbort } from '../../platform/errors.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import type { Stretch } from '../services/sound.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';

const SAMPLE_RATE = 48_000;
/** Seconds from the first chunk's arrival to its playing. */
const HEAD_START = 0.08;
/** Seconds of sound to keep scheduled, against a worker that is busy with pictures. */
const LEAD = 3;
/** Seconds that a loudspeaker may take to start. */
const LONGEST_WAKING = 1.5;

const pause = (seconds: number) => new Promise((done) => setTimeout(done, 1000 * seconds));

/**
 * Plays stretches of a track until `signal` aborts. Once it is playing, gives a clock of the seconds of source that have
 * been heard; if it cannot play, gives undefined.
 */
export function playSound(
  entry: TrackEntry,
  stretches: readonly Stretch[],
  signal: AbortSignal,
  onError: (error: unknown) => void,
): Promise<(() => number) | undefined> {
  const context = new AudioContext({ sampleRate: SAMPLE_RATE });
  signal.addEventListener('abort', () => void context.close());
  const awake = Promise.race([context.resume().catch(() => undefined), pause(LONGEST_WAKING)]);
  let origin: number | undefined;
  let scheduled = 0;
  const clock = () => Math.max(0, context.currentTime - (context.outputLatency || 0) - (origin ?? 0));

  function schedule(channels: Float32Array<ArrayBuffer>[]): void {
    const buffer = context.createBuffer(channels.length, channels[0].length, SAMPLE_RATE);
    channels.forEach((samples, channel) => buffer.copyToChannel(samples, channel));
    // Starting on a whole sample leaves no click between chunks.
    origin ??= Math.ceil((context.currentTime + HEAD_START) * SAMPLE_RATE) / SAMPLE_RATE;
    const due = origin + scheduled / SAMPLE_RATE;
    const node = new AudioBufferSourceNode(context, { buffer });
    node.connect(context.destination);
    // A late chunk loses its beginning, and the sound stays in step.
    node.start(due, Math.max(0, context.currentTime - due));
    scheduled += buffer.length;
  }

  return new Promise((resolve) => {
    async function deliver(channels: Float32Array<ArrayBuffer>[], speed: number): Promise<void> {
      await awake;
      if (signal.aborted) return;
      schedule(channels);
      // With no loudspeaker, or no permission to use it, the context's clock stands still.
      resolve(context.state === 'running' ? () => speed * clock() : undefined);
      await pause(scheduled / SAMPLE_RATE - clock() - LEAD);
    }
    service('sound')
      .stream(project.draft, entry, stretches, SAMPLE_RATE, signal, deliver)
      .catch((error: unknown) => isAbort(error) || onError(error))
      .finally(() => resolve(undefined));
  });
}
