// The codecs that can be cut smartly.
import type { Source } from '../../media/source.ts';
import { h264Splicer } from './h264.ts';
import { hevcSplicer } from './hevc.ts';
import { mpeg2Splicer } from './mpeg2.ts';
import { companyOf } from './nal.ts';
import type { Splicer } from './splicer.ts';

export const canSplice = ({ codec }: Source): boolean => ['mpeg2video', 'h264', 'hevc'].includes(codec.name);

/** `all` are the inputs that share the track. */
export function splicerOf(source: Source, all: readonly Source[]): Splicer | undefined {
  const { name } = source.codec;
  if (name === 'mpeg2video') return mpeg2Splicer;
  const make = name === 'h264' ? h264Splicer : name === 'hevc' ? hevcSplicer : undefined;
  return make?.(source, companyOf(all.map(({ codec }) => codec)));
}
