import type { Clip } from '../../engine/clip.ts';
import type { Shape } from '../../engine/format.ts';
import type { Plugin } from './plugin.ts';

/** A checked call of a plugin's kernel, in either language. */
export interface KernelUse {
  readonly plugin: Plugin;
  readonly file: string;
  readonly name: string;
  readonly inputs: readonly Clip[];
  readonly args: readonly number[];
  /** The result's. */
  readonly shape: Shape;
  readonly chosen: readonly boolean[];
}
