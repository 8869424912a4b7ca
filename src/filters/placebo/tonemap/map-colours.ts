import { kernels } from '#kernels/tonemap';
import { type Clip, deriveClip, type Render } from '../../../engine/clip.ts';
import type { VideoFormat } from '../../../engine/format.ts';
import { at } from '../../../engine/frame.ts';
import { type Table, table } from '../../../engine/kernel.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { codingOf, FLOATS } from '../../resize/coding.ts';
import { IDENTITY, inverse, type Matrix } from '../../resize/colour/matrix3.ts';
import { type Codings, onSamples } from '../../resize/colour/mixer.ts';
import { linearMatrix } from '../../resize/colour/space.ts';
import type { Frames, PerFrame } from './brightness.ts';
import { mapPixels } from './map-colours.wgsl.ts';
import type { Mapping } from './mapping.ts';

const SCRATCH_BYTES = 11 * 1024;
const VALUES = [FLOATS, FLOATS];

function codingsOf(format: VideoFormat, { range }: Partial<FrameProps>): Codings {
  const yuv = format.family === 'yuv';
  return (['luma', yuv ? 'chroma' : 'luma'] as const).map((kind) =>
    codingOf(format, range ?? (yuv ? 'limited' : 'full'), kind),
  );
}

/**
 * Maps the colours of a 4:4:4 or RGB clip of words or floats to another such `format`, which `tags` describe.
 * `tones` has each frame's tone curve.
 */
export function mapColours(
  clip: Clip,
  format: VideoFormat,
  tags: Partial<FrameProps>,
  mapping: Mapping,
  tones: PerFrame<Table>,
): Clip {
  const { decode, sourceGain, paleness, gamutMode, targetGain, encode } = mapping;
  const matrixOf = (of: VideoFormat, props: FrameProps): Matrix =>
    of.family === 'rgb' ? IDENTITY : linearMatrix({ ...clip, format: of }, props);
  const output = codingsOf(format, tags);
  const settings = table(() =>
    Float32Array.of(
      ...onSamples(inverse(matrixOf(clip.format, clip.props)), codingsOf(clip.format, clip.props), VALUES).flat(),
      ...onSamples(mapping.gamut, VALUES, VALUES).flat(),
      ...onSamples(matrixOf(format, { ...clip.props, ...tags }), VALUES, output).flat(),
      ...mapping.lumas,
    ),
  );

  const render: Render = async (n, job) => {
    await tones.catchUp?.(job, n);
    const [
      tone,
      {
        planes: [a, b, c],
        props,
      },
    ] = await Promise.all([tones.get(job, n), job.frame(clip, n)]);
    const planes = job.planes({ ...clip, format });
    const pictures = [planes[0].address, planes[1].address, ...at(planes[2]), ...at(a), ...at(b), ...at(c)] as const;
    const address = (curve?: Table) => (curve ? job.address(curve) : 0);
    const how = [clip.format.bytes, format.bytes, output[0].peak, address(settings), gamutMode] as const;
    const before = [address(decode), address(sourceGain), address(tone)] as const;
    const after = [address(paleness), address(targetGain), address(encode)] as const;
    await job.rows(clip.height, (top, bottom) =>
      kernels.mapColours(...pictures, clip.width, top, bottom, job.scratch(SCRATCH_BYTES), ...how, ...before, ...after),
    );
    return { planes, props };
  };

  return deriveClip(clip, { format, props: tags }, render, {
    role: 'heavy',
    inputs: [clip],
    async render(n, job) {
      const heap: Frames = { frame: (measured, index) => job.heapFrame(measured, index) };
      await tones.catchUp?.(heap, n);
      const [
        tone,
        {
          planes: [a, b, c],
          props,
        },
      ] = await Promise.all([tones.get(heap, n), job.frame(clip, n)]);
      const planes = job.planes({ ...clip, format });
      const [x, y, z] = planes;
      // Something must be bound for a gain that is not used.
      const gains = { sourceGain: sourceGain ?? paleness, targetGain: targetGain ?? paleness };
      const uses = { hasSourceGain: Boolean(sourceGain), hasTargetGain: Boolean(targetGain), gamutMode };
      job.run(mapPixels({ x, y, z, a, b, c, settings, decode, tone, paleness, encode, ...gains, ...uses }));
      return { planes, props };
    },
  });
}
