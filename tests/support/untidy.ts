// Seeded recordings as untidy as real ones. Each picture carries its number, and each sound track beeps in its own
// tone on its own frames, so that native FFmpeg can tell whether an export has the right ones in the right places.
import { readFileSync, writeFileSync } from 'node:fs';
import { BARS, HEIGHT, numberedPictures, numbersIn, WIDTH } from './numbered.ts';
import { ffmpeg, ffprobe, run } from './tools.ts';

export const LANGUAGES = ['eng', 'ger', 'jpn'];
const RATE = 48_000;
const BEEP_SAMPLES = 960;
const TS_PACKET = 188;
const MPEG_CLOCK_PERIOD = 2 ** 33 / 90_000;

const toneOf = (language: string) => 600 + 500 * LANGUAGES.indexOf(language);
/** Whether a track beeps at the start of the picture with this number. */
export const beepsOn = (language: string, number: number) => number % 11 === 2 + 3 * LANGUAGES.indexOf(language);

export class Dice {
  constructor(private readonly random: () => number) {}
  between = (low: number, high: number) => low + Math.floor(this.random() * (high + 1 - low));
  chance = (share: number) => this.random() < share;
  pick = <T>(items: readonly T[]): T => items[this.between(0, items.length - 1)];
  shuffled = <T>(items: readonly T[]): T[] =>
    items
      .map((item) => ({ item, place: this.random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);
}

const CONTAINERS = {
  ts: { video: ['mpeg2', 'h264', 'hevc'], audio: ['mp2', 'ac3', 'aac'] },
  m2ts: { video: ['h264', 'mpeg2'], audio: ['ac3'] },
  vob: { video: ['mpeg2'], audio: ['ac3', 'mp2'] },
  mkv: { video: ['mpeg2', 'h264', 'hevc', 'mpeg4', 'ffv1'], audio: ['ac3', 'flac', 'pcm_s16le', 'libopus', 'mp2'] },
  mp4: { video: ['h264', 'hevc', 'mpeg4'], audio: ['aac', 'ac3'] },
  mov: { video: ['h264', 'mjpeg'], audio: ['pcm_s16le', 'aac'] },
  avi: { video: ['mpeg4', 'mjpeg', 'ffv1'], audio: ['pcm_s16le'] },
};
type Container = keyof typeof CONTAINERS;

function videoArguments(codec: string, container: Container, dice: Dice): string {
  const [gop, isOpen] = [dice.between(4, 25), dice.chance(0.5)];
  // AVI has no presentation times, so its sound would be off by the decoder's delay.
  const depth = container === 'avi' ? 0 : dice.between(0, 3);
  const common = `-g ${gop} -bf ${depth}`;
  if (codec === 'mpeg2')
    return `-c:v mpeg2video -q:v 3 ${common} -sc_threshold 1000000000${isOpen ? '' : ' -flags +cgop'}`;
  if (codec === 'mpeg4') return `-c:v mpeg4 -q:v 3 ${common} -sc_threshold 1000000000`;
  if (codec === 'h264')
    return `-c:v libx264 -preset veryfast ${common} -x264-params scenecut=0:b-adapt=0:open-gop=${Number(isOpen)}`;
  if (codec === 'hevc')
    return `-c:v libx265 -preset ultrafast -x265-params log-level=none:pools=none:keyint=${gop}:bframes=${depth}:open-gop=${Number(isOpen)}`;
  return codec === 'mjpeg' ? '-c:v mjpeg -q:v 3' : '-c:v ffv1';
}

interface Stretch {
  first: number;
  frames: number;
  rate: string;
  languages: string[];
  /** For each track, how many seconds after the pictures it starts. */
  offsets: number[];
  output: string;
}

function encode(path: string, { first, frames, rate, languages, offsets, output }: Stretch): void {
  const [num, den = 1] = rate.split('/').map(Number);
  const lead = Math.max(0, ...offsets.map((offset) => -offset));
  const sounds = languages.flatMap((language, track) => {
    const samples = new Float32Array(Math.round(((frames * den) / num - offsets[track]) * RATE));
    for (let n = 0; n < frames; n++) {
      const start = Math.round(((n * den) / num - offsets[track]) * RATE);
      for (let i = 0; beepsOn(language, first + n) && start >= 0 && i < BEEP_SAMPLES; i++)
        samples[start + i] = 0.8 * Math.cos((2 * Math.PI * toneOf(language) * i) / RATE);
    }
    writeFileSync(`${path}.${track}.pcm`, samples);
    return [
      '-itsoffset',
      String(offsets[track] + lead),
      '-f',
      'f32le',
      '-ar',
      String(RATE),
      '-i',
      `${path}.${track}.pcm`,
    ];
  });
  const labels = languages.map((language, track) => `-map ${track + 1} -metadata:s:a:${track} language=${language}`);
  const pictures = `-itsoffset ${Math.round((lead * num) / den) * (den / num)} -f rawvideo -pix_fmt yuv420p -s ${WIDTH}x${HEIGHT} -framerate ${rate} -i -`;
  const rest = `-map 0 ${labels.join(' ')} -threads 1 -vsync passthrough ${output}`;
  ffmpeg([...pictures.split(' '), ...sounds, ...rest.split(' '), path], numberedPictures({ frames, first }));
}

/** Puts a packet of a programme guide, which no table lists, after every so many. */
function withGuide(stream: Buffer, every: number): Buffer {
  const pieces: Buffer[] = [];
  for (let at = 0, count = 0; at < stream.length; at += every * TS_PACKET, count++) {
    const section = [0x47, 0x40, 0x12, 0x10 | (count & 15), 0, 0x4e, 0xf0, 15, 0, 1, 0xc1, 0, 0, 0, 1, 0, 1, 0, 0x4e];
    pieces.push(
      Buffer.concat([Buffer.from(section), Buffer.alloc(TS_PACKET - section.length, 0xff)]),
      stream.subarray(at, at + every * TS_PACKET),
    );
  }
  return Buffer.concat(pieces);
}

export interface Recording {
  readonly path: string;
  /** Those of its sound tracks, in order. A container with no place for them leaves them unlabelled. */
  readonly languages: readonly string[];
  readonly isLabelled: boolean;
  /** The number on its last picture. */
  readonly last: number;
  /** The pictures on which beeps may be missing, as the sound starts late or the recording jumps. */
  readonly unsure: readonly number[];
  /** How many pictures it has at least and at most. */
  readonly frames: readonly [least: number, most: number];
  /** The number from which its MPEG-2 pictures have another size or shape. FFmpeg loses the picture before any such change. */
  readonly reshapedFrom: number;
  /** What is odd about it. */
  readonly story: string;
}

/** `stem` is its path without an extension, and `first` the number on its first picture. */
export function makeUntidy(stem: string, dice: Dice, first = 0): Recording {
  const container = dice.pick(['ts', 'ts', 'ts', 'mkv', 'mkv', 'm2ts', 'vob', 'mp4', 'mov', 'avi'] as const);
  const path = `${stem}.${container}`;
  const [video, rate] = [dice.pick(CONTAINERS[container].video), dice.pick(['25', '30000/1001', '24000/1001'])];
  const [num, den = 1] = rate.split('/').map(Number);
  const isLabelled = container !== 'vob' && container !== 'avi';
  const languages = (isLabelled ? dice.shuffled(LANGUAGES) : LANGUAGES).slice(0, dice.between(1, 3));
  const isMpeg = ['ts', 'm2ts', 'vob'].includes(container);
  // A program stream lists its tracks as they turn up, so they start together.
  const staggers = container !== 'avi' && container !== 'vob';
  const offsets = languages.map(() => (staggers && dice.chance(0.4) ? (dice.between(-8, 8) * den) / num : 0));
  const sound =
    container === 'vob'
      ? [dice.pick(CONTAINERS.vob.audio)]
      : languages.map(() => dice.pick(CONTAINERS[container].audio));
  const codecs = `${videoArguments(video, container, dice)} ${languages.map((_, track) => `-c:a:${track} ${sound[track] ?? sound[0]}`).join(' ')}`;
  const start = isMpeg
    ? dice.pick([0, 3, 5000, MPEG_CLOCK_PERIOD - 3])
    : container === 'mkv'
      ? dice.pick([0, 0, 0.6, 100])
      : 0;
  const frames = dice.between(60, 110);
  const stretch = { first, frames, rate, languages, offsets, output: `${codecs} -ac 2 -output_ts_offset ${start}` };
  encode(path, stretch);
  const story = [
    `${container} at ${rate}: ${stretch.output}, ${frames} frames, ${languages} at ${offsets.map((offset) => offset.toFixed(2))}`,
  ];
  const unsure = Array.from({ length: 10 }, (_, n) => first + n);
  let [least, most, reshapedFrom] = [frames, frames, Infinity];
  let bytes: Buffer = readFileSync(path);

  if (container === 'ts' && dice.chance(0.5)) {
    const more = dice.between(40, 70);
    const changes = [
      '-mpegts_start_pid 600',
      '-aspect 4:3',
      `-s ${2 * WIDTH}x${2 * HEIGHT}`,
      '-ac 6',
      '-ar 44100',
    ].filter((change) => dice.chance(0.25) && (change !== '-ac 6' || !sound.includes('mp2')));
    // Just after the clock has come round, a jump to its start would be a hole.
    const next = dice.pick([start > 20_000 ? 40 : 0, 777, 20_000]);
    const output = [codecs, '-ac 2', `-output_ts_offset ${next}`, ...changes].join(' ');
    encode(path, { ...stretch, first: first + frames, frames: more, offsets: offsets.map(() => 0), output });
    bytes = Buffer.concat([bytes, readFileSync(path)]);
    unsure.push(...[-2, -1, 0, 1].map((n) => first + frames + n));
    [least, most] = [frames + more, frames + more];
    if (codecs.includes('mpeg2video') && / -(s|aspect) /.test(output)) reshapedFrom = first + frames;
    story.push(`then a jump to ${more} frames with ${output.slice(codecs.length)}`);
  }
  if (container === 'ts' && dice.chance(0.3)) {
    const dropped = dice.between(5, 25);
    bytes = bytes.subarray(dropped * TS_PACKET);
    least -= 50;
    unsure.push(...Array.from({ length: 50 }, (_, n) => first + n));
    story.push(`without its first ${dropped} packets`);
  }
  if (container === 'ts' && dice.chance(0.5)) {
    bytes = withGuide(bytes, dice.between(5, 40));
    story.push('with a guide');
  }
  writeFileSync(path, bytes);
  return {
    path,
    languages,
    isLabelled,
    last: first + most - 1,
    unsure,
    reshapedFrom,
    frames: [least, most],
    story: story.join(', '),
  };
}

function beepsIn(samples: Float32Array): { time: number; language?: string }[] {
  const beeps = [];
  for (let i = 0, lastLoud = -Infinity; i < samples.length; i++) {
    if (Math.abs(samples[i]) < 0.2) continue;
    if (i - lastLoud > 2 * BEEP_SAMPLES) {
      const beep = samples.subarray(i, i + BEEP_SAMPLES);
      const strengthOf = (language: string) =>
        Math.hypot(
          ...[Math.cos, Math.sin].map((wave) =>
            beep.reduce((sum, value, n) => sum + value * wave((2 * Math.PI * toneOf(language) * n) / RATE), 0),
          ),
        );
      beeps.push({ time: i / RATE, language: LANGUAGES.toSorted((a, b) => strengthOf(b) - strengthOf(a))[0] });
    }
    lastLoud = i;
  }
  return beeps;
}

/** What native FFmpeg sees and hears in a file, going by its timestamps. */
export function watch(path: string) {
  const { streams } = ffprobe(path, '-show_entries', 'stream=codec_type');
  const sounds = streams.filter(({ codec_type }: { codec_type: string }) => codec_type === 'audio') as unknown[];
  const pictures = [
    '-map',
    '0:v',
    '-vsync',
    'passthrough',
    '-enc_time_base',
    '1:1000',
    '-vf',
    `scale=${WIDTH}:${HEIGHT},${BARS}`,
  ];
  const { stderr } = run('ffmpeg', [
    ...['-v', 'error', '-y', '-copyts', '-threads', '1', '-i', path],
    ...[...pictures, '-f', 'rawvideo', `${path}.rows`, ...pictures, '-f', 'framecrc', `${path}.times`],
    // Each track gets a decoder's own layout and rate, which may change, before it is placed by its timestamps.
    ...sounds.flatMap((_, track) => [
      '-map',
      `0:a:${track}`,
      '-ac',
      '1',
      '-ar',
      String(RATE),
      '-c:a',
      'pcm_f32le',
      '-f',
      'nut',
      `${path}.${track}.nut`,
    ]),
  ]);
  const lines = readFileSync(`${path}.times`, 'utf8')
    .split('\n')
    .filter((line) => /^0,/.test(line));
  const placed = sounds.flatMap((_, track) => [
    '-map',
    `${track}`,
    '-af',
    'aresample=async=1:min_hard_comp=0.003:first_pts=0',
    '-f',
    'f32le',
    `${path}.${track}.pcm`,
  ]);
  if (sounds.length > 0)
    ffmpeg(['-copyts', ...sounds.flatMap((_, track) => ['-i', `${path}.${track}.nut`]), ...placed]);
  return {
    complaints: stderr,
    numbers: numbersIn(readFileSync(`${path}.rows`)),
    times: lines.map((line) => Number(line.split(',')[2]) / 1000),
    tracks: sounds.map((_, track) =>
      beepsIn(new Float32Array(new Uint8Array(readFileSync(`${path}.${track}.pcm`)).buffer)),
    ),
  };
}
