// Edits that may end a clash between settings. The export dialog offers those that the plan then accepts.
import type { Recipe } from '../../project/schema.ts';
import { videoCodecOf } from '../../project/settings.ts';

export interface WayOut {
  readonly title: string;
  readonly changes: Partial<Recipe>;
}

/** `everyTrack` is what keeps all the tracks, if none is kept now. */
export function waysOut(recipe: Recipe, everyTrack?: Partial<Recipe>): WayOut[] {
  const { steps = [], container, timing, split, append, plays, size, video } = recipe;
  const codec = videoCodecOf(recipe);
  const isCopied = codec === 'copy';
  const ways: (WayOut | false | undefined)[] = [
    everyTrack && { title: 'Keep every track', changes: everyTrack },
    plays && { title: 'Keep these settings, for fewer players', changes: { plays: undefined } },
    size !== undefined && { title: 'Remove the size limit', changes: { size: undefined } },
    video?.params !== undefined && {
      title: 'Remove the encoder options',
      changes: { video: { ...video, params: undefined } },
    },
    container === 'webm' && { title: 'Use VP9 and Opus', changes: { video: { codec: 'vp9' }, audio: undefined } },
    codec !== 'x264' && { title: isCopied ? 'Encode the video' : 'Use H.264', changes: { video: { codec: 'x264' } } },
    codec === 'x264' &&
      Object.keys(recipe.video ?? {}).length > 1 && {
        title: 'Use the usual H.264 settings',
        changes: { video: { codec } },
      },
    isCopied &&
      steps.length > 0 && {
        title: 'Switch off the steps',
        changes: { steps: steps.map((step) => ({ ...step, enabled: false })) },
      },
    container && container !== 'mkv' && { title: 'Export as MKV', changes: { container: undefined, plays: undefined } },
    timing === 'stored' && append && { title: 'Convert the joined files to fit', changes: { timing: undefined } },
    recipe.audio?.codec !== 'aac' && { title: 'Encode the sound as AAC', changes: { audio: { codec: 'aac' } } },
    split && { title: 'Do not split', changes: { split: undefined } },
  ];
  return ways.filter((way) => typeof way === 'object');
}
