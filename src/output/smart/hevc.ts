// Smart cutting of HEVC. A copied run that starts at an open keyframe (CRA) marks it as a broken link (BLA), and
// leaves out the pictures that lead up to it (RASL).
import { Bits } from '../../media/bitstream/bits.ts';
import { bitsOf, type Edit, edited, fixed, ue } from '../../media/bitstream/edit.ts';
import {
  asBrokenLink,
  DELIMITER,
  FIRST_KEY,
  PPS,
  PREFIX_SEI,
  readPps,
  readSps,
  SPS,
  VPS,
} from '../../media/bitstream/hevc.ts';
import type { Source } from '../../media/source.ts';
import { MOST_X265_THREADS } from '../video/ffmpeg-arguments.ts';
import { mostBitrateAt } from '../video/levels.ts';
import { type Company, freeId, type NalCodec, nalSplicer, type UnitKind, unlessDamaged } from './nal.ts';
import { mostKilobits, type Original, type Splicer } from './splicer.ts';

const CRF = 13;
/** The type of unit with Dolby Vision's data for a frame. */
const DOLBY_DATA = 62;
const PICTURE_TIMING = 1;
/** The flags for a progressive and an interlaced source. */
const SCAN_IN_PROFILE = 40;
/** In kilobits, as x265 takes no more. */
const LARGEST_BUFFER = 2e6;
const HEADER_BITS = 16;
/** Where the profile, the tier and the level are in each kind of set, and how long they are. */
const [PROFILE_IN_SPS, PROFILE_IN_VPS, PROFILE_BITS] = [24, 48, 96];
/** From here on an id takes a byte more than x265's zero, so the data of a slice stays where it is. */
const FIRST_PICTURE_ID = 15;

const typeOf = ([first]: Uint8Array) => (first >> 1) & 63;
const bodyOf = (unit: Uint8Array) => new Bits(unit, true).skip(HEADER_BITS);

function kindOf(unit: Uint8Array): UnitKind {
  const type = typeOf(unit);
  if (type <= PPS) return type < VPS ? 'slice' : 'set';
  if (type === DOLBY_DATA) return 'after-slices';
  return type === PREFIX_SEI ? 'messages' : type === DELIMITER ? 'delimiter' : undefined;
}

/** How many pictures an SPS asks a decoder to keep, and to hold back, for all its layers. */
function readBuffer(unit: Uint8Array) {
  const bits = bodyOf(unit);
  const { id, subLayers } = readSps(bits);
  const start = bits.position;
  const [kept, reorderDepth] = [bits.skipNumbers(bits.flag() ? 3 * subLayers : 0).ue(), bits.ue()];
  return { id, kept, reorderDepth, start, end: bits.skipNumbers(1).position };
}

const restart: NalCodec['restart'] = () => {
  let slices = 0;
  return (unit, isKept) => {
    if (!isKept || kindOf(unit) !== 'slice') return unit;
    // A picture's first slice says so in its first bit.
    slices += unit[2] >> 7;
    return slices === 1 ? asBrokenLink(unit) : unit;
  };
};

export function hevcSplicer({ codec }: Source, company: Company): Splicer {
  const read = <Set>(type: number, reader: (unit: Uint8Array) => Set) =>
    company.sets.flatMap((unit) => (typeOf(unit) === type && unlessDamaged(() => [reader(unit)])) || []);
  const sequences = read(SPS, readBuffer);
  const ids = {
    video: freeId(read(VPS, (unit) => unit[2] >> 4)) % 16,
    sequence: freeId(sequences.map(({ id }) => id)) % 16,
    picture: Math.min(
      freeId(
        read(PPS, (unit) => readPps(bodyOf(unit)).id),
        FIRST_PICTURE_ID,
      ),
      2 * FIRST_PICTURE_ID,
    ),
  };
  const depth = Math.max(...[...sequences, ...company.codecs].map(({ reorderDepth }) => reorderDepth));
  // x265 keeps up to three pictures.
  const kept = Math.max(depth, 2, ...sequences.map((each) => each.kept));
  const buffer = `1${[kept, depth, 0].map(ue).join('')}`;

  // In an interlaced stream each field is a picture, whose timing message says which field it is.
  const hasFields = read(SPS, (unit) => bitsOf(unit).startsWith('01', PROFILE_IN_SPS + SCAN_IN_PROFILE)).includes(true);

  function encoder(original: Original, _: number, threads: number): ReturnType<NalCodec['encoder']> {
    const sps = original.keyframe.findLast((unit) => typeOf(unit) === SPS) ?? new Uint8Array();
    const profile = bitsOf(sps).slice(PROFILE_IN_SPS, PROFILE_IN_SPS + PROFILE_BITS);
    const kilobits = mostKilobits(mostBitrateAt('x265', parseInt(profile.slice(-8), 2) / 30), original);
    const params = [
      ...[
        `pools=${Math.min(threads, MOST_X265_THREADS)}`,
        'frame-threads=1',
        'log-level=error',
        'info=0',
        'open-gop=0',
      ],
      ...[
        'bframes=0',
        'ref=1',
        `keyint=${original.keyframeDistance}`,
        `vbv-maxrate=${kilobits}`,

        // A decoder's buffer fills again between two patches.
        `vbv-bufsize=${Math.min(kilobits * (original.places ?? 1), LARGEST_BUFFER)}`,
      ],
      ...(hasFields ? ['interlace=tff'] : []),
    ];
    /** x265 gives every set the id zero, which as a number of any length is one bit. */
    const renamed = (at: number, id: number): Edit => [at, at + 1, ue(id)];
    const videoId: Edit = [HEADER_BITS, HEADER_BITS + 4, fixed(ids.video, 4)];
    function editsOf(unit: Uint8Array): Edit[] {
      const type = typeOf(unit);
      if (type < VPS) return [renamed(HEADER_BITS + (type >= FIRST_KEY ? 2 : 1), ids.picture)];
      if (type === PPS) return [renamed(HEADER_BITS, ids.picture), renamed(HEADER_BITS + 1, ids.sequence)];
      const from = type === SPS ? PROFILE_IN_SPS : PROFILE_IN_VPS;
      const to = from + PROFILE_BITS;
      if (type === VPS)
        return [videoId, [from, new Bits(unit, true).skip(to + 1).skipNumbers(3).position, profile + buffer]];
      const { start, end } = readBuffer(unit);
      return [videoId, [from, to, profile], renamed(to, ids.sequence), [start, end, buffer]];
    }
    const quality = ['-crf', String(CRF), '-preset', 'ultrafast', '-forced-idr', '1'];
    return {
      arguments: ['-c:v', 'libx265', ...quality, '-x265-params', params.join(':')],
      fit: (unit) => edited(unit, editsOf(unit)),
    };
  }

  // The record's flag for a second layer.
  const hasTwoLayers = Boolean((codec.dolbyVision?.[3] ?? 0) & 2);
  return {
    ...nalSplicer(
      { headerBytes: 2, carried: hasFields ? [PICTURE_TIMING] : [], kindOf, restart, encoder },
      codec,
      company,
    ),
    obstacle: hasTwoLayers ? 'has Dolby Vision in two layers' : undefined,
  };
}
