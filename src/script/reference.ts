// How filters are written in a script, for its messages, its listings and the editor's help.
import type { FilterDescription } from '../engine/define-filter.ts';

type Param = FilterDescription['params'][number];

export interface Described extends Pick<FilterDescription, 'id' | 'aliases' | 'title' | 'summary'> {
  readonly params: readonly (Omit<Param, 'kind'> & { readonly kind: Param['kind'] | 'function' })[];
}

const model = {
  name: 'clip',
  kind: 'clip',
  required: true,
  doc: 'Gives the size, format, length and timing.',
} as const;

/** They take a function, so a recipe's steps cannot have them. */
export const PER_FRAME_FILTERS: readonly Described[] = [
  {
    id: 'std.FrameEval',
    title: 'Choose a clip for each frame',
    summary: 'Takes each frame from the clip that a function returns for it.',
    params: [
      model,
      { name: 'eval', kind: 'function', required: true, doc: '(n, f) => clip, where f is frame n of prop_src.' },
      { name: 'prop_src', kind: 'clip', list: true, required: false, doc: 'The clip, or list of clips, to look at.' },
      { name: 'clip_src', kind: 'clip', list: true, required: false, noEffect: true, doc: 'Has no effect.' },
    ],
  },
  {
    id: 'std.ModifyFrame',
    title: 'Choose a frame, or change its properties',
    summary: 'Takes each frame from a function, which may change the properties of a copy.',
    params: [
      model,
      { name: 'clips', kind: 'clip', list: true, required: false, doc: 'Whose frames to see. By default, the clip.' },
      { name: 'selector', kind: 'function', required: true, doc: '(n, f) => frame, where f is frame n of clips.' },
    ],
  },
];

const sourceFilter = (id: string, name: string, what = 'a video'): Described => ({
  id,
  title: `Open ${what}`,
  summary: `Opens ${what}. Any sound, subtitles and chapters follow the script's cuts.`,
  params: [{ name, kind: 'text', required: true, doc: "The file's name." }],
});

/** Only Python has them. */
export const SOURCE_FILTERS: readonly Described[] = [
  sourceFilter('ffms2.Source', 'source'),
  sourceFilter('lsmas.LWLibavSource', 'source'),
  sourceFilter('lsmas.LibavSMASHSource', 'source'),
  sourceFilter('bs.VideoSource', 'source'),
  sourceFilter('d2v.Source', 'input', 'the video of a DGIndex project'),
  sourceFilter('dgdecodenv.DGSource', 'source', 'the video of a DGIndexNV project'),
  sourceFilter('imwri.Read', 'filename', 'pictures'),
];

export function typeOf({ kind, choices, list }: Described['params'][number]): string {
  const type = choices?.map((choice) => JSON.stringify(choice)).join(' | ') ?? (kind === 'planes' ? 'int[]' : kind);
  return list ? `${choices ? `(${type})` : type}[]` : type;
}

/** As in `std.Crop({ clip, left = 0, last? })`. */
export function signatureOf({ id, params }: Described): string {
  const shown = params.map(({ name, required, default: value }) =>
    value === undefined ? `${name}${required ? '' : '?'}` : `${name} = ${JSON.stringify(value)}`,
  );
  return `${id}({ ${shown.join(', ')} })`;
}
