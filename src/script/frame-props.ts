// A frame's properties under VapourSynth's names, which scripts use.
import type { Clip } from '../engine/clip.ts';
import { anyOf } from '../engine/params.ts';
import { type FrameProps, UNSPECIFIED } from '../engine/props.ts';
import { rational, toNumber } from '../engine/rational.ts';
import { frameDuration } from '../engine/timeline.ts';
import { CHROMA_LOCATIONS } from '../filters/resize/params.ts';
import { FIELD_ORDERS } from '../filters/std/tags/retag.ts';
import { RANGES, setFrameProps } from '../filters/std/tags/set-frame-props.ts';
import { UserError } from '../platform/errors.ts';
import type { Props } from './protocol.ts';

export const namedProps = (props: FrameProps): Props => ({
  ...props.extra,
  _FieldBased: FIELD_ORDERS.indexOf(props.fieldOrder),
  _Matrix: props.matrix,
  _Primaries: props.primaries,
  _Transfer: props.transfer,
  _ChromaLocation: CHROMA_LOCATIONS.indexOf(props.chromaLocation),
  _SARNum: props.sar.num,
  _SARDen: props.sar.den,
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
    sar: rational(Number(_SARNum ?? 1), Number(_SARDen ?? 1)),
    range: _ColorRange === undefined ? undefined : RANGES[Number(_ColorRange)],
    extra,
  };
}
