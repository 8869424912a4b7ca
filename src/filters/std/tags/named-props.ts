// A frame's properties under VapourSynth's names, which scripts use.
import type { Clip } from '../../../engine/clip.ts';
import { anyOf } from '../../../engine/params.ts';
import { type FrameProps, type PropValue, UNSPECIFIED } from '../../../engine/props.ts';
import { rational, type Rational, toNumber } from '../../../engine/rational.ts';
import { frameDuration } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { CHROMA_LOCATIONS } from '../../resize/params.ts';
import { FIELD_ORDERS } from './retag.ts';
import { RANGES, setFrameProps } from './set-frame-props.ts';

type Props = Record<string, PropValue>;

/** A pixel shape's terms as they were given, since scripts set one at a time, and reducing would change the other. */
const givenTerms = new WeakMap<Rational, Rational>();

function sarOf(num: number, den: number): Rational {
  const sar = rational(num, den);
  givenTerms.set(sar, { num, den });
  return sar;
}

export const namedProps = (props: FrameProps): Props => ({
  ...props.extra,
  _FieldBased: FIELD_ORDERS.indexOf(props.fieldOrder),
  _Matrix: props.matrix,
  _Primaries: props.primaries,
  _Transfer: props.transfer,
  _ChromaLocation: CHROMA_LOCATIONS.indexOf(props.chromaLocation),
  _SARNum: (givenTerms.get(props.sar) ?? props.sar).num,
  _SARDen: (givenTerms.get(props.sar) ?? props.sar).den,
  ...(props.range && { _ColorRange: RANGES.indexOf(props.range) }),
});

export function timeProps({ timeline }: Clip, n: number): Props {
  const { num, den } = frameDuration(timeline, n);
  return { _DurationNum: num, _DurationDen: den, _AbsoluteTime: toNumber(timeline.time(n)) };
}

/** A changed tag may have the values that SetFrameProps takes. */
function checkTag(name: string, value: unknown): void {
  const param = setFrameProps.description.params.find((each) => each.name === name);
  if (param?.choices && !param.choices.includes(value as number)) {
    throw new UserError(`${name} must be ${anyOf(param.choices)}, got ${JSON.stringify(value)}.`);
  }
  if (param?.max && !(Number.isInteger(value) && Number(value) >= 1 && Number(value) <= param.max)) {
    throw new UserError(`${name} must be a whole number from 1 to ${param.max}, got ${JSON.stringify(value)}.`);
  }
}

/** The properties of a frame that had `old` and `times`, once a script has left them as `edited`. */
export function editedProps(old: FrameProps, times: Props, edited: Props): FrameProps {
  const before = namedProps(old);
  const others = Object.entries(edited).filter(([name, value]) => {
    if (!Object.hasOwn(times, name)) {
      if (value !== before[name]) checkTag(name, value);
      return true;
    }
    if (value === times[name]) return false;
    throw new UserError(`${name} cannot be changed for single frames. Use std.AssumeFPS on a slice instead.`);
  });
  const { _FieldBased, _Matrix, _Primaries, _Transfer, _ChromaLocation, _SARNum, _SARDen, _ColorRange, ...extra } =
    Object.fromEntries(others);
  return {
    ...old,
    fieldOrder: FIELD_ORDERS[Number(_FieldBased ?? 0)],
    matrix: Number(_Matrix ?? UNSPECIFIED),
    primaries: Number(_Primaries ?? UNSPECIFIED),
    transfer: Number(_Transfer ?? UNSPECIFIED),
    chromaLocation: CHROMA_LOCATIONS[Number(_ChromaLocation ?? 0)],
    sar: sarOf(Number(_SARNum ?? 1), Number(_SARDen ?? 1)),
    range: _ColorRange === undefined ? undefined : RANGES[Number(_ColorRange)],
    extra,
  };
}
