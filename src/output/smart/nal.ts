// What H.264 and HEVC share in a smart cut. Patches have parameter sets of their own, under ids that the source leaves
// free. Those stand in the track's header, for players that look nowhere else, and again in each of their keyframes.
import { sameBytes } from '../../matroska/bytes.ts';
import { REGISTERED_DATA } from '../../media/bitstream/captions.ts';
import { withMessages } from '../../media/bitstream/sei.ts';
import { extendedRecord, readSetup, syntaxOf } from '../../media/bitstream/syntax.ts';
import { joinUnits, unitsOf } from '../../media/bitstream/units.ts';
import type { VideoCodec } from '../../media/source.ts';
import type { Original, Splicer } from './splicer.ts';

/** Every packet is written with lengths of this many bytes. */
const LENGTH_BYTES = 4;
const UNREGISTERED_DATA = 5;
/** Frame packing, orientation, the mastering display, light levels, another transfer, the room's light. */
const LASTING_MESSAGES = [45, 47, 137, 144, 147, 148];

export type UnitKind = 'delimiter' | 'set' | 'messages' | 'slice' | 'after-slices' | undefined;

export interface NalCodec {
  readonly headerBytes: number;
  /** Further types of message that a patch takes from each frame that it replaces, and not from its encoder. */
  readonly carried?: readonly number[];
  kindOf(unit: Uint8Array): UnitKind;
  /** Gives what makes a run start afresh. It takes each unit in turn. */
  restart(turn: number, isOpen: boolean): (unit: Uint8Array, isKept: boolean) => Uint8Array;
  /** `fit` takes each unit that the encoder gives, its parameter sets first. */
  encoder(
    original: Original,
    turn: number,
    threads: number,
  ): { arguments: string[]; fit(unit: Uint8Array): Uint8Array };
}

/** What the inputs that share a track must agree on. */
export interface Company {
  readonly codecs: readonly VideoCodec[];
  /** All their parameter sets. */
  readonly sets: readonly Uint8Array[];
}

export const companyOf = (codecs: readonly VideoCodec[]): Company => ({
  codecs,
  sets: codecs.flatMap(({ name, extradata }) => readSetup(name, extradata).setup),
});

export function freeId(used: readonly number[], from = 0): number {
  return used.includes(from) ? freeId(used, from + 1) : from;
}

/** Undefined if the header is damaged. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Zeros before a start code belong to no unit. */
const trimmed = (unit: Uint8Array) => (unit.at(-1) ? unit : unit.subarray(0, unit.findLastIndex(Boolean) + 1));
const namesEncoder = (payload: Uint8Array) => /x26[45]/.test(String.fromCharCode(...payload.subarray(16, 24)));

export function nalSplicer(nal: NalCodec, { name, extradata }: VideoCodec, { codecs }: Company): Splicer {
  const { framing, setup } = readSetup(name, extradata);
  const carried = [REGISTERED_DATA, UNREGISTERED_DATA, ...(nal.carried ?? [])];
  const ofKind = (units: readonly Uint8Array[], kind: UnitKind) => units.filter((unit) => nal.kindOf(unit) === kind);
  const messagesIn = (units: readonly Uint8Array[], keeps: Parameters<typeof withMessages>[2]) =>
    ofKind(units, 'messages').flatMap((unit) => unlessDamaged(() => withMessages(unit, nal.headerBytes, keeps)) ?? []);
  // The header has room for one input's sets, so where they differ each keyframe brings its own.
  const repeatsSets = codecs.some((other) => !sameBytes(other.extradata, extradata));

  return {
    copier(turn, isOpen) {
      const [parser, restart] = [syntaxOf(name, extradata)?.parser, nal.restart(turn, isOpen)];
      function take(unit: Uint8Array, isKept: boolean): Uint8Array {
        const kind = nal.kindOf(unit);
        if (kind === 'set' || (kind === 'messages' && !hasStarted)) unlessDamaged(() => parser?.read(unit));
        return restart(unit, isKept);
      }
      let hasStarted = false;
      for (const unit of setup) take(trimmed(unit), false);
      return (data, { isKept, key }) => {
        const stored = unitsOf(data, framing).map(trimmed);
        let units = stored.filter(({ length }) => length > 0).map((unit) => take(unit, isKept));
        if (!isKept) return data;
        if (!hasStarted || (key && repeatsSets)) {
          const headers = parser?.headers() ?? [];
          const isOwn = (unit: Uint8Array) =>
            nal.kindOf(unit) !== 'delimiter' &&
            nal.kindOf(unit) !== 'set' &&
            !headers.some((each) => sameBytes(each, unit));
          units = [...ofKind(units, 'delimiter').slice(0, 1), ...headers, ...units.filter(isOwn)];
        } else if (framing === LENGTH_BYTES && units.every((unit, index) => unit === stored[index])) return data;
        hasStarted = true;
        return joinUnits(units, LENGTH_BYTES, true);
      };
    },

    extrasOf: (units) => [
      ...messagesIn(units, (type, payload) => carried.includes(type) && !namesEncoder(payload)),
      ...ofKind(units, 'after-slices').map((unit) => trimmed(unit).slice()),
    ],

    patcher(original, turn, threads) {
      const encoder = nal.encoder(original, turn, threads);
      const lasting = messagesIn(original.keyframe, (type) => LASTING_MESSAGES.includes(type));
      // FFmpeg works around the faults of the encoder that is named first, which must be the source's.
      const encoderName = messagesIn(
        original.keyframe,
        (type, data) => type === UNREGISTERED_DATA && namesEncoder(data),
      );
      let sets: Uint8Array[] | undefined;
      return {
        arguments: encoder.arguments,
        packet({ frame, data, key }, { codecPrivate = new Uint8Array() }, extras) {
          sets ??= ofKind(readSetup(name, codecPrivate).setup, 'set').map(encoder.fit);
          const units = unitsOf(data, LENGTH_BYTES);
          const messages = [
            ...messagesIn(units, (type) => !carried.includes(type)),
            ...(frame === 0 ? encoderName.slice(0, 1) : []),
            ...(key ? lasting : []),
            ...ofKind(extras, 'messages'),
          ];
          const slices = ofKind(units, 'slice').map(encoder.fit);
          const all = [...(key ? sets : []), ...messages, ...slices, ...ofKind(extras, 'after-slices')];
          return joinUnits(all, LENGTH_BYTES, true);
        },
      };
    },

    setup: ({ codecId, codecPrivate }, patch = new Uint8Array()) => ({
      codecId,
      codecPrivate: codecPrivate && extendedRecord(name, codecPrivate, ofKind(unitsOf(patch, LENGTH_BYTES), 'set')),
    }),
  };
}
