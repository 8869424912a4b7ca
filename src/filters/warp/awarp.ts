import { kernels } from '#kernels/warp';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import type { VideoFormat } from '../../engine/format.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { clip, list, planes, selectPlanes } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { describeShape } from '../checks.ts';
import { CREDIT, DEPTH, scratchPitch, WARP_PARAMS } from './params.ts';

const OFFSETS_BYTES = 32;

/** The luma mask at the size of the chroma planes. */
async function reduceMask(job: Job, luma: Plane, { subW, subH, bytes }: VideoFormat, cosited: boolean): Promise<Plane> {
  let mask = luma;
  for (let step = 0; step < Math.max(subW, subH); step++) {
    const source = mask;
    const [across, down] = [step < subW, step < subH];
    const halved = (length: number, halves: boolean) => (halves ? Math.ceil(length / 2) : length);
    const target = job.plane({ width: halved(source.width, across), height: halved(source.height, down) }, bytes);
    const pitch = scratchPitch(source);
    const both = [...at(target), ...at(source), source.width, source.height] as const;
    await job.rows(target.height, (top, bottom) =>
      kernels.halve(...both, top, bottom, job.scratch(2 * pitch), pitch, across, down, cosited, bytes),
    );
    mask = target;
  }
  return mask;
}

/** Log2 of how many times larger the clip is than its mask. */
function zoomOf(clip: Clip, mask: Clip): number {
  const zoom = [0, 2].find((each) => clip.width === mask.width << each && clip.height === mask.height << each);
  if (zoom !== undefined && mask.format === clip.format) return zoom;
  throw new UserError(
    `mask must be ${describeShape(clip)} like the video, or a quarter of each side, got ${describeShape(mask)}.`,
  );
}

const { chroma, opt, cplace } = WARP_PARAMS;

export const aWarp = defineFilter({
  id: 'warp.AWarp',
  title: 'Warp along a mask',
  summary: 'Pulls pixels towards the bright parts of a mask. A clip of four times its size is sampled more finely.',
  group: 'Edges and halos',
  credit: CREDIT,
  params: {
    clip: WARP_PARAMS.clip,
    mask: clip({ doc: 'The blurred edge mask, in the format of the clip. The result has its size.' }),
    depth: list(DEPTH, { default: [3], maxLength: 3 }),
    chroma,
    planes: planes(),
    opt,
    cplace,
  },
  create({ clip, mask, depth: [luma, u = Math.trunc(luma / 2), v = u], chroma, planes, cplace }) {
    const { format } = clip;
    const zoom = zoomOf(clip, mask);
    const depths = selectPlanes(format, planes).map((isChosen, plane) => (isChosen ? [luma, u, v][plane] : 0));
    if (zoom === 0 && !depths.some(Boolean)) return clip;

    return deriveClip(clip, { width: mask.width, height: mask.height, reads: [clip, mask] }, async (n, job) => {
      const [frame, edges] = await Promise.all([job.frame(clip, n), job.frame(mask, n)]);
      let reduced: Promise<Plane> | undefined;
      const warped = frame.planes.map(async (source, plane) => {
        if (zoom === 0 && depths[plane] === 0) return source;
        const slopes =
          plane === 0 || chroma === 1
            ? edges.planes[plane]
            : await (reduced ??= reduceMask(job, edges.planes[0], format, cplace === 'mpeg2'));
        const target = job.plane(slopes, format.bytes);
        const both = [...at(target), ...at(source), target.width, target.height] as const;
        await job.rows(target.height, (top, bottom) =>
          kernels.warp(
            ...both,
            top,
            bottom,
            ...at(slopes),
            depths[plane],
            zoom,
            format.bits,
            job.scratch(OFFSETS_BYTES),
          ),
        );
        return target;
      });
      return { planes: await Promise.all(warped), props: frame.props };
    });
  },
});
