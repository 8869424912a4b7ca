// Smart cutting of MPEG-2. Patches go under the source's own sequence header, and take each frame's field flags.
import { Bits } from '../../media/bitstream/bits.ts';
import {
  CODING_EXTENSION,
  DISPLAY_EXTENSION,
  EXTENSION,
  GROUP,
  PICTURE,
  readCoding,
  SEQUENCE,
  SEQUENCE_EXTENSION,
  USER_DATA,
} from '../../media/bitstream/mpeg2.ts';
import { joinUnits, unitsOf } from '../../media/bitstream/units.ts';
import { type Copier, mostKilobits, type Original, type Patcher, type Splicer } from './splicer.ts';

/** A time code of zero with its marker bit. */
const CLOSED_GROUP = Uint8Array.of(GROUP, 0, 0x08, 0, 0x40);
/** Without its matrices, for which the last two bits are the flags. */
const SEQUENCE_BYTES = 9;
/** Those of the Main profile, by the code of the level: High, High-1440, Main and Low. */
const LEVEL_KILOBITS: Record<number, number | undefined> = { 4: 80_000, 6: 60_000, 8: 15_000, 10: 4000 };
/** How much each level's buffer holds of its highest rate. */
const BUFFER_SECONDS = 0.122;

const isExtension = (unit: Uint8Array, kind: number) => unit[0] === EXTENSION && unit[1] >> 4 === kind;
const isHeader = (unit: Uint8Array) =>
  unit[0] === SEQUENCE || isExtension(unit, SEQUENCE_EXTENSION) || isExtension(unit, DISPLAY_EXTENSION);
const joined = (units: readonly Uint8Array[]) => joinUnits(units, 'start-codes', false);
const pictureIn = (units: readonly Uint8Array[]) => units.findIndex(([code]) => code === PICTURE);
const orderOf = (picture: Uint8Array) => (picture[1] << 2) | (picture[2] >> 6);

/** From the last sequence header on, as a keyframe may have been given that a second time. */
const fromSequence = (units: readonly Uint8Array[]): Uint8Array[] =>
  units.slice(
    Math.max(
      units.slice(0, pictureIn(units)).findLastIndex(([code]) => code === SEQUENCE),
      0,
    ),
  );

function movedBack(picture: Uint8Array, by: number): Uint8Array {
  const order = (orderOf(picture) - by) & 1023;
  return Uint8Array.of(PICTURE, order >> 2, ((order & 3) << 6) | (picture[2] & 63), ...picture.subarray(3));
}

function copier(): Copier {
  let headers: Uint8Array[] = [];
  /** How many places the first group has lost at its start. */
  let shift: number | undefined;
  return (data, { isKept, key, frameInRun }) => {
    if (!isKept || (!key && shift === 0)) return data;
    let units = fromSequence(unitsOf(data, 'start-codes'));
    if (pictureIn(units) < 0) return data;
    // A player that has just shown a patch has the patch's matrices.
    if (units[0][0] === SEQUENCE) headers = units.filter(isHeader).map((unit) => unit.slice());
    else if (key) units.unshift(...headers);
    const group = units.findIndex(([code]) => code === GROUP);
    if (shift === undefined) {
      shift = orderOf(units[pictureIn(units)]) - frameInRun;
      if (group < 0) units.splice(pictureIn(units), 0, CLOSED_GROUP);
      else units[group] = Uint8Array.of(...units[group].subarray(0, 4), (units[group][4] & 0x80) | CLOSED_GROUP[4]);
    } else if (group >= 0) shift = 0;
    units = units.map((unit) => (unit[0] === PICTURE && shift ? movedBack(unit, shift) : unit));
    return joined(units);
  };
}

/** The frame's first coding extension, and the user data of its pictures. */
function extrasOf(units: readonly Uint8Array[]): Uint8Array[] {
  const own = units.slice(pictureIn(units));
  const coding = own.find((unit) => isExtension(unit, CODING_EXTENSION) && unit.length > 5);
  return coding ? [coding, ...own.filter(([code]) => code === USER_DATA)].map((unit) => unit.slice()) : [];
}

/** A coding extension with the field order, the repeat flag and the kind of frame of another. */
function flaggedAs(coding: Uint8Array, other: Uint8Array): Uint8Array {
  const { topFirst, repeat, progressive } = readCoding(new Bits(other).skip(12));
  const flagged = coding.slice();
  flagged[4] = (coding[4] & 0x7c) | (topFirst ? 0x80 : 0) | (repeat ? 2 : 0) | (other[4] & 1);
  flagged[5] = progressive ? 0x80 : 0;
  return flagged;
}

function patcher(original: Original): Patcher {
  const [sequence, ...extensions] = fromSequence(original.keyframe).filter(isHeader);
  const plain = sequence.slice(0, SEQUENCE_BYTES);
  plain[SEQUENCE_BYTES - 1] &= 0xfc;
  const extension = new Bits(extensions[0]).skip(12);
  const [isStudio, level, isProgressive] = [extension.flag(), extension.skip(3).read(4), extension.flag()];
  // The 4:2:2 profile has codes of its own, and much higher rates.
  const bits = 1000 * mostKilobits(isStudio ? 50_000 : LEVEL_KILOBITS[level], original);
  return {
    arguments: [
      ...['-c:v', 'mpeg2video', '-strict', 'unofficial', '-qmin', '1', '-q:v', '1', '-dc', '9', '-intra_vlc', '1'],
      ...['-b:v', String(bits), '-maxrate', String(bits), '-bufsize', String(Math.round(bits * BUFFER_SECONDS))],
      ...['-bf', '0', '-g', String(original.keyframeDistance), '-me_range', '120', '-sc_threshold', '1000000000'],
      ...['-flags', isProgressive ? '+cgop' : '+cgop+ildct+ilme'],
    ],
    packet({ data, key }, _, [coding, ...userData]) {
      const units = unitsOf(data, 'start-codes')
        .filter((unit) => !isHeader(unit))
        .flatMap((unit) =>
          coding && isExtension(unit, CODING_EXTENSION) ? [flaggedAs(unit, coding), ...userData] : [unit],
        );
      return joined(key ? [plain, ...extensions, ...units] : units);
    },
  };
}

export const mpeg2Splicer: Splicer = { copier, extrasOf, patcher, setup: (codec) => codec };
