// Smart cutting of H.264. Every piece starts with an IDR: an open keyframe is made one.
import { Bits } from '../../media/bitstream/bits.ts';
import { bitsOf, edited, ue } from '../../media/bitstream/edit.ts';
import { type Pps, readPps, readSlice, readSps, type Sps } from '../../media/bitstream/h264-headers.ts';
import { H264Restart } from '../../media/bitstream/h264-restart.ts';
import { DELIMITER, IDR, PPS, SEI, SPS } from '../../media/bitstream/h264.ts';
import type { Source } from '../../media/source.ts';
import { mostBitrateAt } from '../video/levels.ts';
import { type Company, freeId, type NalCodec, nalSplicer, type UnitKind, unlessDamaged } from './nal.ts';
import { mostKilobits, type Original, type Splicer } from './splicer.ts';

const CRF = 16;
const HIGH = 100;
/** The bits of an SPS with its profile, constraints and level. */
const PROFILE = [8, 32] as const;
/** Above the ids that encoders commonly give their IDRs. */
const OWN_IDR_ID = 61;

const typeOf = ([first]: Uint8Array) => first & 31;
const bodyOf = (unit: Uint8Array) => new Bits(unit, true).skip(8);

function kindOf(unit: Uint8Array): UnitKind {
  const type = typeOf(unit);
  if (type === SPS || type === PPS) return 'set';
  return type <= IDR ? 'slice' : type === SEI ? 'messages' : type === DELIMITER ? 'delimiter' : undefined;
}

function setsIn(units: readonly Uint8Array[]) {
  const read = <Set>(type: number, reader: (bits: Bits) => Set) =>
    units.flatMap((unit) => (typeOf(unit) === type && unlessDamaged(() => ({ ...reader(bodyOf(unit)), unit }))) || []);
  return { sequences: read(SPS, readSps), pictures: read(PPS, readPps) };
}

/** The sets that a keyframe is coded with. */
function setsOf(keyframe: readonly Uint8Array[]): { sps: Sps & { unit: Uint8Array }; pps: Pps } {
  const { sequences, pictures } = setsIn(keyframe);
  const slice = keyframe.find((unit) => kindOf(unit) === 'slice');
  const id = slice && unlessDamaged(() => bodyOf(slice).skipNumbers(2).ue());
  const pps = pictures.findLast((each) => each.id === id) ?? pictures[0];
  return { pps, sps: sequences.findLast((each) => each.id === pps.sps) ?? sequences[0] };
}

/** x264's SPS, with the profile, the level and the tags of the source's, and room for the source's reordering. */
function likeSource(unit: Uint8Array, source: Sps & { unit: Uint8Array }, depth: number): Uint8Array {
  const [own, text] = [readSps(bodyOf(unit)), bitsOf(source.unit)];
  const tags = source.tagsEnd ? text.slice(source.tagsStart, source.tagsEnd) : '100000';
  const structure = own.structureOffset === undefined ? '0' : '1';
  // Vectors may point over the edge, and nothing else is limited but the buffer.
  const limits = `11${[0, 0, 15, 15, depth, Math.max(depth, own.maxReferences)].map(ue).join('')}`;
  return edited(unit, [
    [...PROFILE, text.slice(...PROFILE)],
    [own.tagsStart, bitsOf(unit).lastIndexOf('1'), `${tags}00${structure}${limits}`],
  ]);
}

export function h264Splicer({ file, codec }: Source, company: Company): Splicer {
  const { sequences, pictures } = setsIn(company.sets);
  const id = freeId([...sequences, ...pictures].map((set) => set.id)) % 32;
  const depth = Math.max(...[...sequences, ...company.codecs].map(({ reorderDepth }) => reorderDepth ?? 0));

  function encoder(original: Original, turn: number): ReturnType<NalCodec['encoder']> {
    const { sps, pps } = setsOf(original.keyframe);
    const { fieldOrder } = original.clip.props;
    const isInterlaced = !sps.framesOnly && fieldOrder !== 'progressive';
    // Old versions of x264 coded these wrongly in 4:4:4 and without loss, and a decoder that is told of one expects the same of us.
    const hasLargeBlocks = sps.profile >= HIGH && original.clip.format.subW > 0 && !sps.lossless;
    const kilobits = mostKilobits(mostBitrateAt('x264', sps.level / 10), original);
    const params = [
      ...[
        `sps-id=${id}`,
        'stitchable=1',
        'bframes=0',
        'ref=1',
        'weightp=0',
        `keyint=${original.keyframeDistance}`,
        'min-keyint=1',
      ],
      ...[
        `cabac=${Number(pps.cabac)}`,
        `8x8dct=${Number(hasLargeBlocks)}`,
        `vbv-maxrate=${kilobits}`,
        `vbv-bufsize=${kilobits}`,
      ],
      ...(sps.framesOnly ? [] : [isInterlaced ? `${fieldOrder}=1` : 'fake-interlaced=1']),
    ];
    const given: Uint8Array[] = [];
    function fit(unit: Uint8Array): Uint8Array {
      if (kindOf(unit) === 'set') given.push(unit);
      if (typeOf(unit) === SPS) return likeSource(unit, sps, Math.max(depth, sps.reorderDepth ?? 0));
      const at =
        typeOf(unit) === IDR && readSlice(bodyOf(unit), { idr: true, reference: true }, () => setsOf(given))?.at;
      // Neighbouring IDRs need different ids. This one is a byte longer, so the data after it stays where it is.
      return at
        ? edited(unit, [
            [at.idrId, at.idrId, '0000'],
            [at.order, at.order, `011${turn % 2}`],
          ])
        : unit;
    }
    const fields = isInterlaced ? ['-flags', '+ildct+ilme'] : [];
    // FFmpeg cannot change between lossless and lossy coding within a stream.
    const quality = [
      ...(sps.lossless ? ['-qp', '0'] : ['-crf', String(CRF)]),
      '-preset',
      'superfast',
      '-forced-idr',
      '1',
    ];
    return { arguments: ['-c:v', 'libx264', ...quality, ...fields, '-x264-params', params.join(':')], fit };
  }

  function restart(turn: number, isOpen: boolean): ReturnType<NalCodec['restart']> {
    const restarter = new H264Restart(file.name, OWN_IDR_ID + (turn % 2));
    return (unit, isKept) => (isOpen ? restarter.take(unit, isKept) : unit);
  }

  return nalSplicer({ headerBytes: 1, kindOf, restart, encoder }, codec, company);
}
