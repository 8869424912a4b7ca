import { concat } from '../../matroska/bytes.ts';
import { Bits } from '../../media/bitstream/bits.ts';
import { ascii, type FormatFor, framed, littleEndian } from './format.ts';

const AAC_RATES = [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350];
const AAC_LC = 2;
const AAC_EXTENSIONS = [5, 29];
const ADTS_BYTES = 7;

export const adts: FormatFor = ({ codecPrivate, audio }) => {
  let [object, rate, channels] = [AAC_LC, AAC_RATES.indexOf(audio?.sampleRate ?? 0), Math.min(audio?.channels ?? 0, 7)];
  if (codecPrivate && codecPrivate.length >= 2) {
    const bits = new Bits(codecPrivate);
    [object, rate, channels] = [bits.read(5), bits.read(4), bits.read(4)];
    // ADTS describes HE-AAC by its core, and decoders find the extension in the frames.
    if (AAC_EXTENSIONS.includes(object)) object = bits.skip(4).read(5);
  }
  if (object < 1 || object > 4 || !AAC_RATES[rate] || channels < 1 || channels > 7) return undefined;
  return framed('aac', undefined, ({ data }) => {
    const size = ADTS_BYTES + data.length;
    const layout = [((object - 1) << 6) | (rate << 2) | (channels >> 2), (channels << 6) | (size >> 11)];
    return [Uint8Array.of(0xff, 0xf1, ...layout, size >> 3, (size << 5) | 0x1f, 0xfc), data];
  });
};

const MAX_32 = 2 ** 32 - 1;
const WAVE_INTEGER = 1;
const WAVE_FLOAT = 3;

function reversedSamples(data: Uint8Array, width: number): Uint8Array {
  const swapped = new Uint8Array(data.length);
  for (let at = 0; at < data.length; at += width)
    for (let i = 0; i < width; i++) swapped[at + i] = data[at + width - 1 - i];
  return swapped;
}

/** Past 4 GiB it becomes RF64, whose sizes go in a chunk that is otherwise padding. */
export const wave: FormatFor = ({ codecId, audio }) => {
  if (!audio?.bitDepth) return undefined;
  const width = Math.ceil(audio.bitDepth / 8);
  const block = width * audio.channels;
  const rate = Math.round(audio.sampleRate);
  const kind = codecId.includes('FLOAT') ? WAVE_FLOAT : WAVE_INTEGER;
  const format = littleEndian(
    [4, 16],
    [2, kind],
    [2, audio.channels],
    [4, rate],
    [4, rate * block],
    [2, block],
    [2, width * 8],
  );

  function header(size: number, fileSize: number): Uint8Array {
    const large = fileSize > MAX_32;
    const sizes = littleEndian([4, 28], [8, fileSize - 8], [8, size], [8, size / block], [4, 0]);
    const riff = [ascii(large ? 'RF64' : 'RIFF'), littleEndian([4, large ? MAX_32 : fileSize - 8]), ascii('WAVE')];
    return concat([
      ...riff,
      ascii(large ? 'ds64' : 'JUNK'),
      sizes,
      ascii('fmt '),
      format,
      ascii('data'),
      littleEndian([4, large ? MAX_32 : size]),
    ]);
  }

  return {
    extension: 'wav',
    async write(packets, output) {
      await output.append([header(0, 0)]);
      const start = output.position;
      for await (const { data } of packets)
        await output.append([codecId.endsWith('BIG') ? reversedSamples(data, width) : data]);
      const size = output.position - start;
      await output.append([new Uint8Array(size % 2)]);
      output.patch(0, header(size, output.position));
    },
  };
};
