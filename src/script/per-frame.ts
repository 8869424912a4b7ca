// The clips of std.FrameEval and std.ModifyFrame. They take a function, so only scripts and plugins have them.
import { type Clip, deriveClip, type Job, type Rendered } from '../engine/clip.ts';
import { type Frame, unpackPlanes } from '../engine/frame.ts';
import { describeShape } from '../filters/checks.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import type { Entry } from './clip-table.ts';
import { ScriptError, withPlace } from './errors.ts';
import { editedProps, timeProps } from '../filters/std/tags/named-props.ts';
import type { Props } from './protocol.ts';

/** A frame that a per-frame function is given. */
export interface Shown {
  readonly entry: Entry;
  readonly n: number;
  readonly frame: Frame;
}

/** The planes that a per-frame function has written, without padding. */
export type Pixels = (Uint8Array | undefined)[];

/** What a per-frame function returned: a clip, or a frame of one with its properties. */
export interface Choice {
  readonly clip: Clip;
  readonly n?: number;
  readonly props?: Props;
  readonly pixels?: Pixels;
}

export type Choose = (n: number, shown: readonly Shown[], job: Job) => Promise<Choice>;

/**
 * A clip with the timing of `model`, whose frames `choose` picks after seeing those of `inputs`. The function may make
 * its choice on the spot, so that is the one clip which cannot be declared: `model` stands for it.
 */
export function perFrameClip(model: Clip, inputs: readonly Entry[], choose: Choose, subject: string): Clip {
  async function blamed<Result>(n: number, work: () => Promise<Result> | Result): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (!isUserError(error)) throw error;
      throw new UserError(withPlace(error instanceof ScriptError ? error.note : { text: error.message }, n, subject));
    }
  }

  const reads = [model, ...inputs.map(({ clip }) => clip)];
  return deriveClip(model, { reads }, async (n, job): Promise<Rendered> => {
    const shown = await Promise.all(
      inputs.map(async (entry) => {
        const at = Math.min(n, entry.clip.numFrames - 1);
        return { entry, n: at, frame: await job.frame(entry.clip, at) };
      }),
    );
    const choice = await blamed(n, async () => {
      const chosen = await choose(n, shown, job);
      const [got, wanted] = [describeShape(chosen.clip), describeShape(model)];
      if (got !== wanted) throw new UserError(`the function must give ${wanted} like its clip, got ${got}.`);
      return chosen;
    });
    const { clip, n: at = n, props, pixels = [] } = choice;
    const frame = await job.frame(clip, at);
    if (!props) return frame;
    const planes = frame.planes.map((plane, index) => {
      if (!pixels[index]) return plane;
      const written = job.plane(plane, plane.bytesPerSample);
      unpackPlanes(pixels[index], [written]);
      return written;
    });
    return { planes, props: await blamed(n, () => editedProps(frame.props, timeProps(clip, at), props)) };
  });
}
