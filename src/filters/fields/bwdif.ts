import { kernels } from '#kernels/bwdif';
import { deriveClip, type Render } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { at } from '../../engine/frame.ts';
import { clip, INTEGER, noEffect } from '../../engine/params.ts';
import { withOneStride } from '../copy-plane.ts';
import type { Supply } from '../passing.ts';
import { deinterlace } from './bwdif.wgsl.ts';
import { fieldParam, fieldPosition, fieldTimeline, keptParity } from './field-param.ts';

export const bwdif = defineFilter({
  id: 'bwdif.Bwdif',
  positions: 'clip field edeint opt',
  title: 'Deinterlace quickly',
  summary: 'Removes the comb lines from moving parts of interlaced video, and keeps the detail of still parts.',
  group: 'Interlacing',
  keywords: ['yadif', 'interlaced'],
  credit: "Thomas Mundt, after Michael Niedermayer's yadif and the BBC's Weston three-field filter",
  params: { clip: clip({ accepts: INTEGER }), field: fieldParam, opt: noEffect() },
  create({ clip, field }) {
    const changes = { timeline: fieldTimeline(clip, field), props: { fieldOrder: 'progressive' } } as const;
    async function gather<P>(n: number, job: Supply<P>) {
      const { index, second } = fieldPosition(field, n);
      const frames = await Promise.all([-1, 0, 1].map((offset) => job.frame(clip, index + offset)));
      // The clip's first and last fields have a neighbour on one side only.
      const spatial = index === (second ? clip.numFrames - 1 : 0);
      return { frames, kept: keptParity(field, clip, frames[1], second), second, spatial };
    }

    const render: Render = async (n, job) => {
      const { frames, kept, second, spatial } = await gather(n, job);
      const planes = job.planes(clip);
      await Promise.all(
        planes.map(async (target, plane) => {
          const inputs = frames.map((frame) => frame.planes[plane]);
          const [previous, current, next] = await withOneStride(job, inputs);
          const rows = [previous.address, current.address, next.address, current.stride] as const;
          const { width, height } = target;
          const mode = [clip.format.bits, kept, second, spatial] as const;
          await job.rows(height, (top, bottom) =>
            kernels.deinterlace(...at(target), ...rows, width, height, top, bottom, ...mode),
          );
        }),
      );
      return { planes, props: frames[1].props };
    };

    return deriveClip(clip, changes, render, {
      role: 'light',
      inputs: [clip],
      async render(n, job) {
        const { frames, ...mode } = await gather(n, job);
        const planes = job.planes(clip);
        planes.forEach((result, plane) => {
          const [previous, current, next] = frames.map((frame) => frame.planes[plane]);
          job.run(deinterlace({ result, previous, current, next, ...mode }));
        });
        return { planes, props: frames[1].props };
      },
    });
  },
});
