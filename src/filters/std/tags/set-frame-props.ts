import { defineFilter } from '../../../engine/define-filter.ts';
import { bool, choice, clip, int } from '../../../engine/params.ts';
import { type FrameProps, withProps } from '../../../engine/props.ts';
import { rational } from '../../../engine/rational.ts';
import { UserError } from '../../../platform/errors.ts';
import { CHROMA_LOCATIONS, numbered } from '../../resize/params.ts';
import { FIELD_ORDER_LABELS, FIELD_ORDERS, retag } from './retag.ts';

/** In the order of VapourSynth's `_ColorRange`. */
export const RANGES = ['full', 'limited'] as const;

const sarTerm = (label: string, doc: string) => int({ optional: true, min: 1, max: 2 ** 16 - 1, label, doc });
const flag = (doc: string) => bool({ optional: true, advanced: true, doc });

const given = <T extends object>(values: T): T =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;

export const setFrameProps = defineFilter({
  id: 'std.SetFrameProps',
  title: 'Correct the tags',
  summary: 'Says how the colours and the pixel shape are to be read, where the file has it wrong. No pixel changes.',
  group: 'Colour',
  keywords: ['color space', 'color range', 'matrix', 'bt.601', 'bt.709'],
  params: {
    clip: clip(),
    _Matrix: numbered('matrix', { label: 'Matrix', doc: 'The YUV matrix: 709 for HD, 170m for SD.' }),
    _Transfer: numbered('transfer', { label: 'Transfer', doc: 'The transfer curve.' }),
    _Primaries: numbered('primaries', { label: 'Primaries', doc: 'The colour primaries.' }),
    _ColorRange: choice([0, 1], {
      optional: true,
      label: 'Range',
      labels: ['Full', 'Limited'],
      doc: 'Try full if shadows look crushed, and limited if black looks grey.',
    }),
    _SARNum: sarTerm(
      'Pixel width',
      "The pixel aspect ratio's numerator: 32 for widescreen NTSC, 64 for widescreen PAL.",
    ),
    _SARDen: sarTerm('Pixel height', 'Its denominator, 1 by default: 27 for widescreen NTSC, 45 for widescreen PAL.'),
    _ChromaLocation: numbered('chromaloc', {
      advanced: true,
      label: 'Chroma location',
      doc: 'Where subsampled chroma sits.',
    }),
    _FieldBased: choice([0, 1, 2], {
      optional: true,
      advanced: true,
      label: 'Scan',
      labels: FIELD_ORDER_LABELS,
      doc: 'As in SetFieldBased.',
    }),
    _Field: choice([0, 1], {
      optional: true,
      advanced: true,
      labels: ['Bottom', 'Top'],
      doc: 'Marks each frame as one separated field.',
    }),
    _Combed: flag('Marks each frame as combed or not.'),
    _SceneChangePrev: flag('Marks each frame as the first of a scene or not.'),
    _SceneChangeNext: flag('Marks each frame as the last of a scene or not.'),
  },
  create({ clip, _SARNum, _SARDen, _Field, _Combed, _SceneChangePrev, _SceneChangeNext, ...tags }) {
    if (_SARNum === undefined && _SARDen !== undefined) throw new UserError('_SARDen needs _SARNum too.');
    const extra = given({ _Field, _Combed, _SceneChangePrev, _SceneChangeNext }) as NonNullable<FrameProps['extra']>;
    const changes = given<Partial<FrameProps>>({
      matrix: tags._Matrix,
      transfer: tags._Transfer,
      primaries: tags._Primaries,
      range: RANGES.at(tags._ColorRange ?? Infinity),
      chromaLocation: CHROMA_LOCATIONS.at(tags._ChromaLocation ?? Infinity),
      fieldOrder: FIELD_ORDERS.at(tags._FieldBased ?? Infinity),
      sar: _SARNum === undefined ? undefined : rational(_SARNum, _SARDen),
      extra: Object.keys(extra).length > 0 ? extra : undefined,
    });
    return Object.keys(changes).length === 0 ? clip : retag(clip, (props) => withProps(props, changes));
  },
});
