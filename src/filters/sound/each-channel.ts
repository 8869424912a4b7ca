import type { Job, Work } from '../../engine/clip.ts';
import { addressOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../engine/sound/sound.ts';

/** One channel of one block. */
export interface ChannelBlock {
  readonly job: Job;
  readonly channel: number;
  /** The number of the block's first sample. */
  readonly first: number;
  /** The address of that sample in the input. The margins lie before it and after the block. */
  readonly source: number;
  /** Where `BLOCK` samples go. */
  readonly target: number;
}

/** How many samples a filter reads on each side of a block. */
export interface Margins {
  readonly before?: number;
  readonly after?: number;
}

/** A filter that treats each channel by itself. The channels of a block run on several threads. */
export function eachChannel(
  input: Sound,
  { before = 0, after = 0 }: Margins,
  work: (block: ChannelBlock) => Work,
): Sound {
  return createSound(input, [input], async (first, job) => {
    const window = await readWindow(job, input, first - before, before + BLOCK + after);
    const output = newSamples(job, input.channels);
    const run = (channel: number) =>
      job.run(
        work({ job, channel, first, source: addressOf(window, channel, before), target: addressOf(output, channel) }),
      );
    await Promise.all(Array.from({ length: input.channels }, (_, channel) => run(channel)));
    return output;
  });
}
