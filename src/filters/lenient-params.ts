// Parameters that also take the other spellings which AviSynth scripts use for them.
import type { Param } from '../engine/params.ts';

/** Lets `true` and `false` stand for two of the parameter's values. */
export const orBoolean = <Out, In>({ spec, parse }: Param<Out, In>, on: In, off: In): Param<Out, In | boolean> => ({
  spec,
  parse: (value, name) => parse(value === true ? on : value === false ? off : value, name),
});

/** Lets a choice be written in any case, and a kernel as the name of its filter: `Spline36Resize`. */
export const anySpelling = <Out, In>({ spec, parse }: Param<Out, In>): Param<Out, In> => ({
  spec,
  parse(value, name) {
    const plain =
      ['string', 'number'].includes(typeof value) &&
      String(value)
        .toLowerCase()
        .replace(/resize$/, '');
    return parse(spec.choices?.find((each) => String(each).toLowerCase() === plain) ?? value, name);
  },
});
