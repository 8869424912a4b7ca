// VapourSynth's ways to tune its cache. Ours gives each clip the room that it turns out to need.
import { defineFilter } from '../../engine/define-filter.ts';
import { clip, noEffect, noEffectSwitch } from '../../engine/params.ts';

export const setVideoCache = defineFilter({
  id: 'std.SetVideoCache',
  aliases: ['std.Cache'],
  title: 'Tune the cache (no effect)',
  summary: 'Gives the clip back as it is, so that scripts carry over. The cache sizes itself.',
  group: 'Building blocks',
  params: {
    clip: clip(),
    mode: noEffect(),
    fixedsize: noEffectSwitch,
    maxsize: noEffect(),
    maxhistory: noEffect(),
    size: noEffect(),
    fixed: noEffectSwitch,
    make_linear: noEffectSwitch,
  },
  create: ({ clip }) => clip,
});
