// A Matroska file as an input. Its pictures are indexed only if they are needed, so a remux starts at once.
import { subtract, toNanoseconds } from '../../engine/rational.ts';
import { lastWhere } from '../../engine/timeline.ts';
import type { Chapter } from '../../matroska/model.ts';
import { openMatroska } from '../../matroska/reader.ts';
import type { InputFile } from '../../platform/files.ts';
import { importOnce } from '../../platform/import-once.ts';
import { hasPictures, inputTrack, lazily, type Media, soundStream, type TimedMedia } from '../media.ts';
import type { OpenOptions } from '../open-source.ts';
import type { Source } from '../source.ts';

const importOpenSource = importOnce(() => import('../open-source.ts'));
const importProbe = importOnce(() => import('../probe.ts'));

/** Blocks are stored up to about this far from their place in time. */
const MUX_SKEW = 2e9;

function onPictureClock(stored: TimedMedia, { sections }: Source): TimedMedia {
  const clocks = sections.map(({ clock }) => toNanoseconds(clock));
  const shifts = sections.map(({ clock, start }) => toNanoseconds(subtract(clock, start)));
  const toSourceTime = (time: number) => time - shifts[lastWhere(clocks.length, (index) => clocks[index] <= time)];
  const moved = (chapters: readonly Chapter[]): Chapter[] =>
    chapters.map((chapter) => {
      if (chapter.segmentUid) return chapter;
      const [start, end] = [chapter.start, chapter.end].map((time) => time && Math.max(0, toSourceTime(time)));
      return { ...chapter, start: start ?? 0, end, children: chapter.children && moved(chapter.children) };
    });
  return {
    ...stored,
    editions: stored.editions.map((edition) => ({ ...edition, chapters: moved(edition.chapters) })),
    async *packets({ from = 0, ...options } = {}) {
      for await (const packet of stored.packets({ ...options, from: from > MUX_SKEW ? from + Math.min(...shifts) : 0 }))
        yield { ...packet, time: toSourceTime(packet.time) };
    },
  };
}

/** `given` are its pictures, if the caller holds them open. */
export async function matroskaMedia(file: InputFile, options: OpenOptions, given?: Source): Promise<Media> {
  const matroska = await openMatroska(file);
  const { info, editions, tags, attachments } = matroska;
  const contents = { info, tags, attachments, tracks: matroska.tracks.map(inputTrack) };
  const stored: TimedMedia = {
    ...contents,
    editions,
    packets: ({ from = 0, ...rest } = {}) =>
      matroska.packets({ ...rest, from: from > MUX_SKEW ? { time: from - MUX_SKEW } : undefined }),
  };
  let indexed = given;
  const source = lazily(async () => {
    if (hasPictures(contents)) indexed ??= await (await importOpenSource()).openSource(file, options);
    return indexed;
  });
  const probe = lazily(async () => indexed?.info ?? (await importProbe()).probeFile(file));
  return {
    ...{ file, format: 'matroska', ...contents, source },
    get warnings() {
      return [...matroska.warnings, ...(indexed?.warnings ?? [])];
    },
    async on(clock) {
      const pictures = clock === 'picture' && (await source());
      return pictures ? onPictureClock(stored, pictures) : stored;
    },
    async origin() {
      const pictures = await source();
      return pictures ? toNanoseconds(pictures.sections[0].clock) : 0;
    },
    async sound(track, clock) {
      const index = clock === 'picture' ? await source() : undefined;
      const probed = await probe();
      const place = contents.tracks
        .filter(({ type }) => type === 'audio')
        .findIndex(({ number }) => number === track.number);
      return soundStream({ file, info: probed, index }, probed.streams.filter(({ type }) => type === 'audio')[place]);
    },
    [Symbol.dispose]() {
      if (!given) indexed?.[Symbol.dispose]();
    },
  };
}
