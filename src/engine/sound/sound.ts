import { UserError } from '../../platform/errors.ts';
import { type Clip, createClip, type Job } from '../clip.ts';
import { findFormat, type VideoFormat } from '../format.ts';
import type { Plane } from '../frame.ts';
import type { GraphNode } from '../node.ts';
import { DEFAULT_PROPS } from '../props.ts';
import { rational } from '../rational.ts';
import { constantTimeline } from '../timeline.ts';

/** Sound is made and cached this many samples at a time: about a third of a second. */
export const BLOCK = 16384;

export interface SoundFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** FFmpeg's name for the speakers, where it is known. */
  readonly layout?: string;
}

export interface SoundInfo extends SoundFormat {
  /** In samples of one channel. */
  readonly length: number;
}

/** A lazy, immutable sound, whose sample `n` depends on `n` alone. Full scale is 1, and nothing clips at it. */
export interface Sound extends SoundInfo, GraphNode {
  /**
   * Frame `n` is the block from sample `n * BLOCK`: one plane of floats, with a row for each channel. So sound shares
   * the picture's scheduler, cache and measurements. What the last block holds past `length` is undefined.
   */
  readonly blocks: Clip;
  /** What the output keeps of it, in the output's order. Only a parameter that `followsCut` is told. */
  readonly kept?: readonly SampleRange[];
}

/** The end is not included. */
export type SampleRange = readonly [first: number, end: number];

/** Makes the block that starts at sample `first`. It may be a window on a larger plane, or an input's own block. */
export type RenderBlock = (first: number, job: Job) => Promise<Plane>;

export const isSound = (value: unknown): value is Sound =>
  typeof value === 'object' && value !== null && 'blocks' in value && 'sampleRate' in value;

export const keptOf = ({ kept, length }: Sound): readonly SampleRange[] => kept ?? [[0, length]];

export const blockCount = ({ length }: SoundInfo): number => Math.ceil(length / BLOCK);

/**
 * A table of floats for each block of a sound, cached like the blocks themselves. It suits an analysis that the
 * neighbouring blocks need too, such as a level or a spectrum: read it with `job.frame`.
 */
export function perBlock(
  info: SoundInfo,
  { width, height }: { width: number; height: number },
  inputs: readonly GraphNode[],
  render: RenderBlock,
): Clip {
  const timeline = constantTimeline(blockCount(info), rational(info.sampleRate, BLOCK));
  const format = findFormat('GRAYS') as VideoFormat;
  const reads = inputs.map((input) => (isSound(input) ? input.blocks : input));
  return createClip({ format, width, height, timeline, props: DEFAULT_PROPS, reads }, async (n, job) => ({
    planes: [await render(n * BLOCK, job)],
  }));
}

/** `inputs` are the sounds, measurements and tables from `perBlock` that `render` reads. */
export function createSound(info: SoundInfo, inputs: readonly GraphNode[], render: RenderBlock): Sound {
  const { sampleRate, channels, layout, length } = info;
  if (length < 1) throw new UserError('no sound would be left.');
  const blocks = perBlock(info, { width: BLOCK, height: channels }, inputs, render);
  return { sampleRate, channels, layout, length, inputs, blocks };
}
