// The probe sees only the start of a broadcast, with all its programmes. The scan has followed one of them to the end.
import { toNumber } from '../engine/rational.ts';
import { lastWhere } from '../engine/timeline.ts';
import type { InputFile } from '../platform/files.ts';
import { MPEG_CLOCK_PERIOD } from './demux/pes.ts';
import { isVideo, type Programme, type ProgrammeStream } from './demux/programme.ts';
import type { SoundForm, SoundForms } from './demux/sound-forms.ts';
import { FfmpegError } from './ffmpeg/run.ts';
import { INPUT, probeJson } from './ffprobe.ts';
import { describeStream } from './probe.ts';
import type { FileInfo, Section, SoundPeriod, StreamInfo } from './source.ts';
import { FEED_INPUT, programmeFeed } from './tracks/programme-feed.ts';

/** The streams that FFmpeg makes of one of a programme's: two of Blu-ray's TrueHD with its AC-3 core, and else one. */
async function probeAlone(file: InputFile, programme: Programme, stream: ProgrammeStream, signal?: AbortSignal) {
  const feed = programmeFeed({ file, start: stream.firstByte ?? file.size, end: file.size }, programme, [stream]);
  try {
    const args = [...FEED_INPUT, '-skip_frame', 'all', '-show_streams'];
    const { streams = [] } = await probeJson({ args, files: { [INPUT]: feed }, signal });
    return streams.map((probed) => ({ ...describeStream(probed), id: stream.pid }));
  } catch (error) {
    if (error instanceof FfmpegError) return [];
    throw error;
  }
}

function soundPeriods(
  { codec, sampleRate, channels }: StreamInfo,
  formats: readonly SoundForm[],
  sections: readonly Section[],
): SoundPeriod[] {
  // The headers of HE-AAC tell of its core alone, which has half the rate and may be mono.
  const doubled = codec.startsWith('aac') && formats.some(({ format }) => 2 * format.sampleRate === sampleRate);
  return formats.map(({ byte, seconds, format }, place) => {
    const section = sections[lastWhere(sections.length, (each) => sections[each].firstByte <= byte)];
    const since = seconds - toNumber(section.clock);
    const start = toNumber(section.start) + since - MPEG_CLOCK_PERIOD * Math.round(since / MPEG_CLOCK_PERIOD);
    const isCore = doubled && 2 * format.sampleRate === sampleRate;
    const widened = isCore && format.channels === 1 && channels === 2 && { channels, layout: 'stereo' };
    return {
      start: place === 0 ? -Infinity : Math.min(Math.max(start, toNumber(section.start)), toNumber(section.end)),
      format: { ...format, ...(isCore && { sampleRate }), ...widened },
    };
  });
}

/** The description of a program stream or a Matroska file, with the changes of its sound. */
export function withSoundForms(info: FileInfo, forms: SoundForms, sections: readonly Section[]): FileInfo {
  const sounds = info.streams.filter(({ type }) => type === 'audio');
  const streams = info.streams.map((stream) => {
    const own = forms.get(info.container === 'matroska' ? sounds.indexOf(stream) : (stream.id ?? -1)) ?? [];
    return own.length > 1 ? { ...stream, periods: soundPeriods(stream, own, sections) } : stream;
  });
  return { ...info, streams };
}

/** The file's description with one programme's streams: each once however often its PID changes, and late ones too. */
export async function withProgrammeStreams(
  file: InputFile,
  info: FileInfo,
  video: StreamInfo,
  { programme, sections }: { programme: Programme; sections: readonly Section[] },
  signal?: AbortSignal,
): Promise<FileInfo> {
  const usersOf = (id?: number) => programme.streams.filter(({ pids }) => pids.some(({ pid }) => pid === id));
  const isListed = ({ index }: StreamInfo) => info.programmes.some(({ streams }) => streams.includes(index));
  // Sound that no table lists is still worth having, unlike the guide and the other tables.
  const streams = info.streams.filter((each) => each.type === 'audio' && !isListed(each) && !usersOf(each.id).length);
  let nextIndex = info.streams.length;
  for (const [place, carried] of programme.streams.entries()) {
    const users = usersOf(carried.pid);
    const isOwner = users.find(({ pid }) => pid === carried.pid) === carried;
    const probed = isOwner ? info.streams.filter(({ id }) => id === carried.pid) : [];
    const isKnown =
      probed.length > 0 && users.length === 1 && probed.every(({ type, channels }) => type !== 'audio' || channels);
    const asks = !isKnown && carried.firstByte !== undefined && !isVideo(carried);
    const found = asks ? await probeAlone(file, programme, carried, signal) : probed;
    for (const [n, stream] of (place === programme.video ? [video] : found).entries()) {
      const periods =
        stream.type === 'audio' && found.length === 1 ? soundPeriods(stream, carried.formats, sections) : [];
      const index = probed[n]?.index ?? nextIndex++;
      streams.push({ ...stream, index, place, periods: periods.length > 0 ? periods : undefined });
    }
  }
  const isFollowed = ({ streams: indexes }: FileInfo['programmes'][number]) =>
    info.streams.some(({ index, id, type }) => type === 'video' && indexes.includes(index) && usersOf(id).length > 0);
  const own = info.programmes.find(({ streams: indexes }) => indexes.includes(video.index));
  return {
    ...info,
    streams: streams.sort((a, b) => a.index - b.index),
    programmes: info.programmes.filter((each) => each === own || !isFollowed(each)),
  };
}
